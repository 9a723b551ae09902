"""A few sentences that answer the study's question."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..data.verdicts import BELOW, MEETS, UNCERTAIN, UNJUDGED
from ..messages import input_notes, registration_notes, verdict_notes
from ..messages.language import later, listed, number, tr, trn, worded
from ..methods.annual.children import ALL_AGES, UNDER_5
from ..methods.annual.tables import LINKED
from ..methods.annual.un import UN
from ..methods.verdict_rule import may_be_quoted
from ..methods.verdicts.change import Change
from ..methods.verdicts.figures import CENSUSES
from ..methods.verdicts.later_years import OVERTAKEN
from ..methods.verdicts.tables import UNDERCOUNTS
from .answers import Answer, Answers
from .pages.model import Row
from .verdicts import verdict_name
from .wording import percent, period, sentence, source_name, span

MOST_NAMED = 4  # places in one sentence
_ONE_SEX = {
    "m": later("The tables are of men alone, so nothing here holds for both sexes."),
    "f": later("The tables are of women alone, so nothing here holds for both sexes."),
}
_SEX_BELOW = {
    "m": later("For men, registration is clearly below the target in {names}."),
    "f": later("For women, registration is clearly below the target in {names}."),
}


def findings(answers: Answers) -> list[str]:
    """The paragraphs that open a study. They begin with the `lead`: the total, or else the only place."""
    is_whole_percent = round(100 * answers.target, 6) % 1 == 0
    target = percent(answers.target, 0 if is_whole_percent else 1)
    lead = answers.total or (answers.places[0] if len(answers.places) == 1 else None)
    paragraphs = []
    if answers.sex in _ONE_SEX:
        paragraphs.append(tr(_ONE_SEX[answers.sex]))
    if lead:
        paragraphs.append(" ".join(_of_lead(lead, answers.last_year, target)))
        paragraphs += _of_sources(lead, answers)
    if answers.places and answers.places[0] is not lead:
        paragraphs += _of_places(answers.places, target, with_trend=lead is None)
    paragraphs += _of_disagreement([answer for answer in answers.ranked if answer is not lead])
    paragraphs += _of_sexes(answers.ranked)
    paragraphs += _of_undercount(lead, answers.places)
    if answers.rejected:
        paragraphs.append(
            trn(
                "{n} file or series was left out as faulty.",
                "{n} files or series were left out as faulty.",
                answers.rejected,
            )
        )
    return paragraphs


def general_cautions(answers: Answers) -> list[str]:
    """A sentence for each caution that most places share."""
    total = sum(answer.completeness is not None for answer in answers.ranked)
    sentences = []
    for note, count in answers.common.items():
        if count == total:
            where = tr("All places")
        else:
            where = tr("{count} of {total} places", count=number(count), total=number(total))
        sentences.append(tr("{topic}: {text}", topic=where, text=sentence(note)))
    return sentences


def _figure(row: Row) -> str:
    value, low, high = (percent(row[end], 0) for end in ("completeness", "low", "high"))
    if low:
        return tr("{value}% (between {low}% and {high}%)", value=value, low=low, high=high)
    return tr("{value}%", value=value)


def _of_lead(lead: Answer, last_year: Row | None, target: str) -> Iterator[str]:
    if lead.verdict == UNJUDGED:
        yield tr("{place}: registration cannot be judged.", place=lead.name)
        yield sentence(lead.cautions[0])
    elif doubts := [note for note in lead.cautions if note.declaration.effect and not note.is_a(*OVERTAKEN)]:
        yield tr("{place}: the figure for {when} cannot be trusted.", place=lead.name, when=lead.when)
        yield sentence(doubts[0])
        yield {
            BELOW: tr("Even so, registration is below the target of {target}%.", target=target),
            UNCERTAIN: tr("The data cannot tell whether registration meets the target of {target}%.", target=target),
            MEETS: tr("Even so, registration meets the target of {target}%.", target=target),
        }[lead.verdict]
    elif overtaken := lead.latest["notes"].matching(*OVERTAKEN):
        yield from _of_latest_figure(lead)
        yield from _of_trend(lead, last_year)
        yield sentence(overtaken[0])
        yield tr("The data cannot tell whether registration meets the target of {target}%.", target=target)
    else:
        yield from _of_latest_figure(lead)
        yield {
            BELOW: tr("That is below the target of {target}%.", target=target),
            UNCERTAIN: tr("The data cannot tell whether that meets the target of {target}%.", target=target),
            MEETS: tr("That meets the target of {target}%.", target=target),
        }[lead.verdict]
        yield from _of_trend(lead, last_year)
    for kind in (input_notes.SUM_LEAVES_OUT, verdict_notes.LATER_YEARS_PASSED_OVER):
        yield from map(sentence, lead.latest["notes"].matching(kind)[:1])


def _of_latest_figure(lead: Answer) -> Iterator[str]:
    latest = lead.latest
    figure = _figure(latest) if may_be_quoted(latest["notes"].without(*OVERTAKEN)) else _range(latest)
    words = {"place": lead.name, "when": lead.when, "figure": figure}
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


def _of_trend(lead: Answer, last_year: Row | None) -> Iterator[str]:
    if lead.trend:
        earlier, change = lead.trend
        words = {"value": percent(earlier["completeness"], 0), "when": period(earlier)}
        yield {
            Change.NONE: tr("It has not clearly changed from {value}% in {when}.", **words),
            Change.RISE: tr("It has risen from {value}% in {when}.", **words),
            Change.FALL: tr("It has fallen from {value}% in {when}.", **words),
        }[change]
    if last_year:
        yield tr(
            "Projected from the last census, the figure for adults in {when} is {figure}.",
            when=period(last_year),
            figure=_figure(last_year),
        )


def _of_sources(lead: Answer, answers: Answers) -> Iterator[str]:
    """Sentences on adults and children, on the linked lists' and the UN's figures, and on late registration."""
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
                when=period(row),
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
    """What follows if both censuses missed people. No method can detect that, so the reader must judge."""
    undercounts = {"little": percent(UNDERCOUNTS[0], 0), "much": percent(UNDERCOUNTS[1], 0)}
    if lead and lead.undercounted and lead.may_be_quoted:
        if_little, if_much = map(_figure_and_verdict, lead.undercounted)
        yield tr(
            "{place}: if the censuses missed {little}% of the people, the figure would be {first}, and if they missed "
            "{much}%, it would be {second}.",
            place=lead.name,
            first=if_little,
            second=if_much,
            **undercounts,
        )
    elif verdict_pairs := [answer.undercounted for answer in places if answer.undercounted and answer is not lead]:
        below_if_little = sum(little["verdict"] == BELOW for little, _ in verdict_pairs)
        below_if_much = sum(much["verdict"] == BELOW for _, much in verdict_pairs)
        yield tr(
            "If the censuses missed {little}% of the people, {first} of the places would fall short, and if they "
            "missed {much}%, {second} would.",
            first=number(below_if_little),
            second=number(below_if_much),
            **undercounts,
        )


def _figure_and_verdict(row: Row) -> str:
    figure = tr("{value}%", value=percent(row["completeness"], 0))
    return f"{figure} ({verdict_name(row['verdict']).lower()})"


def _of_sexes(places: Sequence[Answer]) -> Iterator[str]:
    """Name the places where one sex is below the target, although both sexes together are not."""
    for sex, words in _SEX_BELOW.items():
        not_below = [answer for answer in places if answer.verdict != BELOW and sex in answer.sexes]
        below = [
            replace(answer, latest=answer.sexes[sex]) for answer in not_below if answer.sexes[sex]["verdict"] == BELOW
        ]
        if below:
            yield tr(words, names=_names(below))


def _name_with_figure(place: Answer) -> str:
    """A wide interval stands in place of its figure. A figure for a year that took its period's place says so."""
    notes = place.latest["notes"]
    if place.completeness is None or notes.effect:
        return place.name
    figure = tr(
        "{value}%", value=percent(place.completeness, 0) if place.may_be_quoted else span(place.low, place.high, 0)
    )
    return (
        f"{place.name} ({figure}, {place.when})"
        if notes.has(verdict_notes.ABOUT_A_YEAR)
        else f"{place.name} ({figure})"
    )


