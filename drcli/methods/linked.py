"""Completeness from the register linked to a second list (Sekar and Deming 1949; Chapman 1951).

With n1 deaths in the register, n2 in the other list and m in both, and a dependence t between the lists:

    unseen = t (n1 - m)(n2 - m) / (m + 1)        N = n1 + n2 - m + unseen        completeness = n1 / N

For t = 1 this is Chapman's N = (n1 + 1)(n2 + 1)/(m + 1) - 1. N and its variance are added over strata.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..common.arrays import Array, group_rows, split_groups
from ..data.dataset import Dataset
from ..data.notes import Notes
from ..data.series import SEXES, Indicators
from ..messages import registration_notes
from ..settings.options import Linked
from .estimate.recommended import Z_95
from .results import REAL, TEXT, WHOLE, Part, place_keys, reals, table
from .years import Yearly

FEWEST_LINKS = 7  # of a stratum; with fewer, Chapman's N is too low
DEPENDENCES = (0.5, 1.0, 2.0, 4.0)
FIGURES = ("completeness", "low", "high", "deaths_registered", "deaths_estimated")
_COUNTS = ("both", "register_only", "other_only")


@dataclass(frozen=True)
class Strata:
    """The strata that remain after merging."""

    cell: Array  # each stratum's row in `cells`
    labels: Array
    counts: Array  # (3, strata), in the order of _COUNTS
    cells: Yearly  # one row for each place and year


def chapman(registered: Array, other_list: Array, links: Array, dependence: float = 1) -> tuple[Array, Array]:
    """N and its variance, from n1, n2 and m, which are (strata). For independent lists (Chapman 1951):

        var N = (n1 + 1)(n2 + 1)(n1 - m)(n2 - m) / ((m + 1)^2 (m + 2))

    One part of this, equal to the number of unseen deaths, is the chance in that number, and grows with t.
    The rest is the error in estimating that number, and grows with t^2.
    """
    unseen = (registered - links) * (other_list - links) / (links + 1)
    variance = unseen * (registered + 1) * (other_list + 1) / ((links + 1) * (links + 2))
    deaths = registered + other_list - links + dependence * unseen
    return deaths, dependence * unseen + dependence**2 * np.maximum(variance - unseen, 0)


def wilson(share: Array, size: Array) -> tuple[Array, Array]:
    """The ends of Wilson's 95% interval for a share p in a sample of n. With w = 1.96^2 / n:

    (p + w/2 ± sqrt(w p (1 - p) + w^2/4)) / (1 + w)
    """
    weight = Z_95**2 / size
    centre = (share + weight / 2) / (1 + weight)
    margin = np.sqrt(weight * share * (1 - share) + weight**2 / 4) / (1 + weight)
    return centre - margin, np.minimum(centre + margin, 1)


def _true_links(counts: Array, options: Linked) -> tuple[Array, Array]:
    """The links times precision over recall, and the variance that chance in the linkage adds to them."""
    links, recall, precision = counts[0], options.recall, options.precision
    variance = links * precision * ((1 - recall) + (1 - precision)) / recall**2
    return links * precision / recall, variance


def _figures(counts: Array, group: Array, options: Linked) -> dict[str, Array]:
    """The FIGURES of each group of strata. `counts` is (3, strata), and `group` numbers each stratum's group."""
    both, register_only, other_only = counts
    registered, other_list = both + register_only, both + other_only
    links, links_variance = _true_links(counts, options)
    links = np.minimum(links, np.minimum(registered, other_list))
    deaths, variance = chapman(registered, other_list, links, options.dependence)
    variance = variance + links_variance * (deaths / (links + 1)) ** 2
    registered, other_list = np.bincount(group, registered), np.bincount(group, other_list)
    deaths, variance = np.bincount(group, deaths), np.bincount(group, variance)
    share = registered / deaths
    # The size of a simple sample with the same variance. For one stratum it is about n2 / (1 - n2/N).
    size_by_variance = (1 - share) * deaths**2 / (share * variance)
    size_by_other_list = other_list / np.maximum(1 - other_list / deaths, 0.01)
    size = np.where(variance > 0, size_by_variance, size_by_other_list)
    low, high = wilson(share, np.maximum(size, 1))
    return dict(zip(FIGURES, (share, low, high, registered, deaths), strict=True))


def _strata(rows: Indicators) -> Strata:
    """Within each place and year, a stratum with few links joins the next, and the last joins the one before."""
    cell, first_rows = group_rows(rows.place, rows.year)
    sex = np.nan_to_num(rows.scalar("copied_sex"), nan=-1).astype(int)
    stratum, stratum_rows = group_rows(cell, sex, rows.values["stratum"])
    counts = np.array([np.bincount(stratum, np.nan_to_num(rows.values[name])) for name in _COUNTS])
    cell_of_stratum = cell[stratum_rows]
    sexes = np.append(SEXES, "")[sex[stratum_rows]]
    titles = rows.values["stratum"][stratum_rows]
    labels = np.array([", ".join(filter(None, words)) for words in zip(sexes, titles, strict=True)], dtype=object)

    merged_into = np.arange(len(stratum_rows))
    small_strata = np.zeros(len(first_rows), dtype=int)  # by cell
    for members in split_groups(cell_of_stratum):
        first_ages = [_first_number(title) for title in titles[members]]
        members = members[np.lexsort((first_ages, sexes[members].astype(str)))]
        links = counts[0, members]
        merged_into[members] = members[_starts_of_runs(links)]
        if len(members) > 1:
            small_strata[cell_of_stratum[members[0]]] = np.count_nonzero(links < FEWEST_LINKS)
    merged, kept = group_rows(merged_into)
    merged_labels = [" + ".join(sorted(labels[members], key=_first_number)) for members in split_groups(merged)]
    merged_counts = np.array([np.bincount(merged, count) for count in counts])
    cells = Yearly({}, rows.place[first_rows], rows.year[first_rows], _notes_of_cells(rows, cell, small_strata))
    return Strata(cell_of_stratum[kept], np.array(merged_labels, dtype=object), merged_counts, cells)


