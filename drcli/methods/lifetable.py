"""Model life tables from one, two or three probabilities of dying."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields

import numpy as np
import pandas as pd

from ..common.arrays import Array, Mask
from ..data.notes import Notes
from ..data.series import BLOCK_SIZE, SEXES, Columns, Dataset
from ..lifetables import log_quadratic
from ..lifetables.arithmetic import AGES, LifeTable
from ..messages import method_notes
from ..settings.options import Lifetable
from .results import WHOLE, Part, place_keys, reals, skipped_rows, spread, table

OLD_AGE = 50
SCHEMA = {"age": WHOLE, **reals(*(field.name for field in fields(LifeTable)))}


def for_mortality_table(data: Dataset) -> pd.DataFrame:
    rows = data.mortality.take(~data.mortality.rejected)
    return _life_tables(rows, place_keys(data, rows.place) | {"year": rows.year})


def for_probabilities(options: Lifetable, sexes: Sequence[str]) -> pd.DataFrame:
    sex = np.array([list(SEXES).index(name) for name in sexes])
    values = {name: np.full(len(sex), value) for name, value in vars(options).items() if value is not None}
    return _life_tables(Columns(values, sex), {"location": np.full(len(sex), "Model", object), "sex": SEXES[sex]})


def _life_tables(inputs: Columns, keys: Mapping[str, Array]) -> pd.DataFrame:
    """A table for each row of `inputs`, which holds `q5_0` and perhaps `q45_15` and `q15_60`."""

    def parts() -> Iterator[Part]:
        for start in range(0, len(inputs), BLOCK_SIZE):
            index = np.arange(start, min(start + BLOCK_SIZE, len(inputs)))
            rows, notes = inputs.take(index), Notes.blank(len(index))
            q5_0, q45_15, q15_60 = (rows.scalar(name) for name in ("q5_0", "q45_15", "q15_60"))
            notes.add(np.isnan(q5_0), method_notes.NO_5Q0)
            two = log_quadratic.two_inputs(q5_0, q45_15, rows.sex)
            notes.add(np.isnan(two.q15_60), method_notes.TWO_INPUTS_OUT_OF_REACH)
            three = log_quadratic.three_inputs(two, q15_60)
            notes.add(np.isnan(three.q15_60), method_notes.OLD_AGE_OUT_OF_REACH)
            log_quadratic.explain(three, notes)
            notes.add(np.abs(three.alpha) > np.log(3), method_notes.UNUSUAL_15Q60)
            yield from life_table_rows(index, three.life_table(), notes)

    return table(keys, parts(), SCHEMA)


def life_table_rows(
    index: Array, life: LifeTable, notes: Notes, shown: Mask = True, more: Mapping[str, Array] | None = None
) -> list[Part]:
    """`shown` chooses among the series' ages, and `more` adds columns."""
    falling = (np.diff(life.mx[:, AGES >= OLD_AGE], axis=1) < 0).any(axis=1)
    notes.add(falling, method_notes.RATES_FALL_WITH_AGE)
    rows = spread(index, notes, len(AGES), {}, {"age": AGES, **vars(life), **(more or {})})
    return [rows.take(~rows.notes.skipped & np.broadcast_to(shown, life.mx.shape).ravel()), skipped_rows(index, notes)]