def _names(places: Sequence[Answer]) -> str:
    """The first few places with their figures, and the number of the others."""
    names = [_name_with_figure(place) for place in places[:MOST_NAMED]]
    if unnamed := len(places) - len(names):
        names.append(trn("{n} other", "{n} others", unnamed))
    return listed(names)


def _of_places(places: Sequence[Answer], target: str, with_trend: bool) -> Iterator[str]:
    below = [place for place in places if place.verdict == BELOW]
    uncertain = [place for place in places if place.verdict == UNCERTAIN]
    meets = [place for place in places if place.verdict == MEETS]
    unjudged = [place for place in places if place.verdict == UNJUDGED]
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
    last_paragraph = []
    if meets:
        last_paragraph.append(trn("{n} place meets the target.", "{n} places meet the target.", len(meets)))
    if meets and not below and not uncertain:
        last_paragraph.append(tr("The lowest is {names}.", names=_names(meets[:1])))
    if unjudged:
        last_paragraph.append(
            trn(
                "{n} place cannot be judged: {names}.",
                "{n} places cannot be judged: {names}.",
                len(unjudged),
                names=_names(unjudged),
            )
        )
    if with_trend:
        last_paragraph += _of_trends_in_places(places)
    if last_paragraph:
        yield " ".join(last_paragraph)


def _of_trends_in_places(places: Sequence[Answer]) -> Iterator[str]:
    changes = [place.trend[1] for place in places if place.trend]
    if rose := changes.count(Change.RISE):
        yield tr("Registration has clearly risen in {count} of the places.", count=number(rose))
    if fell := changes.count(Change.FALL):
        yield tr("Registration has clearly fallen in {count} of the places.", count=number(fell))
