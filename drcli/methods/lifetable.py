"""Model life tables from one, two or three probabilities of dying."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields

import numpy as np
import pandas as pd

from ..common.arrays import Array, Mask, years_outside
from ..data.dataset import Dataset
from ..data.notes import Notes
from ..data.series import BLOCK_SIZE, SEXES, Columns, Indicators
from ..data.un import PERIOD_YEARS
from ..lifetables import log_quadratic
from ..lifetables.arithmetic import AGES, LifeTable
from ..messages import method_notes, registration_notes
from ..settings.options import Lifetable
from .results import WHOLE, Part, place_keys, reals, skipped_rows, spread, table

OLD_AGE = 50
SCHEMA = {"age": WHOLE, **reals(*(field.name for field in fields(LifeTable)))}


def for_mortality_table(data: Dataset) -> pd.DataFrame:
    users_rows = data.mortality.take(~data.mortality.rejected)
    un_rows = _of_the_un(data, users_rows)
    rows = Indicators.concat([users_rows, un_rows])
    notes, is_borrowed = Notes.blank(len(rows)), np.arange(len(rows)) >= len(users_rows)
    for figure in ("5q0", "45q15", "15q60"):
        notes.add(
            is_borrowed, registration_notes.BORROWED_FROM_UN(figure=figure, country=data.country_of(rows.location))
        )
    return _life_tables(rows, place_keys(data, rows.place) | {"year": rows.year}, notes)


def _of_the_un(data: Dataset, users_rows: Indicators) -> Indicators:
    """For the places that have no rows of the user's: the UN's periods that touch the years of their other tables."""
    periods, table = data.periods, data.un_mortality
    place = np.concatenate([periods.place, periods.place, data.censuses.place, data.deaths.place, data.summary.place])
    time = np.concatenate(
        [periods.date1, periods.date2, data.censuses.time1, data.deaths.time1 + 0.5, data.summary.time]
    )
    is_near = np.abs(years_outside(place, time, table.place, table.time)) <= PERIOD_YEARS / 2
    return table.take(is_near & ~np.isin(table.place, users_rows.place))


def for_probabilities(options: Lifetable, sexes: Sequence[str]) -> pd.DataFrame:
    sex = np.array([list(SEXES).index(name) for name in sexes])
    values = {name: np.full(len(sex), value) for name, value in vars(options).items() if value is not None}
    keys = {"location": np.full(len(sex), "Model", object), "sex": SEXES[sex]}
    return _life_tables(Columns(values, sex), keys, Notes.blank(len(sex)))


def _life_tables(inputs: Columns, keys: Mapping[str, Array], input_notes: Notes) -> pd.DataFrame:
    """A table for each row of `inputs`, which holds `q5_0` and perhaps `q45_15` and `q15_60`."""

    def parts() -> Iterator[Part]:
        for start in range(0, len(inputs), BLOCK_SIZE):
            index = np.arange(start, min(start + BLOCK_SIZE, len(inputs)))
            rows, notes = inputs.take(index), input_notes[index]
            q5_0, q45_15, q15_60 = (rows.scalar(name) for name in ("q5_0", "q45_15", "q15_60"))
            notes.add(np.isnan(q5_0), method_notes.NO_5Q0)
            two_input = log_quadratic.two_inputs(q5_0, q45_15, rows.sex)
            notes.add(np.isnan(two_input.q15_60), method_notes.TWO_INPUTS_OUT_OF_REACH)
            three_input = log_quadratic.three_inputs(two_input, q15_60)
            notes.add(np.isnan(three_input.q15_60), method_notes.OLD_AGE_OUT_OF_REACH)
            log_quadratic.explain(three_input, notes)
            notes.add(np.abs(three_input.alpha) > np.log(3), method_notes.UNUSUAL_15Q60)
            yield from life_table_rows(index, three_input.life_table(), notes)

    return table(keys, parts(), SCHEMA)


def life_table_rows(
    index: Array, life: LifeTable, notes: Notes, shown: Mask = True, more: Mapping[str, Array] | None = None
) -> list[Part]:
    """`shown` chooses among the series' ages, and `more` adds columns."""
    falling = (np.diff(life.mx[:, AGES >= OLD_AGE], axis=1) < 0).any(axis=1)
    notes.add(falling, method_notes.RATES_FALL_WITH_AGE)
    rows = spread(index, notes, len(AGES), {}, {"age": AGES, **vars(life), **(more or {})})
    is_shown = ~rows.notes.skipped & np.broadcast_to(shown, life.mx.shape).ravel()
    return [rows.take(is_shown), skipped_rows(index, notes)]
