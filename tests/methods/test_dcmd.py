import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import drcli
from drcli.methods.dcmd.census_methods import adjust_for_heaping

from ..support import assert_explained, brazil, messages, read, reference, stable

INPUTS = {"m": (0.028, 0.23), "f": (0.022, 0.11)}


def with_mortality():
    table = brazil().assign(date2=2010.71)
    return table.assign(q5_0=[INPUTS[s][0] for s in table["sex"]], q45_15=[INPUTS[s][1] for s in table["sex"]])


def probabilities(table):
    lx = table.set_index("age")["lx"]
    return [1 - lx[end] / lx[start] for start, end in ((0, 5), (15, 60), (60, 75))]


@pytest.mark.parametrize(
    ("sex", "q", "k", "expectancies"),
    [
        ("f", [0.24747, 0.22919, 0.29817, 0.25828], -0.2130, [75.40, 20.93]),
        ("m", [0.33885, 0.32741, 0.47658, 0.38095], 0.7044, [68.60, 18.16]),
    ],
)
def test_brazil_check_values(sex, q, k, expectancies):
    data = read(with_mortality(), sex=sex)
    row = drcli.dcmd(data).iloc[0]
    assert list(row[["q15_60_variable_r", "q15_60_survival", "q15_60_model", "q15_60"]]) == pytest.approx(q, abs=6e-6)
    assert list(row[["e0", "e60"]]) == pytest.approx(expectancies, abs=0.006)
    assert drcli.dcmd(data, details=True)["k"][0] == pytest.approx(k, abs=6e-5)
    assert probabilities(drcli.dcmd(data, life_tables=True)) == pytest.approx([*INPUTS[sex], row["q15_60"]], abs=1e-9)


@pytest.mark.parametrize(("sex", "e0", "e60_two", "e60_three"), [("f", 0.70, 0.92, 0.28), ("m", 0.58, 0.89, 0.18)])
def test_errors_on_the_human_mortality_database(sex, e0, e60_two, e60_three):
    known = pd.read_csv(reference("hmd_life_table_indicators.csv")).query("sex == @sex")

    def error(columns, age):
        tables = drcli.lifetable(read(known[["location", "period", "sex", *columns]]))
        return np.sqrt(np.mean((tables.loc[tables["age"] == age, "ex"].to_numpy() - known[f"e{age}"]) ** 2))

    errors = [error(["q5_0", "q45_15"], 0), error(["q5_0", "q45_15"], 60), error(["q5_0", "q45_15", "q15_60"], 60)]
    assert errors == pytest.approx([e0, e60_two, e60_three], abs=0.005)


@given(st.sampled_from("mfb"), st.floats(0.004, 0.25), st.floats(0.6, 1.7), st.floats(0.7, 1.4))
def test_life_tables_are_coherent_and_give_their_inputs_back(sex, q5_0, adult, old):
    q45_15 = 1 - (1 - probabilities(drcli.lifetable(sex=sex, q5_0=q5_0))[1]) ** adult
    q15_60 = 1 - (1 - probabilities(drcli.lifetable(sex=sex, q5_0=q5_0, q45_15=q45_15))[2]) ** old
    table = drcli.lifetable(sex=sex, q5_0=q5_0, q45_15=q45_15, q15_60=q15_60)
    assert list(table["age"]) == [0, 1, *range(5, 111, 5)]
    assert table["qx"].between(0, 1).all()
    assert (np.diff(table["lx"]) < 0).all()
    assert table["dx"].sum() == pytest.approx(table["lx"][0])
    assert list(table["mx"]) == pytest.approx(list(table["dx"] / table["Lx"]))
    assert list(table["ex"]) == pytest.approx(list(table["Lx"][::-1].cumsum()[::-1] / table["lx"]))
    assert probabilities(table) == pytest.approx([q5_0, q45_15, q15_60], abs=1e-9)


def test_inputs_beyond_the_model_are_reported():
    assert "outside the model's reach" in drcli.lifetable(sex="f", q5_0=0.4, q45_15=0.001)["notes"][0]
    assert "beyond 4" in drcli.lifetable(sex="f", q5_0=0.01, q45_15=0.4)["notes"][0]
    with pytest.raises(drcli.SettingsError, match="per 1,000"):
        drcli.lifetable(sex="f", q5_0=30)


