"""What holds for every method."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import drcli
from drcli.data import series

from ..support import BRAZIL, assert_explained, brazil, read, stable

PERIOD = "location sex date1 date2 "
COLUMNS = {
    "icse": PERIOD + "ages survival completeness low high informative",
    "ddm": PERIOD
    + "method completeness age_lower age_upper census_ratio completeness_census1 completeness_census2 slope intercept",
    "dcmd": PERIOD + "q15_60_variable_r q15_60_survival q15_60_model q15_60 e0 e60",
    "classify": "location sex n completeness t t_critical p_value significance_index category interpretation basis",
    "estimate": PERIOD + "completeness low high q45_15_registered q45_15_adjusted q15_60_registered q15_60_adjusted",
}
CALLS = [
    ("icse", {}),
    ("ddm", {"method": "all"}),
    ("ddm", {"ages": "auto", "line": "tukey"}),
    ("ddm", {"preset": "un2019"}),
    ("dcmd", {"closure": "gompertz"}),
    ("estimate", {}),
    ("classify", {}),
]
VIEWS = [
    *((name, "details") for name in ("icse", "ddm", "dcmd", "classify", "estimate", "check")),
    *(("dcmd", view) for view in ("life_tables", "annual", "summary")),
    ("estimate", "life_tables"),
    ("ddm", "summary"),
    ("ddm", "sensitivity"),
]


def small_areas(seed, count=12):
    """Simulated villages, with zeros, odd intervals and any open age."""
    random, tables = np.random.default_rng(seed), []
    for number in range(count):
        table = stable(random.uniform(-0.02, 0.04), random.uniform(1, 18), open_age=5 * random.integers(3, 22))
        counts = ["pop1", "pop2", "deaths_total"]
        table[counts] = random.poisson(table[counts] * 10 ** random.uniform(-6.5, -1))
        table = table[table["age"] >= random.choice([0, 0, 0, 5, 15, 45])]
        tables.append(table.assign(location=f"Simulated {number}", q5_0=random.uniform(0.001, 0.4), q45_15=0.2))
    return pd.concat([*tables, stable()])


@pytest.mark.parametrize("name", COLUMNS)
def test_columns_are_those_of_the_interface(name):
    assert list(getattr(drcli, name)(BRAZIL)) == [*COLUMNS[name].split(), "status", "notes"]


@pytest.mark.slow
@given(st.integers(0, 10**6))
def test_small_areas_give_a_result_or_a_reason(seed):
    data = read(small_areas(seed))
    for name, options in CALLS:
        assert_explained(getattr(drcli, name)(data, **options), "q15_60" if name == "dcmd" else "completeness")
    assert len(drcli.check(data)) == len(data.periods)


@pytest.mark.slow
@settings(max_examples=8)
@given(st.integers(0, 10**6))
def test_small_areas_in_every_view(seed):
    data = read(small_areas(seed, 5))
    for name, view in VIEWS:
        assert len(getattr(drcli, name)(data, **{view: True}))


@pytest.mark.slow
@settings(max_examples=8)
@given(st.integers(0, 10**6))
def test_a_series_is_the_same_alone_and_in_a_batch(seed):
    with_mortality = brazil().assign(q5_0=0.025, q45_15=0.15)
    alone, batch = read(with_mortality), read(pd.concat([small_areas(seed), with_mortality]))
    for name, options in CALLS:
        in_batch = getattr(drcli, name)(batch, **options).query("location == 'Brazil'").reset_index(drop=True)
        expected = getattr(drcli, name)(alone, **options)
        pd.testing.assert_frame_equal(in_batch.select_dtypes("number"), expected.select_dtypes("number"), rtol=1e-9)
        assert list(in_batch["notes"]) == list(expected["notes"])


@pytest.mark.slow
def test_blocks_do_not_change_results_or_their_order(monkeypatch):
    table = small_areas(1, 60)
    whole = [getattr(drcli, name)(read(table), **options) for name, options in CALLS]
    monkeypatch.setattr(series, "BLOCK_SIZE", 2)
    for (name, options), expected in zip(CALLS, whole, strict=True):
        rows = getattr(drcli, name)(read(table), **options)
        pd.testing.assert_frame_equal(rows, expected, rtol=1e-9)
        numbers = [int(label.partition(" ")[2] or 99) for label in rows["location"]]
        assert numbers == sorted(numbers)


def test_censuses_without_deaths_serve_dcmd_alone():
    data = read(brazil().drop(columns=["deaths10first", "deaths10last"]))
    assert set(drcli.dcmd(data)["status"]) == {"ok"}
    for name in ("icse", "ddm", "estimate"):
        assert set(getattr(drcli, name)(data)["notes"]) == {"no deaths are given for this period"}
