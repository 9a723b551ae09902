"""What each figure measures: people, deaths, or something that is no count."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ....common.arrays import Array, group_rows
from ....common.cleaning import key
from ....data.profiles import COUNTED, ESTIMATED
from ....data.series import BOTH
from ....messages import input_notes, layout_problems
from ....messages.catalogue import Message
from ....messages.problems import quoted
from ...files.columns import Coded, joined_text
from ...grids.numbers import Numbers, looks_numeric, read_cells
from ...labels import vocabulary
from ...labels.ages import OPEN, TOTAL, UNKNOWN
from ...labels.phrases import Measure, measure_of, take_apart
from ...labels.sexes import NO_SEX
from ...log import Record
from ..context import Context
from ..kinds import by_age_pattern, census_or_deaths, refuse_rates, scale_of
from .melting import Melted

_NONE = Coded(np.zeros(0, dtype=int), [])
_CONCEPTS = {"defacto": "de facto", "dejure": "de jure"}
_DASHES = ("-", "–", "—", "--")
# The files of the UN's World Population Prospects are in thousands, and do not say so.
_WPP = {"locid", "varid", "variant"}


@dataclass(frozen=True)
class Measured:
    kind: str
    melted: Melted
    numbers: Numbers
    record: Coded
    warnings: list[Coded] = field(default_factory=list)
    sex: Coded = _NONE
    time: Coded = _NONE
    said: Sequence[Message] = ()  # where each dimension came from
    from_name: Sequence[str] = ()  # what the name of the file or sheet gave

    def take(self, rows: Array) -> Measured:
        rows = np.flatnonzero(rows) if rows.dtype == bool else rows
        coded: dict[str, Any] = {name: getattr(self, name)[rows].in_use() for name in ("record", "sex", "time")}
        warnings = [own[rows] for own in self.warnings]
        return replace(self, melted=self.melted.take(rows), numbers=self.numbers.at(rows), warnings=warnings, **coded)

    @classmethod
    def concat(cls, parts: Sequence[Measured]) -> Measured:
        if len(parts) == 1:
            return parts[0]
        blank = [Coded.constant(None, len(part.melted)) for part in parts]
        turns = range(max(len(part.warnings) for part in parts))
        return replace(
            parts[0],
            melted=Melted.concat([part.melted for part in parts]),
            numbers=Numbers.concat([part.numbers for part in parts]),
            warnings=[
                joined_text([[*p.warnings, *[none] * len(turns)][n] for p, none in zip(parts, blank, strict=True)])
                for n in turns
            ],
            record=joined_text([part.record for part in parts]),
            sex=joined_text([part.sex for part in parts]),
            time=joined_text([part.time for part in parts]),
        )


def by_measure(melted: Melted) -> Iterator[Measured]:
    """The table's people, and its deaths. Rates, shares and other events are left out, and named."""
    context, labels = melted.context, _measure_labels(melted)
    measures = {label: _measure(label) for label in labels.values}
    kinds = {label: "deaths" if own.deaths else "census" if own.census else "" for label, own in measures.items()}
    idle = {label for label, own in measures.items() if own.not_counts or (own.other_events and not own.deaths)}
    if len(set(kinds.values()) - {""}) > 1:
        idle |= {label for label, kind in kinds.items() if not kind}
    if idle and (context.given.scale and len(idle) == len(measures)):
        idle = set()
    if len(idle) == len(measures):
        message = layout_problems.NO_COUNT_MEASURE(label=quoted(" ".join(min(idle))))
        raise context.obstacle(message, int(melted.line[0]), scale=1)
    if idle:
        names = sorted(
            {take_apart(max(label, key=lambda text: _measure((text,))[3:5]), measures=False).rest for label in idle}
        )
        context.tell(layout_problems.MEASURES_PASSED_OVER(names=", ".join(map(quoted, names[:6]))))
    stated = {kinds[label] for label in measures.keys() - idle} - {""}
    if context.given.kind in stated:
        stated = {context.given.kind}
    if len(stated) > 1:
        people = labels.each(lambda label: label not in idle and kinds[label] == "census", bool)
        oldest = melted.counts[people & melted.age.each(lambda age: age.last == OPEN, bool)].in_use().values
        if oldest and not any(map(looks_numeric, oldest)):
            context.log.report(context.file, layout_problems.POPULATION_LACKS_OLD)
            stated = {"deaths"}
    for kind in sorted(stated) or [""]:
        rows = labels.each(lambda label, kind=kind: label not in idle and kinds[label] in (kind, ""), bool)  # type: ignore[misc]
        part = melted if rows.all() else melted.take(rows)
        yield _measured(part, labels[rows].in_use().mapped(measures.__getitem__), kind)


def _measure_labels(melted: Melted) -> Coded:
    own = [dimension.cells for dimension in melted.dimensions.values() if dimension.role == "measure"]
    group, first = group_rows(np.zeros(len(melted)), *(cells.codes for cells in own))
    return Coded(group, [tuple(cells.at(row) for cells in own) for row in first.tolist()]).mapped(tuple)