def _notes_of_cells(rows: Indicators, cell: Array, small_strata: Array) -> Notes:
    notes = Notes.blank(len(small_strata))
    notes.add(np.bincount(cell, rows.rejected) > 0, registration_notes.LINKED_ROW_REJECTED)
    youngest = pd.Series(rows.scalar("first_age")).groupby(cell).min().to_numpy()
    oldest = pd.Series(rows.scalar("last_age")).groupby(cell).max().to_numpy()
    ages = [
        f"{first_age:.0f}+" if last_age > 120 else f"{first_age:.0f}-{last_age:.0f}"
        for first_age, last_age in zip(youngest, oldest, strict=True)
    ]
    notes.add((youngest > 20) | (oldest < 45), registration_notes.LISTS_OF_SOME_AGES(ages=np.array(ages, dtype=object)))
    notes.add(small_strata > 0, registration_notes.STRATA_MERGED(count=small_strata))
    return notes


def _first_number(label: str) -> int:
    """The label's first number, or -1. Strata are sorted by it, so that neighbouring ages are merged."""
    match = re.search(r"\d{1,3}", label)
    return int(match[0]) if match else -1


def _starts_of_runs(links: Array) -> list[int]:
    """For each stratum, the first stratum of its run. A run ends when both it and the rest have enough links."""
    starts = []
    start, gathered = 0, 0.0
    for position, count in enumerate(links.tolist()):
        if gathered >= FEWEST_LINKS and links[position:].sum() >= FEWEST_LINKS:
            start, gathered = position, 0.0
        gathered += count
        starts.append(start)
    return starts


def by_year(data: Dataset, options: Linked) -> Yearly:
    """FIGURES for each place and year."""
    strata = _strata(data.linked)
    notes = strata.cells.notes
    with np.errstate(all="ignore"):
        figures = _figures(strata.counts, strata.cell, options)
        if_dependent = _figures(strata.counts, strata.cell, replace(options, dependence=2))["completeness"]
    notes.add(True, registration_notes.COVERS_THE_LISTS)
    if options.dependence == 1:
        notes.add(True, registration_notes.LISTS_TAKEN_AS_INDEPENDENT(share=np.round(if_dependent, 2)))
    else:
        notes.add(True, registration_notes.LISTS_DEPENDENT(dependence=options.dependence))
    is_perfect = options.recall == options.precision == 1
    corrected = registration_notes.LINKS_CORRECTED(recall=options.recall, precision=options.precision)
    notes.add(True, registration_notes.LINKS_TAKEN_AS_PERFECT if is_perfect else corrected)
    shorter_list = strata.counts[0] + strata.counts[1:].min(axis=0)
    links, links_variance = _true_links(strata.counts, options)
    too_many = links - np.sqrt(links_variance) > shorter_list
    notes.add(np.bincount(strata.cell, too_many) > 0, registration_notes.LINKS_EXCEED_LIST)
    notes.add(
        np.bincount(strata.cell, strata.counts[0]) < FEWEST_LINKS, registration_notes.FEW_LINKS(count=FEWEST_LINKS)
    )
    return replace(strata.cells, values=figures)


def linked(data: Dataset, options: Linked) -> pd.DataFrame:
    rows = by_year(data, options)
    part = Part(np.arange(len(rows)), rows.notes, {"year": rows.year}, rows.values)
    return table(place_keys(data, rows.place), [part], {"year": WHOLE, **reals(*FIGURES)})


def details(data: Dataset, options: Linked) -> pd.DataFrame:
    """Each stratum, after merging."""
    strata, rows = _strata(data.linked), by_year(data, options)
    with np.errstate(all="ignore"):
        figures = _figures(strata.counts, np.arange(len(strata.cell)), options)
    labels = {"year": rows.year[strata.cell], "stratum": strata.labels}
    notes = rows.notes.without(registration_notes.LISTS_TAKEN_AS_INDEPENDENT)[strata.cell]
    part = Part(strata.cell, notes, labels, dict(zip(_COUNTS, strata.counts, strict=True)) | figures)
    return table(place_keys(data, rows.place), [part], {"year": WHOLE, "stratum": TEXT, **reals(*_COUNTS, *FIGURES)})


def sensitivity(data: Dataset, options: Linked) -> pd.DataFrame:
    parts = []
    for dependence in sorted({*DEPENDENCES, options.dependence}):
        rows = by_year(data, replace(options, dependence=dependence))
        notes = rows.notes.without(registration_notes.LISTS_TAKEN_AS_INDEPENDENT, registration_notes.LISTS_DEPENDENT)
        parts.append(Part(np.arange(len(rows)), notes, {"year": rows.year, "dependence": dependence}, rows.values))
    return table(place_keys(data, rows.place), parts, {"year": WHOLE, "dependence": REAL, **reals(*FIGURES)})