@given(st.floats(0.7, 0.95), st.floats(0.001, 0.12))
def test_the_heaping_adjustment_lands_on_the_model_line(s60, excess):
    s65 = -0.29 + 1.27 * s60 + excess
    adjusted, heaped = adjust_for_heaping(np.array([[1, s60, s60 * s65]]) * 1e5)
    l60, l65, l70 = adjusted[0]
    assert heaped[0]
    assert l70 / l65 == pytest.approx(-0.29 + 1.27 * l65 / l60, abs=1e-12)


def test_a_point_below_the_line_moves_half_way_to_it():
    adjusted, heaped = adjust_for_heaping(np.array([[100, 85, 85 * 0.75]]))
    l60, l65, l70 = adjusted[0]
    assert not heaped[0]
    assert l70 / l65 + 0.29 - 1.27 * l65 / l60 == pytest.approx((0.75 + 0.29 - 1.27 * 0.85) / 2, rel=0.02)


@given(st.floats(0.5, 1.2), st.sampled_from(["linear", "gompertz"]))
def test_an_equal_undercount_changes_nothing(coverage, closure):
    table = with_mortality()
    fewer = table.assign(pop1=table["pop1"] * coverage, pop2=table["pop2"] * coverage)
    closed_early, expected = (drcli.dcmd(periods, closure=closure)["q15_60"] for periods in (fewer, table))
    assert list(closed_early) == pytest.approx(list(expected), rel=1e-7)


@pytest.mark.parametrize("closure", ["linear", "gompertz"])
@pytest.mark.parametrize("censuses", [(1990.5, 2000.5, 2010.5), (2000.5, 2005.5, 2010.5)])
def test_census_components_find_the_simulated_truth(censuses, closure):
    study = drcli.simulate(places=20, censuses=censuses)
    result = drcli.dcmd(study.censuses, closure=closure)
    for name in ("q15_60_variable_r", "q15_60_survival"):
        assert (result[name] / study.truth["q15_60"] - 1).abs().median() < 0.03


def test_without_child_and_adult_mortality_the_census_components_serve():
    row = drcli.dcmd(brazil(), weights=[3, 1, 4]).iloc[0]
    assert row["q15_60"] == pytest.approx(0.75 * row["q15_60_variable_r"] + 0.25 * row["q15_60_survival"])
    assert "only the two census components" in row["notes"]


def test_a_mortality_table_is_interpolated_to_the_midpoint():
    table = pd.DataFrame({"location": "Simulated", "sex": "f", "period": ["1995-1999", "2005-2009"]})
    table = table.assign(q5_0=[0.08, 0.04], q45_15=[0.24, 0.20])
    row = drcli.dcmd([stable(), table], details=True).iloc[0]
    assert (row["q5_0"], row["q45_15"]) == pytest.approx((0.05, 0.21))


def test_values_per_thousand_get_a_message_not_a_result():
    table = pd.DataFrame({"location": ["Simulated"], "sex": "f", "year": 2005, "q5_0": 22, "q45_15": 110})
    assert "per 1,000" in messages(stable(), table)
    assert list(drcli.dcmd(read(stable(), table))["status"]) == ["skipped"]


def test_pairs_that_cannot_serve_are_skipped():
    assert "grew" in drcli.dcmd(stable(k1=0.6))["notes"][0]
    assert "closed age groups" in drcli.dcmd(stable(open_age=70))["notes"][0]


def test_single_years_follow_a_steady_trend_and_stop_at_the_censuses():
    levels = {1980: 1.21, 1990: 1.1, 2000: 1.0}
    table = pd.concat([stable(level=level).assign(date1=year, date2=year + 10) for year, level in levels.items()])
    periods, annual = drcli.dcmd(table), drcli.dcmd(table, annual=True)
    slope, intercept = np.polyfit(periods["date1"] + 5, np.log(-np.log1p(-periods["q15_60"])), 1)
    expected = -np.expm1(-np.exp(intercept + slope * np.minimum(annual["year"].astype(float) + 0.5, 2010)))
    assert list(annual["year"]) == list(range(1980, 2011))
    assert list(annual["q15_60"]) == pytest.approx(list(expected), abs=0.001)
    assert drcli.dcmd(stable(), annual=True)["q15_60"].nunique() == 1


def test_summary_is_the_distance_from_the_two_input_model():
    row = drcli.dcmd(with_mortality(), summary=True).iloc[-1]
    assert row["rmsd_q15_60"] == pytest.approx(np.hypot(0.29817 - 0.25828, 0.47658 - 0.38095) / np.sqrt(2), abs=2e-5)


def test_brazilian_states():
    result = drcli.dcmd(read(reference("brazil_states/filelist.txt")))
    assert len(result) == 27 * 2 * 3
    assert_explained(result, "q15_60")
