"""What each figure measures: people, deaths, or something that is no count."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ....common.arrays import Array, group_rows
from ....common.cleaning import key
from ....data.kinds import Kind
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
    """The counts of one kind, census or deaths, as numbers."""

    kind: Kind
    melted: Melted
    numbers: Numbers
    record: Coded
    warnings: list[Coded] = field(default_factory=list)
    sex: Coded = _NONE
    time: Coded = _NONE
    sources: Sequence[Message] = ()  # where each dimension came from
    from_name: Sequence[str] = ()  # what the name of the file or sheet gave

    def take(self, rows: Array) -> Measured:
        rows = np.flatnonzero(rows) if rows.dtype == bool else rows
        coded: dict[str, Any] = {name: getattr(self, name)[rows].in_use() for name in ("record", "sex", "time")}
        warnings = [warning[rows] for warning in self.warnings]
        return replace(self, melted=self.melted.take(rows), numbers=self.numbers.at(rows), warnings=warnings, **coded)

    @classmethod
    def concat(cls, parts: Sequence[Measured]) -> Measured:
        if len(parts) == 1:
            return parts[0]
        most_warnings = max(len(part.warnings) for part in parts)
        padded_warnings = []
        for part in parts:
            no_warning = Coded.constant(None, len(part.melted))
            padded_warnings.append(part.warnings + [no_warning] * (most_warnings - len(part.warnings)))
        return replace(
            parts[0],
            melted=Melted.concat([part.melted for part in parts]),
            numbers=Numbers.concat([part.numbers for part in parts]),
            warnings=[joined_text(list(pieces)) for pieces in zip(*padded_warnings, strict=True)],
            record=joined_text([part.record for part in parts]),
            sex=joined_text([part.sex for part in parts]),
            time=joined_text([part.time for part in parts]),
        )


def by_measure(melted: Melted) -> Iterator[Measured]:
    """The table's people, and its deaths. Rates, shares and other events are left out, and named."""
    context = melted.context
    labels = _measure_labels(melted)
    measures = {label: _measure(label) for label in labels.values}
    left_out = _labels_left_out(measures, melted)
    kinds = {label: _kind(measure) for label, measure in measures.items() if label not in left_out}

    def rows_of(*accepted_kinds: Kind | None) -> Array:
        return labels.each(lambda label: label in kinds and kinds[label] in accepted_kinds, bool)

    stated_kinds = set(filter(None, kinds.values()))
    if context.given.kind in stated_kinds:
        stated_kinds = {Kind.named(context.given.kind)}
    if len(stated_kinds) > 1:
        is_open_age = melted.age.each(lambda age: age.last == OPEN, bool)
        oldest_people = melted.counts[rows_of(Kind.CENSUS) & is_open_age].in_use().values
        if oldest_people and not any(map(looks_numeric, oldest_people)):
            context.log.report(context.file, layout_problems.POPULATION_LACKS_OLD)
            stated_kinds = {Kind.DEATHS}
    for kind in [*sorted(stated_kinds)] or (None,):
        rows = rows_of(kind, None)
        of_kind = melted if rows.all() else melted.take(rows)
        yield _measured(of_kind, labels[rows].in_use().mapped(measures.__getitem__), kind)


def _kind(measure: Measure) -> Kind | None:
    if measure.deaths:
        return Kind.DEATHS
    return Kind.CENSUS if measure.census else None


def _labels_left_out(measures: dict[tuple[str, ...], Measure], melted: Melted) -> set[tuple[str, ...]]:
    """The labels of figures that count neither people nor deaths. The user is told of them."""
    context = melted.context
    left_out = {
        label
        for label, measure in measures.items()
        if measure.not_counts or (measure.other_events and not measure.deaths)
    }
    if {Kind.CENSUS, Kind.DEATHS} <= set(map(_kind, measures.values())):
        left_out |= {label for label, measure in measures.items() if not _kind(measure)}
    if context.given.scale and len(left_out) == len(measures):
        left_out = set()
    if len(left_out) == len(measures):
        message = layout_problems.NO_COUNT_MEASURE(label=quoted(" ".join(min(left_out))))
        raise context.obstacle(message, int(melted.line[0]), scale=1)
    if left_out:
        reasons = [max(label, key=_reasons_to_leave_out) for label in left_out]
        names = sorted({take_apart(text, measures=False).rest for text in reasons})
        context.tell(layout_problems.MEASURES_PASSED_OVER(names=", ".join(map(quoted, names[:6]))))
    return left_out


def _reasons_to_leave_out(text: str) -> tuple[bool, bool]:
    measure = _measure((text,))
    return measure.not_counts, measure.other_events


def _measure_labels(melted: Melted) -> Coded:
    """For each count, a tuple of its labels in all the dimensions that name a measure."""
    columns = [dimension.cells for dimension in melted.dimensions.values() if dimension.role == "measure"]
    group, first_rows = group_rows(np.zeros(len(melted)), *(cells.codes for cells in columns))
    labels = [tuple(cells.at(row) for cells in columns) for row in first_rows.tolist()]
    return Coded(group, labels).mapped(tuple)


def _measure(labels: tuple[str, ...]) -> Measure:
    together = measure_of(" ; ".join(labels))
    separately = [measure_of(label) for label in labels]
    return together._replace(
        is_count=any(measure.is_count for measure in separately),
        not_counts=any(measure.not_counts for measure in separately),
    )


