"""The periods as a period table that drcli reads back."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..data.dataset import Dataset
from ..data.notes import STATUSES, WARNING
from ..data.series import age_column, close_ages, column_ages
from .results import place_keys

_DEATHS = ("deaths5first", "deaths5last", "deaths10first", "deaths10last", "deaths_total")


def prepare(data: Dataset) -> pd.DataFrame:
    periods = data.periods
    ages = column_ages(periods.values["pop1"].shape[1])
    shown = (ages >= periods.first_age[:, None]) & (ages <= periods.open_age[:, None])
    shown[:, age_column(1)] &= periods.infants
    series, column = np.nonzero(shown)

    def counts(name: str) -> np.ndarray:
        closed = close_ages(periods.values[name], periods.open_age)
        closed[~periods.infants, 0] += closed[~periods.infants, 1]
        return closed[series, column]

    columns = place_keys(data, periods.place[series]) | {"age": ages[column]}
    columns |= {name: counts(name) for name in ("pop1", "pop2")}
    columns |= {"date1": periods.date1[series], "date2": periods.date2[series]}
    columns |= {name: counts(name) for name in (*_DEATHS, "migrants_total") if periods.given(name).any()}
    columns |= {name: periods.values[name][series] for name in ("q5_0", "q45_15") if name in periods.values}
    notes = periods.notes[:]
    for added_notes in (periods.death_notes, periods.mortality_notes):
        added_notes = added_notes[:]
        added_notes.level[added_notes.skipped] = WARNING  # the censuses are still of use
        notes = notes.merged(added_notes)
    return pd.DataFrame(columns | {"status": STATUSES[notes.level[series]], "notes": notes.lists[series]})
