import numpy as np
import pytest

import drcli

from ..support import BRAZIL, ICSE_AGES, ICSE_BRAZIL, assert_explained, brazil, read, stable

# Li and Gerland (2019), table 1: u1 from 1% to 5%, then u2; survival from 0.5 to 0.95.
TABLE_1 = """
2.0 2.3 2.6 2.9 3.4 4.2 5.3 7.1 11.1 25.0
4.2 4.7 5.3 6.1 7.1 8.7 11.1 15.4 25.0 66.7
6.4 7.1 8.1 9.4 11.1 13.6 17.6 25.0 42.9 150.0
8.7 9.8 11.1 12.9 15.4 19.0 25.0 36.4 66.7 400.0
11.1 12.5 14.3 16.7 20.0 25.0 33.3 50.0 100.0 inf
-1.0 -1.2 -1.5 -1.8 -2.3 -2.9 -3.8 -5.4 -8.3 -16.0
-2.0 -2.4 -2.9 -3.6 -4.5 -5.7 -7.4 -10.2 -15.3 -27.5
-2.9 -3.5 -4.3 -5.3 -6.5 -8.3 -10.7 -14.5 -21.3 -36.3
-3.8 -4.7 -5.7 -6.9 -8.5 -10.7 -13.8 -18.5 -26.5 -43.2
-4.8 -5.8 -7.0 -8.5 -10.4 -13.0 -16.7 -22.1 -31.0 -48.7
"""


def test_brazil_matches_table_2():
    result = drcli.icse(BRAZIL)
    assert list(result["ages"]) == ICSE_AGES * 2
    assert list(100 * result["completeness"]) == pytest.approx(ICSE_BRAZIL, abs=0.15)


def test_details_match_tables_b3_and_b4():
    rows = drcli.icse(brazil().assign(date1=2000.586), details=True).query("sex == 'f' and window == 'first'")
    assert list(100 * rows["completeness"].dropna()) == pytest.approx([97.7, 90.5, 91.4], abs=0.06)
    assert list(100 * rows["completeness_open"].dropna()) == pytest.approx([96.2, 96.0, 97.5, 99.9], abs=0.06)
    names = ["deaths", "growth_rate", "pop1_estimate", "pop2_estimate", "deaths_open", "pop1_estimate_open"]
    assert list(rows.iloc[0][names]) == pytest.approx([293377, 0.034418, 2398842, 3384368, 2846898, 7839554], rel=5e-4)


def test_error_table_matches_all_cells_of_table_1():
    expected = [float(cell) for cell in TABLE_1.split()]
    assert len(expected) == 100
    assert list(100 * drcli.errors()["completeness_error"]) == pytest.approx(expected, abs=0.0501)


def test_errors_of_deaths_and_survival():
    row = drcli.errors(survival=0.8, u1=0.02, u2=0.01).iloc[0]
    assert row["deaths_error"] == pytest.approx((0.98 - 0.8 * 0.99) / 0.2 - 1)
    assert row["survival_error"] == pytest.approx(0.99 / 0.98 - 1)


@pytest.mark.parametrize("years", [5, 10])
@pytest.mark.parametrize("windows", [False, True])
def test_planted_completeness_comes_back(years, windows):
    table = stable(years=years, completeness=0.7, open_age=80)
    if windows:
        deaths = table.pop("deaths_total")
        table = table.assign(**{f"deaths{years}first": deaths, f"deaths{years}last": deaths})
    result = drcli.icse(table)
    assert result["ages"][0] == f"60-{64 + years}"
    # What remains is the method's own assumption that deaths are even within an age group.
    assert list(result["completeness"]) == pytest.approx([0.7] * len(result), rel=0.01)
    assert ("centred" in result["notes"][0]) != windows


@pytest.mark.parametrize("years", [5, 10])
@pytest.mark.parametrize(("u1", "u2"), [(0.02, 0), (0, 0.03), (0.01, 0.02)])
def test_undercounts_move_it_as_the_formula_says(years, u1, u2):
    true, seen = drcli.icse(stable(years=years)), drcli.icse(stable(years=years, k1=1 - u1, k2=1 - u2))
    s = true["survival"]
    expected = (u1 - s * u2) / (1 - s - u1 + s * u2)
    assert list(seen["completeness"] / true["completeness"] - 1) == pytest.approx(list(expected))


def test_range_and_informative():
    result = drcli.icse(BRAZIL, census_error=0.02)
    c, s = result["completeness"], result["survival"]
    assert list(result["low"]) == pytest.approx(list(c * (1 - s - 0.02) / (1 - s)))
    assert list(result["high"]) == pytest.approx(list(c * (1 - s + s * 0.02) / (1 - s)))
    assert list(result["informative"]) == list((result["low"] > 1) | (result["high"] < 1))
    assert set(result["informative"]) == {True, False}


def test_young_ages_warn_and_growing_cohorts_have_no_estimate():
    result = drcli.icse(BRAZIL, min_age=5)
    assert_explained(result, "completeness")
    assert result.query("ages == '5-19'")["notes"].str.contains("did not shrink").all()
    assert result.query("ages == '50-64'")["notes"].str.contains("young ages mislead").all()


@pytest.mark.parametrize(
    ("years", "status", "note"),
    [(2, "skipped", "at least 3"), (15, "skipped", "less than 15"), (14.5, "warning", "moved")],
)
def test_intervals_out_of_reach(years, status, note):
    result = drcli.icse(stable(years=years))
    assert set(result["status"]) == {status}
    assert note in result["notes"][0]


def test_longest_interval_is_a_setting():
    assert np.isfinite(drcli.icse(stable(years=15), max_interval=20)["completeness"]).all()


def test_a_low_open_age_keeps_the_ranges_that_fit():
    assert list(drcli.icse(read(stable(open_age=70)))["ages"]) == ["60+"]
    assert list(drcli.icse(read(stable(open_age=65)))["status"]) == ["skipped"]