def _measured(melted: Melted, measures: Coded, kind: Kind | None) -> Measured:
    """Read the counts as numbers. Without a `kind`, the titles and the age pattern decide it."""
    context = melted.context
    is_wpp = {key(dimension.name) for dimension in melted.dimensions.values()} >= _WPP
    scales = _stated_scales(melted, measures, is_wpp).mapped(lambda scale: scale_of(context, scale))
    scaled = any(scale != 1 for scale in scales.values)
    numbers = read_cells(melted.counts, melted.line, melted.file, melted.separator, scaled, context.log)
    if not np.isfinite(numbers.values).any():
        raise context.obstacle(layout_problems.NO_COUNTS, int(melted.line[0]))
    if "" in context.log.settings.zeros:
        numbers = numbers.blanks_as_zero()
    keys = [dimension.cells.codes for name, dimension in melted.dimensions.items() if name != "age"]
    table = group_rows(np.zeros(len(melted)), *keys)[0]
    labelled = bool(kind) or any(measure.is_count for measure in measures.values)
    if not scaled:
        refuse_rates(context, numbers.values, melted.age, table, labelled)
    counts = numbers.sizes
    if not kind or context.given.kind:
        pattern = by_age_pattern(melted.age, counts, np.zeros(len(counts), dtype=int))[0]
        kind = census_or_deaths(context, str(pattern))
    warnings = []
    if not scaled and not context.given.scale and (counts % 1 != 0).mean() > 0.3:
        warnings.append(Coded.constant(input_notes.COUNTS_NOT_WHOLE, len(melted)))
    may_be_estimate = kind.is_of_a_date
    all_estimated = (is_wpp or context.measure.estimate) and len(measures.values) == 1

    def record_of(measure: Measure) -> Record:
        return Record(ESTIMATED if may_be_estimate and (measure.estimate or all_estimated) else COUNTED)

    record = _with_concepts(melted, measures.mapped(record_of))
    values = numbers.values * scales.each(float, float) if scaled else numbers.values
    return Measured(kind, melted, replace(numbers, values=values), record, warnings)


def _stated_scales(melted: Melted, measures: Coded, is_wpp: bool) -> Coded:
    """Each count's unit, such as 1000: from a column of powers of ten, else from the words for its measure."""
    scales = measures.mapped(lambda measure: 1e3 if is_wpp else measure.scale)
    for dimension in melted.dimensions.values():
        is_named_power = key(dimension.name) in vocabulary.keys("power")
        if is_named_power and all(len(label) == 1 and label in "0123456789" for label in dimension.cells.values):
            scales = dimension.cells.mapped(lambda power: 10.0 ** int(power))
    return scales


def _with_concepts(melted: Melted, record: Coded) -> Coded:
    """De facto and de jure counts are two versions of one census. They must not be summed as its parts."""
    for name, dimension in melted.dimensions.items():
        concepts = {label: _CONCEPTS.get(key(label), "") for label in dimension.cells.values}
        if not dimension.role and any(concepts.values()):
            melted.dimensions[name] = replace(dimension, role="spare")
            group, first_rows = group_rows(record.codes, dimension.cells.codes)
            versions = []
            for row in first_rows.tolist():
                label = dimension.cells.at(row)
                rank = (concepts[label] == "de facto",)
                versions.append(Record(record.at(row).source, label, label, rank, concepts[label]))
            return Coded(group, versions)
    return record


def settle_dashes(numbers: Numbers, measured: Measured, place: Coded, further: Array, context: Context) -> Numbers:
    """A dash or a blank is zero where the table's own totals leave nothing for it."""
    dashes = np.array([row for row, text in numbers.unread.items() if text in _DASHES], dtype=int)
    doubtful = np.isnan(numbers.values)
    doubtful[list(numbers.unread)] = False
    doubtful[dashes] = True
    if not doubtful.any():
        return numbers
    values = numbers.sizes
    age = measured.melted.age
    shared = (place.codes, measured.time.codes, measured.record.codes, further)
    margins = [  # the total of all ages, and the total of both sexes
        (group_rows(*shared, measured.sex.codes)[0], age.each(TOTAL.__eq__, bool)),
        (group_rows(*shared, age.codes)[0], measured.sex.each(lambda sex: sex in (BOTH, NO_SEX), bool)),
    ]
    zero, not_zero = np.zeros(len(values), dtype=bool), np.zeros(len(values), dtype=bool)
    for group, is_total in margins:
        has_total = np.bincount(group, is_total & ~doubtful & ~np.isnan(numbers.values)) > 0
        checked = has_total[group] & ~is_total
        gap = np.bincount(group, np.where(is_total, values, -values))[group]
        zero |= checked & (np.abs(gap) < 0.5)
        not_zero |= checked & (gap >= 0.5) & age.each(UNKNOWN.__ne__, bool)
    if zero[dashes].any() and not (not_zero & ~zero)[dashes].any():
        zero[dashes] = True  # a publisher's dash has one meaning
    zero &= doubtful
    if not zero.any():
        return numbers
    if zero[dashes].any():
        context.tell(layout_problems.DASHES_AS_ZEROS)
    still_unread = {row: text for row, text in numbers.unread.items() if not zero[row]}
    return Numbers(np.where(zero, 0, numbers.values), still_unread)
