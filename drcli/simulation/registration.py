"""Late registrations, and a second list that is linked to the register."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..common.arrays import Array
from ..settings.options import Simulate

_KEYS = ["location", "sex", "year"]
LONGEST_DELAY = 100  # years


def late_registrations(
    deaths: pd.DataFrame, options: Simulate, random: np.random.Generator
) -> tuple[pd.DataFrame, pd.DataFrame, Array]:
    """The delays and the deaths by age, as they stand at the end of the last year; and the eventual counts.

    A late death waits a geometric number of years, whose mean is `delay`.
    """
    years = deaths.groupby(_KEYS, sort=False)["deaths"].sum().reset_index()
    eventual = years["deaths"].to_numpy()
    odds = options.late / (1 - options.late) * np.exp(random.normal(0, options.delay_change, len(years)))
    share_late = odds / (1 + odds)
    yearly_chance = 1 / options.delay
    waits = yearly_chance * (1 - yearly_chance) ** np.arange(LONGEST_DELAY)
    shares = np.column_stack([1 - share_late, share_late[:, None] * waits / waits.sum()])
    counts = random.multinomial(eventual.astype(int), shares) if options.noise else eventual[:, None] * shares
    year_registered = years["year"].to_numpy()[:, None] + np.arange(LONGEST_DELAY + 1)
    has_passed = year_registered <= years["year"].max()
    row = np.nonzero(has_passed)[0]
    delays = years.loc[row, _KEYS].assign(year_registered=year_registered[has_passed], deaths=counts[has_passed])
    share_so_far = (counts * has_passed).sum(axis=1) / np.maximum(eventual, 1e-9)
    so_far = deaths["deaths"] * share_so_far[deaths.groupby(_KEYS, sort=False).ngroup()]
    if options.noise:
        so_far = so_far.round().astype(int)
    return delays.reset_index(drop=True), deaths.assign(deaths=so_far), eventual


def linked_lists(truth: pd.DataFrame, options: Simulate, random: np.random.Generator) -> tuple[pd.DataFrame, Array]:
    """The three counts of each place and year, and the share of the same deaths that the register holds.

    The odds of being in the second list are `list_dependence` times higher for a registered death than for another.
    """
    share = np.minimum(truth["share_all_ages"].to_numpy(), 1)
    if_registered = options.other_list
    odds_if_not = if_registered / (1 - if_registered) / options.list_dependence
    if_not = odds_if_not / (1 + odds_if_not)
    shares = np.column_stack(
        [share * if_registered, share * (1 - if_registered), (1 - share) * if_not, (1 - share) * (1 - if_not)]
    )
    deaths = truth["deaths_true"].to_numpy()
    counts = random.multinomial(np.rint(deaths).astype(int), shares) if options.noise else deaths[:, None] * shares
    linked = truth[_KEYS].assign(both=counts[:, 0], register_only=counts[:, 1], other_only=counts[:, 2])
    return linked, counts[:, :2].sum(axis=1) / np.maximum(counts.sum(axis=1), 1e-9)
