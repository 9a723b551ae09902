"""Law 1: multiply all deaths by p, and each figure under the cap is multiplied by p."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import drcli

from ..support import read
from .studies import REAL_SETS, countries, paired, real, tried

SHARES_KEPT = st.floats(0.4, 0.95)
# As shares of a figure. Alone, only rounding moves a period's. Whether a series fails its checks depends on its deaths,
# and such a series stays out of the pool, and counts less in the trend of the years.
EXACT, MEDIAN, LARGEST = 1e-6, 0.002, 0.01


def departures(before, after, kept):
    pairs = paired(before, after).query("completeness < 1 and completeness_after < 1")
    assert len(pairs) >= 2
    return (pairs["completeness_after"] / (kept * pairs["completeness"]) - 1).abs()


@tried(10)
@given(countries(), SHARES_KEPT, st.booleans())
def test_simulated_countries(study, kept, pool):
    thinned = study.deaths.assign(deaths=kept * study.deaths["deaths"])
    before, after = (read(study.censuses, deaths, total="Land") for deaths in (study.deaths, thinned))
    for command in (drcli.estimate, drcli.annual):
        moved = departures(*(command(data, pool=pool, share=True) for data in (before, after)), kept)
        assert moved.median() < (MEDIAN if pool else EXACT)
        assert moved.max() < LARGEST
    # The sexes are joined by their shares, so both are proportional only where neither is cut.
    verdicts = [drcli.verdicts(data, pool=pool, details=True).query("sex != 'b'") for data in (before, after)]
    assert departures(*verdicts, kept).max() < LARGEST


@pytest.mark.parametrize("name", REAL_SETS)
@pytest.mark.parametrize("pool", [False, True])
@tried(3)
@given(kept=SHARES_KEPT)
def test_real_sets(name, pool, kept):
    table = real(name)
    before, after = (read(table.assign(deaths_total=factor * table["deaths_total"])) for factor in (1, kept))
    size = table.groupby("location")["pop1"].sum()
    for command, options in ((drcli.estimate, {"share": True}), (drcli.verdicts, {"details": True})):
        figures = [command(data, pool=pool, codes=True, **options) for data in (before, after)]
        figures = [rows[(rows["sex"] != "b") & ~rows["codes"].str.contains("unfit-for-pool")] for rows in figures]
        moved = departures(*figures, kept)
        of_large = departures(*(rows[rows["location"].map(size) > size.median()] for rows in figures), kept)
        assert moved.median() < (MEDIAN if pool else EXACT)
        assert of_large.max() < (LARGEST if pool else EXACT)


@given(st.integers(3000, 9900), SHARES_KEPT)
def test_expected_deaths_and_the_uns(registered, kept):
    row = pd.DataFrame({"location": ["Namibia"], "sex": "b", "year": 2015, "expected_deaths": 10_000})
    before, after = (
        drcli.verdicts(read(row.assign(registered_deaths=factor * registered), un=True), sources=True)
        for factor in (1, kept)
    )
    assert "un-wpp" in set(before["source"])
    assert departures(before, after, kept).max() < EXACT


@given(st.floats(0.5, 0.95), SHARES_KEPT)
def test_linked_lists_whose_matches_are_thinned_too(share, kept):
    def table(registered):
        counts = {"both": 0.4 * registered, "register_only": 0.6 * registered, "other_only": 0.4 * (1 - registered)}
        return pd.DataFrame([{name: round(1e5 * count) for name, count in counts.items()}]).assign(
            location="Simulated", sex="b", year=2018
        )

    figures = [drcli.verdicts(read(table(factor * share)))["completeness"][0] for factor in (1, kept)]
    assert figures == pytest.approx([share, kept * share], rel=0.001)


@tried(5)
@given(countries(places=2), SHARES_KEPT)
def test_adair_and_lopez_fall(study, kept):
    thinned = study.deaths.assign(deaths=kept * study.deaths["deaths"])
    figures = [drcli.annual(read(study.censuses, deaths, study.mortality)) for deaths in (study.deaths, thinned)]
    pairs = paired(*figures).query("source.str.startswith('adair')").dropna(subset=["completeness_after"])
    assert len(pairs) > 0
    assert np.all(pairs["completeness_after"] < pairs["completeness"])
