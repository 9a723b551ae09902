"""Late registration, and linked lists."""

import numpy as np
import pandas as pd
import pytest

import drcli
from benchmarks import registration
from drcli.methods.linked import chapman

from ..support import SAMPLES, cli, csv_of, read, reference, write

TRIANGLE = pd.DataFrame(
    [(2017, 2017, 800), (2017, 2018, 160), (2017, 2019, 40), (2018, 2018, 1600), (2018, 2019, 320), (2019, 2019, 400)],
    columns=["year", "year_registered", "deaths"],
).assign(location="A", sex="f")


def lists(both, register_only, other_only, **labels):
    counts = {"both": both, "register_only": register_only, "other_only": other_only}
    return pd.DataFrame({name: np.atleast_1d(count) for name, count in counts.items()}).assign(
        **{"location": "A", "year": 2020} | labels
    )


def test_check_values_for_mexico():
    data = read(pd.read_csv(reference("mexico_late_registration.csv")).drop(columns="state_of_registration"))
    factors = [1.020411, 1.000917, 1.000532, 1.000330, 1.000262, 1.000191]
    assert list(drcli.delays(data, details=True)["factor"][:-1]) == pytest.approx(factors, abs=5e-7)
    last = drcli.delays(data).iloc[-1]
    assert (last["deaths_registered"], last["deaths_eventual"]) == pytest.approx((704_538, 720_524.6), abs=0.05)
    assert registration.mexico()["adjusted"] <= 0.5


def test_a_small_triangle_by_hand():
    by_age = pd.concat(
        [
            TRIANGLE.assign(age=age, deaths=TRIANGLE["deaths"] * part)
            for age, part in (("0-59", 0.25), ("60+", 0.75), ("Total", 1))
        ]
    )
    for table in (TRIANGLE, by_age):
        result = drcli.delays(read(table), codes=True)
        assert list(result["deaths_eventual"]) == pytest.approx([1000, 2000, 500])
        assert list(result["share_in_time"]) == pytest.approx([0.96] * 3)
        assert result["codes"].str.contains("delays-outlast-table").all()


def records(end):
    """Simulated: 4,000 deaths a year, whose delay is exponential with a mean of 120 days."""
    random = np.random.default_rng(1)
    died = pd.Timestamp("2015-01-01") + pd.to_timedelta(random.integers(0, 6 * 365, 24_000), "D")
    registered = died + pd.to_timedelta(np.floor(random.exponential(120, len(died))), "D")
    table = pd.DataFrame(
        {"date_of_death": died, "date_of_registration": registered, "age": random.integers(30, 90, len(died))}
    )
    return table[registered <= end].astype(str), died.year.value_counts().sort_index()


@pytest.mark.parametrize(("end", "columns"), [("2020-12-31", 3), ("2020-04-15", 3), ("2020-12-31", 2)])
def test_records_with_both_dates(end, columns):
    table, truth = records(end)
    result = drcli.delays(read(write(table.iloc[:, :columns])), limit=60).set_index("year")
    whole = result[result["status"] != "skipped"]
    assert list(whole.index) == list(range(2015, 2021 if end.endswith("31") else 2020))
    assert list(whole["deaths_eventual"]) == pytest.approx(list(truth[whole.index]), rel=0.03)
    assert list(whole["share_in_time"]) == pytest.approx([1 - np.exp(-61 / 120)] * len(whole), abs=0.02)


def test_a_record_that_is_registered_before_the_death_is_an_error_only_for_the_delays():
    table, _ = records("2020-12-31")
    table.iloc[5, 1] = "2010-01-01"
    assert "line 7" in cli("delays", write(table), code=3).stderr
    cli("tidy", "table.csv", code=0)


@pytest.mark.parametrize(
    ("column", "value", "code"),
    [("year_registered", 2016, "registered-before-death"), ("deaths", -4, "count-negative")],
)
def test_a_bad_row_of_delays_costs_only_its_year(column, value, code):
    faulty = TRIANGLE.copy()
    faulty.loc[1, column] = value
    data = read(write(pd.concat([faulty, TRIANGLE.assign(location="B")])))
    assert [(problem.line, problem.codes[-1]) for problem in data.rejected] == [(3, code)]
    result = drcli.delays(data)
    assert list(result["status"] == "skipped") == [True] + [False] * 5
    assert result["deaths_eventual"].iloc[-1] == pytest.approx(500)


def test_late_deaths_mend_the_last_year():
    data, truth = read(SAMPLES / "coast.txt"), 0.75
    plain, late = (
        drcli.annual(data, late=late, codes=True).query("source == 'censuses' and year == 2025")
        for late in (False, True)
    )
    assert (plain["completeness"] < truth - 0.12).all() and plain["codes"].str.contains("year-incomplete").all()
    assert list(late["completeness"]) == pytest.approx([truth] * 2, abs=0.05)
    assert not late["codes"].str.contains("year-incomplete|part-year|year-drops").any()


def test_a_table_drawn_earlier_gets_the_factors_of_its_own_stage():
    published = pd.DataFrame(
        {"year": [2017, 2018, 2019], "registered_deaths": [800, 1600, 400], "expected_deaths": 2500}
    )
    table = drcli.annual(read(TRIANGLE, published.assign(location="A", sex="f")), late=True)
    assert list(table["deaths_registered"]) == pytest.approx([1000, 2000, 500])


