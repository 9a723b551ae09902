"""Law 4: names and order change no figure, and without pooling no place changes another."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import drcli

from ..support import read, write
from .studies import ENDS, REAL_SETS, countries, paired, real, tried


def assert_same_figures(before, after):
    pairs = paired(before, after)
    assert len(pairs) == len(before)
    for end in ENDS:  # the search for the sizes of a pool's effects stops within this
        assert list(pairs[f"{end}_after"]) == pytest.approx(list(pairs[end]), rel=1e-4, nan_ok=True)
    for label in {"status", "verdict", "meets_target"} & set(before):
        assert list(pairs[f"{label}_after"]) == list(pairs[label])


def assert_names_and_order_are_idle(tables, commands, pool, seed):
    random = np.random.default_rng(seed)
    old_names = tables[0]["location"].unique()
    new_names = dict(zip(old_names, (f"Place {n}" for n in random.permutation(len(old_names))), strict=True))
    files = []
    for number, table in enumerate(tables):
        shuffled = table.assign(location=table["location"].map(new_names)).sample(frac=1, random_state=random)
        files.insert(0, write(shuffled, f"table{number}.csv"))
    before, after = read(tables), read(files)
    for command in commands:
        renamed = command(before, pool=pool).replace({"location": new_names})
        assert_same_figures(renamed, command(after, pool=pool))


@tried(8)
@given(countries(), st.booleans(), st.integers(0, 99))
def test_simulated_countries(study, pool, seed):
    commands = (drcli.estimate, drcli.annual, drcli.verdicts)
    assert_names_and_order_are_idle([study.censuses, study.deaths], commands, pool, seed)


@pytest.mark.parametrize("name", REAL_SETS)
@pytest.mark.parametrize("pool", [False, True])
def test_real_sets(name, pool):
    assert_names_and_order_are_idle([real(name)], (drcli.estimate, drcli.verdicts), pool, seed=0)


@tried(4)
@given(countries(censuses=(2000.5, 2010.5)), st.integers(0, 99))
def test_a_pool_whose_districts_were_counted_on_different_days(study, seed):
    days = {name: 0.07 * number for number, name in enumerate(study.periods["location"].unique())}
    table = study.periods.assign(date1=study.periods["date1"] - study.periods["location"].map(days))
    assert_names_and_order_are_idle([table], [drcli.estimate], True, seed)


@tried(8)
@given(countries(), countries(places=1, districts=False, name="Elsewhere", completeness=1.4, open_age=70))
def test_an_unrelated_place(study, other):
    alone = read(study.censuses, study.deaths)
    together = read(pd.concat([other.censuses, study.censuses]), pd.concat([other.deaths, study.deaths]))
    for command in (drcli.estimate, drcli.annual, drcli.verdicts):
        assert_same_figures(command(alone), command(together))