def _measure(labels: tuple[str, ...]) -> Measure:
    found = measure_of(" ; ".join(labels))
    each = [measure_of(label) for label in labels]
    return found._replace(is_count=any(own.is_count for own in each), not_counts=any(own.not_counts for own in each))


def _measured(melted: Melted, measures: Coded, kind: str) -> Measured:
    context = melted.context
    is_wpp = {key(own.name) for own in melted.dimensions.values()} >= _WPP
    stated = measures.mapped(lambda own: 1e3 if is_wpp else own.scale)
    for own in melted.dimensions.values():
        if key(own.name) in vocabulary.keys("power") and all(
            len(v) == 1 and v in "0123456789" for v in own.cells.values
        ):
            stated = own.cells.mapped(lambda power: 10.0 ** int(power))
    scales = stated.mapped(lambda own: scale_of(context, own))
    scaled = any(scale != 1 for scale in scales.values)
    numbers = read_cells(melted.counts, melted.line, melted.file, melted.separator, scaled, context.log)
    if not np.isfinite(numbers.values).any():
        raise context.obstacle(layout_problems.NO_COUNTS, int(melted.line[0]))
    table = group_rows(
        np.zeros(len(melted)), *(own.cells.codes for name, own in melted.dimensions.items() if name != "age")
    )[0]
    labelled = bool(kind) or any(own.is_count for own in measures.values)
    if not scaled:
        refuse_rates(context, numbers.values, melted.age, table, labelled)
    counts = numbers.sizes
    if not kind or context.given.kind:
        kind = census_or_deaths(context, str(by_age_pattern(melted.age, counts, np.zeros(len(counts), dtype=int))[0]))
    warnings = []
    if not scaled and not context.given.scale and (counts % 1 != 0).mean() > 0.3:
        said = input_notes.COUNTS_NOT_WHOLE
        warnings.append(Coded.constant(said, len(melted)))
    estimated = is_wpp or context.measure.estimate
    record = measures.mapped(
        lambda own: Record(
            ESTIMATED if kind == "census" and (own.estimate or (estimated and len(measures.values) == 1)) else COUNTED
        )
    )
    record = _with_concepts(melted, record)
    values = numbers.values * scales.each(float, float) if scaled else numbers.values
    return Measured(kind, melted, replace(numbers, values=values), record, warnings)


def _with_concepts(melted: Melted, record: Coded) -> Coded:
    """De facto and de jure counts are two versions of one census, and no parts of it."""
    for name, own in melted.dimensions.items():
        concepts = {label: _CONCEPTS.get(key(label), "") for label in own.cells.values}
        if not own.role and any(concepts.values()):
            melted.dimensions[name] = replace(own, role="spare")
            group, first = group_rows(record.codes, own.cells.codes)
            labels = [(record.at(row).source, own.cells.at(row)) for row in first.tolist()]
            return Coded(
                group,
                [
                    Record(source, label, label, (concepts[label] == "de facto",), concepts[label])
                    for source, label in labels
                ],
            )
    return record


def settle_dashes(numbers: Numbers, part: Measured, place: Coded, further: Array, context: Context) -> Numbers:
    """A dash or a blank is zero where the table's own totals leave nothing for it."""
    dashes = np.array([row for row, text in numbers.unread.items() if text in _DASHES], dtype=int)
    doubtful = np.isnan(numbers.values)
    doubtful[list(numbers.unread)] = False
    doubtful[dashes] = True
    if not doubtful.any():
        return numbers
    values, age = numbers.sizes, part.melted.age
    shared = (place.codes, part.time.codes, part.record.codes, further)
    lines = [
        (group_rows(*shared, part.sex.codes)[0], age.each(TOTAL.__eq__, bool)),
        (group_rows(*shared, age.codes)[0], part.sex.each(lambda sex: sex in (BOTH, NO_SEX), bool)),
    ]
    zero, denied = np.zeros(len(values), dtype=bool), np.zeros(len(values), dtype=bool)
    for group, is_total in lines:
        checked = (np.bincount(group, is_total & ~doubtful & ~np.isnan(numbers.values)) > 0)[group] & ~is_total
        gap = np.bincount(group, np.where(is_total, values, -values))[group]
        zero |= checked & (np.abs(gap) < 0.5)
        denied |= checked & (gap >= 0.5) & age.each(UNKNOWN.__ne__, bool)
    if zero[dashes].any() and not (denied & ~zero)[dashes].any():
        zero[dashes] = True  # a publisher's dash has one meaning
    if not (zero := zero & doubtful).any():
        return numbers
    if zero[dashes].any():
        context.tell(layout_problems.DASHES_AS_ZEROS)
    return Numbers(
        np.where(zero, 0, numbers.values), {row: text for row, text in numbers.unread.items() if not zero[row]}
    )
