"""Law 2: pooling leaves the sum alone, both sexes lie between the sexes, and a region within its districts."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import drcli

from ..support import read
from .studies import REAL_SETS, countries, real, tried


def assert_the_sum_stays(data):
    for command in (drcli.estimate, drcli.annual, drcli.verdicts):
        if command is drcli.annual and not len(data.deaths):
            continue
        alone, pooled = (command(data, pool=pool).query("location == 'Land'") for pool in (False, True))
        assert alone["completeness"].notna().any()
        pd.testing.assert_frame_equal(*(rows.drop(columns="notes") for rows in (alone, pooled)), rtol=1e-9)


def assert_both_sexes_lie_between(verdicts):
    by_sex = verdicts.pivot(index=["location", "source", "date1"], columns="sex", values="completeness").dropna()
    assert len(by_sex) > 0
    assert by_sex["b"].between(by_sex[["m", "f"]].min(axis=1) - 1e-9, by_sex[["m", "f"]].max(axis=1) + 1e-9).all()


@tried(10)
@given(countries(), st.floats(0.6, 1))
def test_simulated_countries(study, of_women):
    deaths = study.deaths.assign(deaths=study.deaths["deaths"] * study.deaths["sex"].map({"m": 1, "f": of_women}))
    data = read(study.censuses, deaths, total="Land")
    assert_the_sum_stays(data)
    for pool in (False, True):
        verdicts = drcli.verdicts(data, pool=pool)
        assert (verdicts.dropna(subset="completeness").groupby("location")["date1"].nunique() == 1).all()
        assert_both_sexes_lie_between(verdicts)


@pytest.mark.parametrize("name", REAL_SETS[1:])
def test_real_sets(name):
    data = read(real(name), total="Land")
    assert_the_sum_stays(data)
    assert_both_sexes_lie_between(drcli.verdicts(data, pool=True, details=True))


@tried(10)
@given(countries(exchange=0, coverage_error=0, heaping=0, census_exaggeration=0, population=3e7), st.booleans())
def test_a_region_lies_within_its_districts(study, pool):
    """Within half a point, since each figure has its own small error, and none is clamped."""
    districts = list(study.censuses["location"].unique()[:3])
    rows = drcli.estimate(read(study.censuses, study.deaths, regions={"North": districts}), pool=pool, share=True)
    ends = rows[rows["location"].isin(districts)].groupby(["sex", "date1"])["completeness"].agg(["min", "max"])
    region = rows.query("location == 'North'").set_index(["sex", "date1"])["completeness"].reindex(ends.index)
    assert region.between(ends["min"] - 0.005, ends["max"] + 0.005).all()
