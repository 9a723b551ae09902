"""A few sentences that answer the study's question."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..data.verdicts import BELOW, MEETS, UNCERTAIN, UNJUDGED, VERDICTS
from ..messages import input_notes, registration_notes
from ..messages.language import later, listed, number, tr, trn, worded
from ..methods.annual.children import ALL_AGES, UNDER_5
from ..methods.annual.tables import LINKED
from ..methods.annual.un import UN
from ..methods.verdicts.figures import CENSUSES
from ..methods.verdicts.tables import UNDERCOUNTS
from .answers import Answer, Answers, when
from .pages.model import Row
from .verdicts import verdict_name
from .wording import percent, sentence, source_name

MOST_NAMED = 4
_ONE_SEX = {
    "m": later("The tables are of men alone, so nothing here holds for both sexes."),
    "f": later("The tables are of women alone, so nothing here holds for both sexes."),
}
_SEX_BELOW = {
    "m": later("For men, registration is clearly below the target in {names}."),
    "f": later("For women, registration is clearly below the target in {names}."),
}


def findings(answers: Answers) -> list[str]:
    target = percent(answers.target, 0 if round(100 * answers.target, 6) % 1 == 0 else 1)
    lead = answers.total or (answers.places[0] if len(answers.places) == 1 else None)
    found = [tr(_ONE_SEX[answers.sex])] if answers.sex in _ONE_SEX else []
    found += [" ".join(_of_lead(lead, answers.last_year, target))] if lead else []
    found += _of_sources(lead, answers) if lead else []
    if answers.places and answers.places[0] is not lead:
        found += _of_places(answers.places, target, with_trend=lead is None)
    found += _of_disagreement([answer for answer in answers.ranked if answer is not lead])
    found += _of_sexes(answers.ranked)
    found += _of_undercount(lead, answers.places)
    if answers.rejected:
        found.append(
            trn(
                "{n} file or series was left out as faulty.",
                "{n} files or series were left out as faulty.",
                answers.rejected,
            )
        )
    return found


def general_cautions(answers: Answers) -> list[str]:
    total = sum(own.completeness is not None for own in answers.ranked)
    return [
        tr(
            "{topic}: {text}",
            text=sentence(note),
            topic=tr("All places")
            if count == total
            else tr("{count} of {total} places", count=number(count), total=number(total)),
        )
        for note, count in answers.common.items()
    ]


def _figure(row: Row) -> str:
    value, low, high = (percent(row[end], 0) for end in ("completeness", "low", "high"))
    return (
        tr("{value}% (between {low}% and {high}%)", value=value, low=low, high=high)
        if low
        else tr("{value}%", value=value)
    )


def _of_lead(lead: Answer, last_year: Row | None, target: str) -> Iterator[str]:
    latest = lead.latest
    if lead.verdict == UNJUDGED:
        yield tr("{place}: registration cannot be judged.", place=lead.name)
        yield sentence(lead.cautions[0])
        return
    if doubts := [note for note in lead.cautions if note.declaration.effect]:
        yield tr("{place}: the figure for {when} cannot be trusted.", place=lead.name, when=lead.when)
        yield sentence(doubts[0])
        yield {
            BELOW: tr("Even so, registration is below the target of {target}%.", target=target),
            UNCERTAIN: tr("The data cannot tell whether registration meets the target of {target}%.", target=target),
            MEETS: tr("Even so, registration meets the target of {target}%.", target=target),
        }[lead.verdict]
        return
    words = {"place": lead.name, "when": lead.when, "figure": _figure(latest) if lead.may_be_quoted else _range(latest)}
    if latest["source"] == CENSUSES:
        yield tr("{place}: in {when} the register caught {figure} of adult deaths.", **words)
    elif latest["source"] == ALL_AGES:
        yield tr("{place}: in {when} the register caught {figure} of deaths at all ages.", **words)
    else:
        yield tr(
            "{place}: in {when} the register caught {figure} of deaths, according to {source}.",
            source=source_name(latest["source"]),
            **words,
        )
    yield {
        BELOW: tr("That is below the target of {target}%.", target=target),
        UNCERTAIN: tr("The data cannot tell whether that meets the target of {target}%.", target=target),
        MEETS: tr("That meets the target of {target}%.", target=target),
    }[lead.verdict]
    yield from map(sentence, latest["notes"].matching(input_notes.SUM_LEAVES_OUT)[:1])
    if lead.history and lead.may_be_quoted and latest["low"] is not None:
        words = {"value": percent(lead.history[0]["completeness"], 0), "when": when(lead.history[0])}
        yield [
            tr("It has not clearly changed from {value}% in {when}.", **words),
            tr("It has risen from {value}% in {when}.", **words),
            tr("It has fallen from {value}% in {when}.", **words),
        ][_change(lead.history[0], latest)]
    if last_year:
        yield tr(
            "Projected from the last census, the figure for adults in {when} is {figure}.",
            when=when(last_year),
            figure=_figure(last_year),
        )


def _of_sources(lead: Answer, answers: Answers) -> Iterator[str]:
    """Adults and children beside all ages, then the UN's and the linked lists' figures, and late registration."""
    by_source = {row["source"]: row for row in answers.sources}
    if lead.latest["source"] == ALL_AGES and lead.may_be_quoted and {CENSUSES, UNDER_5} <= by_source.keys():
        figures = {"adults": _figure(by_source[CENSUSES]), "children": _figure(by_source[UNDER_5])}
        yield tr("It caught {adults} of adults' deaths, and {children} of those of children under 5.", **figures)
    for source in (LINKED, UN):
        if source in by_source and source != lead.latest["source"]:
            row = by_source[source]
            yield tr(
                "{source}: the figure for {when} is {figure}.",
                source=source_name(source),
                when=when(row),
                figure=_figure(row),
            )
    for note in lead.latest["notes"].matching(registration_notes.SOURCES_DISAGREE):
        yield tr("The sources disagree: {how}.", how=worded(note))
    if delays := answers.delays:
        yield tr(
            "For {year}, {registered} deaths are registered so far, and about {eventual} will be in the end.",
            year=delays["year"],
            registered=number(delays["deaths_registered"]),
            eventual=number(delays["deaths_eventual"]),
        )


def _of_disagreement(places: Sequence[Answer]) -> Iterator[str]:
    notes = (registration_notes.SOURCES_DISAGREE, registration_notes.SOURCES_OPPOSED)
    if disputed := [answer for answer in places if answer.latest["notes"].has(*notes)]:
        yield tr("The sources disagree in {names}.", names=_names(disputed))


def _range(row: Row) -> str:
    return tr("between {low}% and {high}%", low=percent(row["low"], 0), high=percent(row["high"], 0))


def _of_undercount(lead: Answer | None, places: Sequence[Answer]) -> Iterator[str]:
    """No method can see people whom both censuses missed."""
    supposing = {"little": percent(UNDERCOUNTS[0], 0), "much": percent(UNDERCOUNTS[1], 0)}
    if lead and lead.undercounted and lead.may_be_quoted:
        first, second = (
            f"{tr('{value}%', value=percent(row['completeness'], 0))} ({verdict_name(row['verdict']).lower()})"
            for row in lead.undercounted
        )
        yield tr(
            "{place}: if the censuses missed {little}% of the people, the figure would be {first}, and if they missed "
            "{much}%, it would be {second}.",
            place=lead.name,
            first=first,
            second=second,
            **supposing,
        )
    elif supposed := [answer.undercounted for answer in places if answer.undercounted and answer is not lead]:
        first, second = (number(sum(row["verdict"] == BELOW for row in rows)) for rows in zip(*supposed, strict=True))
        yield tr(
            "If the censuses missed {little}% of the people, {first} of the places would fall short, and if they "
            "missed {much}%, {second} would.",
            first=first,
            second=second,
            **supposing,
        )


def _of_sexes(every: Sequence[Answer]) -> Iterator[str]:
    """Where the verdict for both sexes hides that of one."""
    for sex, words in _SEX_BELOW.items():
        hiding = [answer for answer in every if answer.verdict != BELOW and sex in answer.sexes]
        below = [
            replace(answer, latest=answer.sexes[sex]) for answer in hiding if answer.sexes[sex]["verdict"] == BELOW
        ]
        if below:
            yield tr(words, names=_names(below))


def _change(first: Row, last: Row) -> int:
    """1 for a rise and -1 for a fall, where the difference exceeds its own margin of error."""
    if first["low"] is None or last["low"] is None:
        return 0
    margin = ((first["high"] - first["low"]) ** 2 + (last["high"] - last["low"]) ** 2) ** 0.5 / 2
    change = last["completeness"] - first["completeness"]
    return int(change > margin) - int(change < -margin)


def _names(places: Sequence[Answer]) -> str:
    names = [
        f"{own.name} ({tr('{value}%', value=percent(own.completeness, 0))})" if own.may_be_quoted else own.name
        for own in places[:MOST_NAMED]
    ]
    more = len(places) - len(names)
    return listed([*names, *[trn("{n} other", "{n} others", more)] * bool(more)])


def _of_places(places: Sequence[Answer], target: str, with_trend: bool) -> Iterator[str]:
    below, uncertain, meets, unjudged = ([own for own in places if own.verdict == kind] for kind in VERDICTS)
    words = {"total": number(len(places)), "target": target}
    if below:
        yield trn(
            "{n} of {total} places falls short of the target of {target}%: {names}.",
            "{n} of {total} places fall short of the target of {target}%: {names}.",
            len(below),
            names=_names(below),
            **words,
        )
    elif uncertain or meets:
        yield tr("None of the {total} places is clearly short of the target of {target}%.", **words)
    if uncertain:
        yield trn(
            "For {n} place, the data cannot tell: {names}.",
            "For {n} places, the data cannot tell: {names}.",
            len(uncertain),
            names=_names(uncertain),
        )
    rest = [trn("{n} place meets the target.", "{n} places meet the target.", len(meets))] * bool(meets)
    if meets and not below and not uncertain:
        rest.append(tr("The lowest is {names}.", names=_names(meets[:1])))
    if unjudged:
        rest.append(
            trn(
                "{n} place cannot be judged: {names}.",
                "{n} places cannot be judged: {names}.",
                len(unjudged),
                names=_names(unjudged),
            )
        )
    changes = [_change(own.history[0], own.latest) for own in places if own.history and own.may_be_quoted]
    if with_trend and (rose := changes.count(1)):
        rest.append(tr("Registration has clearly risen in {count} of the places.", count=number(rose)))
    if with_trend and (fell := changes.count(-1)):
        rest.append(tr("Registration has clearly fallen in {count} of the places.", count=number(fell)))
    if rest:
        yield " ".join(rest)
