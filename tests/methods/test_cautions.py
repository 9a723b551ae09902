"""What widens an interval, and which notes are warnings. All data are simulated."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import drcli
from drcli.data.notes import OK, WARNING, Notes
from drcli.data.verdicts import VERDICTS
from drcli.messages import estimate_notes, input_notes, method_notes, phrases
from drcli.methods.estimate.additions import widened_error
from drcli.methods.estimate.cautions import note_width
from drcli.methods.estimate.censuses import as_estimated
from drcli.methods.estimate.estimator import recommended
from drcli.methods.estimate.pooling import note_own_figures
from drcli.methods.estimate.recommended import Recommended
from drcli.methods.estimate.regression import Slopes
from drcli.methods.verdict_rule import judge
from drcli.settings.options import Estimate

from ..support import DATA, read, stable


def error_of(rows):
    return np.log(rows["high"] / rows["low"]) / 2 / 1.96


def has(rows, code):
    return [code in codes.split() for codes in rows["codes"]]


@pytest.mark.parametrize(
    ("note", "added"),
    [
        (estimate_notes.CENSUS_SUSPECT(year=2000), 0.15),
        (estimate_notes.SHARES_SUSPECT_CENSUS(year=2000), 0.15),
        (input_notes.CENSUSES_DIFFER(cause=phrases.PARTIAL_COUNT), 0.15),
        (input_notes.DECADES_SPLIT(what=phrases.PEOPLE), 0.03),
        (input_notes.DECADES_SPLIT(what=phrases.DEATHS), 0.006),
        (input_notes.TOO_MANY_OLD(year=2000, share=0.1), 0.07),
        (input_notes.SUM_LEAVES_OUT(names="A", share=0.1), 0.02),
        (input_notes.SUM_FILLED_IN(names="A", share=0.4), 0.02),
        (estimate_notes.POOLED, 0),
    ],
)
def test_each_cause_adds_the_error_that_the_manual_gives(note, added):
    figures = Recommended(np.array([0.8]), np.array([0.02]), Notes.blank(1))
    figures.notes.add(True, note)
    assert widened_error(read(stable()).periods, figures) == pytest.approx(np.linalg.norm([0.02, 0.009, added]))


@pytest.mark.parametrize(("years", "added"), [(5, [0.009 * 2**0.5]), (20, [0.009, 0.015])])
def test_short_and_long_periods(years, added):
    figures = Recommended(np.array([0.8]), np.array([0.02]), Notes.blank(1))
    periods = read(stable(years=years)).periods
    assert widened_error(periods, figures) == pytest.approx(np.linalg.norm([0.02, *added]))
    with_gap = replace(periods, values=periods.values | {"gap_error": np.array([0.01])})
    assert widened_error(with_gap, figures) == pytest.approx(np.linalg.norm([0.02, *added]) + 0.01)


def test_migration_in_middle_age_widens_it():
    figures = Recommended(np.array([0.8]), np.array([0.02]), Notes.blank(1), migration=np.array([0.5]))
    assert widened_error(read(stable()).periods, figures) == pytest.approx(np.linalg.norm([0.02, 0.009, 0.06]))
    tables = (stable(0.01, migration=rate).drop(columns="migrants_total", errors="ignore") for rate in (0, 0.03))
    closed, open_ = (recommended(read(table), Estimate()).migration[0] for table in tables)
    assert closed < 0.01 and open_ > 5 * closed


def test_a_doubted_census_widens_the_published_interval():
    folder = DATA / "trials" / "bad-middle-census"
    rows = drcli.estimate(read(folder / "censuses.csv", folder / "deaths.csv")).query("date1 > 2000")
    assert (error_of(rows) > 0.15).all()


def test_a_change_in_heaping_widens_it():
    """Ages are rounded within their five-year groups, so only the single ages tell the two studies apart."""
    study = drcli.simulate(censuses=(2000.5, 2010.5))
    grouped = study.censuses.assign(age=study.censuses["age"].replace(1, 0))
    grouped = grouped.groupby(["location", "sex", "date", "age"], as_index=False)["population"].sum()

    def estimated(share_rounded):
        closed, rounded = grouped[grouped["age"] < 85], share_rounded * (grouped["date"] < 2001)
        single = [
            closed.assign(
                age=closed["age"] + step, population=closed["population"] * ((1 - rounded) / 5 + rounded * (step == 0))
            )
            for step in range(5)
        ]
        return drcli.estimate(read(pd.concat([*single, grouped[grouped["age"] == 85]]), study.deaths), codes=True)

    even, heaped = estimated(0), estimated(0.3)
    assert (has(even, "heaping-differs"), has(heaped, "heaping-differs")) == ([False] * 2, [True] * 2)
    assert list(np.sqrt(error_of(heaped) ** 2 - error_of(even) ** 2)) == pytest.approx([0.3 * 0.3] * 2, rel=0.15)


def test_young_adults_who_are_registered_unlike_the_old_widen_it():
    study = drcli.simulate(censuses=(2000.5, 2010.5), completeness=0.6, completeness_by_age=-0.15)
    blind, told = (drcli.estimate(read(study.censuses, study.deaths, *more)) for more in ([], [study.mortality]))
    assert (error_of(told) > error_of(blind) + 0.005).all()


@pytest.mark.parametrize(
    ("half_width", "expected"), [(0.14, ((), 0)), (0.16, (("too-wide",), 0)), (0.41, (("too-wide",), 1))]
)
def test_a_wide_interval_is_a_remark_unless_it_is_extreme(half_width, expected):
    notes = Notes.blank(1)
    note_width(notes, np.arcsinh([half_width]) / 1.96)
    assert (notes.lists[0].codes, notes.level[0]) == expected


def test_methods_that_disagree_a_little_are_a_remark():
    row = drcli.estimate(read(stable(0.01, completeness=0.7, k1=0.88)), codes=True).iloc[0]
    assert ("methods-disagree" in row["codes"], row["status"]) == (True, "ok")


def test_a_note_stands_once_and_at_its_gravest():
    mild, extreme = Notes.blank(1), Notes.blank(1)
    mild.add(True, estimate_notes.TOO_WIDE)
    extreme.add(True, estimate_notes.TOO_WIDE.extreme)
    assert mild.merged(extreme).lists[0].messages == (estimate_notes.TOO_WIDE.extreme,)


def test_a_pooled_figure_is_judged_as_pooled():
    study = drcli.simulate(
        districts=True, places=40, population=1e6, censuses=(2000.5, 2010.5), noise=True, completeness_spread=0.03
    )
    alone, pooled = (
        drcli.estimate(read(study.periods.drop(columns="migrants_total")), pool=pool, codes=True)
        for pool in (False, True)
    )
    narrowed = np.array(has(alone, "too-wide")) & (np.sinh(1.96 * error_of(pooled)) < 0.15)
    assert narrowed.sum() >= 5
    assert all(has(pooled[narrowed], "before-pooling"))
    assert set(pooled.loc[narrowed, "status"]) == {"ok"}


@pytest.mark.parametrize(
    ("high", "doubts", "expected"), [(0.39, 1, "below"), (0.41, 1, "uncertain"), (0.39, 2, "uncertain")]
)
def test_a_verdict_stands_beyond_the_reach_of_a_faulty_census(high, doubts, expected):
    notes = Notes.blank(1)
    for year in (2000, 2010)[:doubts]:
        notes.add(True, input_notes.OPEN_GROUP_IMPOSSIBLE(year=year, age=85))
    assert VERDICTS[judge(*np.array([[0.35], [0.3], [high]]), notes, 0.8)[0]] == expected


@pytest.mark.parametrize(
    ("womens_mortality", "womens_share", "warned"), [(0.6, 0.6, False), (1, 0.9, False), (1, 0.6, True)]
)
def test_the_sexes_are_doubted_only_where_the_correction_makes_them_die_alike(womens_mortality, womens_share, warned):
    men, women = stable(completeness=0.9).assign(sex="m"), stable(completeness=womens_share, level=womens_mortality)
    assert has(drcli.estimate(read(men, women), codes=True), "sexes-die-alike") == [warned] * 2


@pytest.mark.parametrize(
    ("of_capital", "total", "warned"), [(1.6, "Land", True), (1, "Land", False), (9, "Land", False), (1.6, None, False)]
)
def test_a_district_with_too_many_deaths_casts_doubt_on_the_others_of_its_sum(of_capital, total, warned):
    levels = {"Capital": of_capital, "Near": 0.7, "Far": 0.72, "Poor": 0.3}
    table = pd.concat(stable(completeness=level).assign(location=name) for name, level in levels.items())
    rows = drcli.verdicts(read(table, total=total), codes=True).query("sex == 'f'").set_index("location")
    assert has(rows.loc[["Near", "Poor"]], "deaths-may-be-elsewhere") == [warned] * 2
    assert list(rows.loc[["Near", "Poor"], "verdict"]) == ["uncertain" if warned else "below", "below"]


@pytest.mark.parametrize("census", [2000.5, 2010.5, None])
def test_too_many_old_people_in_one_census_name_it_and_widen_its_years(census):
    study = drcli.simulate(censuses=(2000.5, 2010.5), completeness_trend=0.02 * (census is None), completeness=0.75)
    is_raised = (study.censuses["date"] == census) & (study.censuses["age"] >= 80)
    faulty = study.censuses.assign(population=study.censuses["population"] * np.where(is_raised, 1.6, 1))
    rows = drcli.annual(read(faulty, study.deaths), codes=True)
    period = drcli.estimate(read(drcli.prepare(read(faulty, study.deaths))), codes=True)
    assert set(has(rows, "too-many-old") + has(period, "too-many-old")) == {census is not None}
    if census:
        assert rows["notes"].str.contains(f"census of {int(census)} seems").all()
        assert rows["low"].le(0.75).all() and rows["high"].ge(0.75).all()


@pytest.mark.parametrize(("country", "warned"), [("Chipre", True), ("Georgia", True), ("Malta", False)])
def test_a_country_whose_register_serves_a_part_of_the_uns_territory(country, warned):
    totals = pd.DataFrame([{"location": country, "sex": "b", "year": 2015, "registered_deaths": 3000}])
    assert has(drcli.annual(read(totals, un=True), codes=True), "un-territory-differs") == [warned]


def pool_of(levels, **faults):
    """Districts of unlike growth, so that none is taken for a sum or a copy of another."""
    tables = [stable(0.003 * number, completeness=level, open_age=85, **faults) for number, level in enumerate(levels)]
    return pd.concat([table.assign(location=f"D{number}") for number, table in enumerate(tables)], ignore_index=True)


def test_every_pooled_interval_holds_the_error_of_the_sum():
    rows = drcli.estimate(read(pool_of([0.8] * 12, k1=0.95), total="Land"), pool=True)
    assert (error_of(rows[:-1]) >= error_of(rows).iloc[-1]).all()


def test_pooling_takes_out_the_errors_that_the_districts_share():
    """The same wrong count in every district tells the pool nothing about any one of them."""
    table = pool_of([0.6, 0.7, 0.8, 0.9] * 3)
    table.loc[table["age"] == 40, "pop2"] *= 1.15
    rows = drcli.estimate(read(table, total="Land"), pool=True)
    own_error = np.sqrt(error_of(rows[:-1]) ** 2 - error_of(rows).iloc[-1] ** 2)
    assert own_error.max() < error_of(drcli.estimate(read(table))).min() / 2


def test_a_district_whose_own_figure_is_impossible_stays_unjudged_in_the_pool():
    own, pooled = Recommended(np.array([1.5]), np.array([0.1]), Notes.blank(1)), Notes.blank(1)
    own.notes.add(True, method_notes.IMPLAUSIBLY_HIGH)
    note_own_figures(Recommended(np.array([1.1]), np.array([0.05]), pooled), own)
    assert pooled.has(method_notes.IMPLAUSIBLY_HIGH).all()


@pytest.mark.parametrize(("pooled_figure", "level"), [(0.7, OK), (0.9, WARNING)])
def test_a_pooled_figure_outside_its_own_interval_is_a_warning(pooled_figure, level):
    own, pooled = Recommended(np.array([0.6]), np.array([0.1]), Notes.blank(1)), Notes.blank(1)
    note_own_figures(Recommended(np.array([pooled_figure]), np.array([0.05]), pooled), own)
    assert (pooled.lists[0].codes, pooled.level[0]) == (("before-pooling", "too-wide"), level)


def test_kinds_that_disagree_widen_the_interval():
    """Two equally likely slopes of 1 and 1.5, each exact, have a mean of 1.25 and a standard deviation of 0.25."""
    slopes = Slopes(np.array([[1, 1.5]]), np.zeros((1, 2)), np.zeros((1, 2)))
    assert np.ravel(slopes.averaged(np.array([0.5, 0.5]))) == pytest.approx([1 / 1.25, 0.25 / 1.25])


def test_a_year_with_few_deaths_carries_their_chance():
    study = drcli.simulate(censuses=(2000.5, 2010.5), population=20_000)
    data = read(study.censuses, study.deaths)
    year = drcli.annual(data).query("year == 2005").reset_index()
    added = np.sqrt(error_of(year) ** 2 - error_of(drcli.estimate(data)) ** 2)
    assert list(added) == pytest.approx(list(np.sqrt(0.018**2 + 1 / year["deaths_registered"])), rel=1e-3)


def test_the_childrens_figure_carries_the_doubts_of_the_5q0_and_the_census():
    study = drcli.simulate(censuses=(2000.5, 2010.5), population=1e8)
    rows = drcli.annual(read(study.censuses, study.deaths, study.mortality), all_ages=True)
    assert list(error_of(rows.query("source == 'under-5' and year == 2005"))) == pytest.approx(
        [np.hypot(0.09, 0.07)] * 2, rel=0.01
    )


def test_an_impossible_open_group_is_replaced():
    table = stable(0.01, completeness=0.7, open_age=85)
    table.loc[table["age"] == 85, "pop1"] *= 30
    periods = read(table).periods
    mended = as_estimated(periods).values["pop1"][0, -1]
    assert mended == pytest.approx(periods.values["pop1"][0, -1] / 30, rel=0.01)