def test_a_table_by_year_of_registration_alone_warns():
    write("location,year_registered,deaths\nKenya,2019,190000\n")
    assert "year-of-registration" in cli("annual", "table.csv", "--un", "--codes").stdout
    assert "year of their registration" in cli("delays", "table.csv", code=1).stderr


@pytest.mark.slow
@pytest.mark.parametrize("case", [*registration.DELAYS, *registration.LISTS])
def test_intervals_cover_the_simulated_truth(case):
    simulated = registration.simulated_delays if case in registration.DELAYS else registration.simulated_lists
    assert 92 <= simulated((registration.DELAYS | registration.LISTS)[case])["coverage"] <= 98


def test_check_values_for_two_lists():
    deaths, variance = chapman(np.array(109), np.array(177), np.array(57))
    assert (deaths, np.sqrt(variance)) == pytest.approx((336.59, 24.81), abs=0.005)
    row = drcli.linked(read(lists(57, 52, 120))).iloc[0]
    assert (row["deaths_estimated"], row["completeness"]) == pytest.approx((336.59, 109 / 336.59), abs=0.005)


def test_a_short_second_list_gives_wilsons_interval():
    row = drcli.linked(read(lists(81, 999_919, 182))).iloc[0]
    assert (row["low"], row["high"]) == pytest.approx((0.2553, 0.3662), abs=0.004)  # Newcombe (1998), 81 of 263


def test_recall_precision_and_dependence():
    links = 8000 * 0.9 / 0.985
    data = read(lists(links, 80_000 - links, 10_000 - links))
    assert drcli.linked(data)["completeness"][0] == pytest.approx(0.73, abs=0.005)
    assert drcli.linked(data, recall=0.9, precision=0.985)["completeness"][0] == pytest.approx(0.8, abs=0.001)
    table = drcli.linked(read(lists(6000, 2000, 1500)), sensitivity=True)
    assert list(table["deaths_estimated"]) == pytest.approx(list(9500 + 500 * table["dependence"]), abs=1)


def test_strata_are_added_and_small_ones_merged():
    table = lists([2, 600, 3, 90], [3, 200, 1, 10], [4, 300, 2, 10], age=["0-4", "15-44", "5-14", "45+"])
    strata = drcli.linked(read(table), details=True)
    assert list(strata["stratum"]) == ["0-4 + 5-14 + 15-44", "45+"]
    whole = drcli.linked(read(table), codes=True).iloc[0]
    assert whole["deaths_estimated"] == pytest.approx(810 * 912 / 606 - 1 + 101 * 101 / 91 - 1)
    assert "strata-merged" in whole["codes"]


def test_linked_records_give_what_their_counts_give():
    flags = [("yes", 1)] * 57 + [("yes", 0)] * 52 + [("no", 1)] * 120
    people = pd.DataFrame(flags, columns=["in_register", "in_other"]).assign(location="A", year=2020, name=range(229))
    pd.testing.assert_frame_equal(drcli.linked(read(write(people))), drcli.linked(read(lists(57, 52, 120))))


def test_bad_lists_are_errors_and_the_rest_runs():
    write(lists([0, 50, 50, 3], [40, -1, 10, 9], [30, 5, 5, 1], location=list("ABCD")))
    done = cli("linked", "table.csv", code=3)
    assert "line 2" in done.stderr and "line 3" in done.stderr
    assert list(csv_of(done.stdout)["status"]) == ["skipped", "skipped", "ok", "warning"]
    verdicts = csv_of(cli("verdicts", "table.csv", code=3).stdout).set_index("location")
    assert (verdicts.loc["C", "source"], verdicts.loc["D", "verdict"]) == ("linked", "uncertain")


@pytest.mark.parametrize("stray", [(2019, 2020, 1), (2018, 2091, 1), (2020, 2020, 30)])
def test_a_few_later_registrations_do_not_erase_the_allowance(stray):
    table = pd.concat(
        [
            TRIANGLE.query("year < 2019"),
            pd.DataFrame([(2019, 2019, 1600, "A", "f"), (*stray, "A", "f")], columns=TRIANGLE.columns),
        ]
    )
    data = read(table)
    assert list(drcli.delays(data)["deaths_eventual"]) == pytest.approx([1000, 2000, 2000])
    assert [problem.codes for problem in data.problems] == [("last-registrations-few",)]


def test_registrations_that_run_on_after_the_last_year_of_deaths_count():
    later = pd.DataFrame(
        [(2018, 2020, 80, "A", "f"), (2019, 2019, 1200, "A", "f"), (2019, 2020, 320, "A", "f")],
        columns=TRIANGLE.columns,
    )
    assert list(drcli.delays(read(pd.concat([TRIANGLE, later])))["deaths_registered"]) == [1000, 2000, 1920]


def test_subtotals_among_strata_are_not_counted_twice():
    parts = lists([30, 20, 900], [20, 10, 100], [60, 10, 90], age=["0-4", "5-14", "15+"])
    sums = lists([50, 950], [30, 130], [70, 160], age=["0-14", "0+"])
    pd.testing.assert_frame_equal(drcli.linked(read(pd.concat([parts, sums]))), drcli.linked(read(parts)))
    areas = lists([30, 20, 50], [20, 10, 30], [60, 10, 70], milieu=["Town", "Country", "Town and country"])
    assert list(drcli.linked(read(areas))["deaths_registered"]) == [80]


def test_lists_of_children_alone_decide_nothing():
    assert list(drcli.verdicts(read(lists(200, 300, 800, age="0-4")))["verdict"]) == ["uncertain"]
