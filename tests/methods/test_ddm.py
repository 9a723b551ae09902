import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import drcli
from drcli.lifetables import coale_demeny
from drcli.methods.ddm.balance import cohort_conversion
from drcli.methods.ddm.seg import Generations

from ..support import BRAZIL, DATA, assert_explained, brazil, read, reference, stable

ALL = ["ggb", "seg", "ggbseg", "seg-delta", "trussell-menken", "preston-hill", "brass-survival", "bgb"]
DEATHS = ["deaths10first", "deaths10last"]


def by_method(table, **options):
    return drcli.ddm(table, **{"method": "all"} | options).set_index("method")


def test_un2019_gives_table_3():
    result = drcli.ddm(DATA / "brazil_2000_2010_ddm.csv", preset="un2019")
    assert list(100 * result["completeness"]) == pytest.approx([99.7, 101.5, 95.8, 100.1, 98.7, 95.1], abs=0.1)
    assert list(zip(result["age_lower"], result["age_upper"], strict=True)) == [(25, 70)] * 3 + [(20, 60)] * 3
    assert result["notes"].str.contains("un2019").all()


def test_south_africa(monkeypatch):
    """The SEG check values were computed with DDM 1.0's Coale-Demeny table."""
    monkeypatch.setattr(Generations, "TABLE", coale_demeny.WEST_OF_DDM_1_0)
    ages = {"ggb": "5-80"} | dict.fromkeys(["seg", "ggbseg", "seg-delta"], "25-60")
    result = by_method(reference("south_africa_2001_2007.csv"), ages=ages)
    assert list(result["completeness"][:4]) == pytest.approx([0.9173, 1.0268, 0.9242, 0.9494], abs=0.001)
    assert result.loc["ggb", "census_ratio"] == pytest.approx(0.9753, abs=0.001)
    assert list(result.loc[["ggb", "ggbseg"], "completeness_census2"]) == pytest.approx([0.9059, 0.9127], abs=0.001)
    row = result.loc["seg-delta"]
    assert np.log(row["census_ratio"]) / (row["date2"] - row["date1"]) == pytest.approx(-0.00344, abs=1e-5)


@pytest.mark.parametrize(("line", "slope"), [("rma", 1.0900), ("ols", 1.0887), ("tls", 1.0901), ("tukey", 1.082)])
def test_south_africa_lines(line, slope):
    result = drcli.ddm(reference("south_africa_2001_2007.csv"), method="ggb", ages="5-80", line=line)
    assert result["slope"][0] == pytest.approx(slope, abs=0.003 if line == "tukey" else 0.001)


def mesoregions(expected, **options):
    result = drcli.ddm(reference("brazil_mesoregions_2000_2010.txt"), deaths="annual", **options)
    theirs = pd.read_csv(reference(f"expected/{expected}"), dtype={"location": str}).set_index(["location", "sex"])
    assert len(theirs) == 274
    return {m: rows.set_index(["location", "sex"]).loc[theirs.index] for m, rows in result.groupby("method")}, theirs


def test_mesoregions_match_ddm_1_0():
    ours, theirs = mesoregions("mesoregions_ddm_1.0.csv", preset="un2019")
    assert list(ours["ggb"]["age_lower"]) == list(theirs["lower"])
    assert list(ours["ggb"]["age_upper"]) == list(theirs["upper"])
    for method, tolerance in (("ggb", 1e-6), ("seg", 0.002), ("ggbseg", 0.002)):
        assert list(ours[method]["completeness"]) == pytest.approx(list(theirs[method]), abs=tolerance)


def test_mesoregions_match_ddmethods():
    ages = {"ggb": "5-70", "seg": "45-75", "ggbseg": "45-75"}
    ours, theirs = mesoregions("mesoregions_ddmethods.csv", ages=ages, seg_compare="exact_age")
    assert list(ours["ggb"]["slope"]) == pytest.approx(list(theirs["slope"]), abs=1e-6)
    for method, column in (("seg", "completeness"), ("ggbseg", "completeness_census2")):
        gap = (ours[method][column] - theirs[method]).abs().to_numpy()
        assert gap.max() < 0.0003


@pytest.mark.parametrize(
    ("name", "series"),
    [
        ("mozambique_1997_2007.csv", 2),
        ("ecuador_provinces_2001_2010.csv", 46),
        ("brazil_mesoregions_2000_2010.txt", 274),
    ],
)
def test_other_peoples_files_run_as_they_are(name, series):
    data = read(reference(name))
    result = drcli.ddm(data, method="all")
    assert not data.rejected
    assert len(result) == 8 * series
    assert_explained(result, "completeness")


def test_thai_lines_of_trussell_and_menken():
    completeness, ratio = cohort_conversion("trussell-menken", 0.0583, 1.3190)
    assert (1 / ratio, completeness / np.sqrt(ratio)) == pytest.approx((0.9417, 0.714), abs=5e-4)
    completeness, ratio = cohort_conversion("preston-hill", 0.0612, 1.4017)
    assert (ratio, completeness / np.sqrt(ratio)) == pytest.approx((1.0612, 0.713), abs=5e-4)


@pytest.mark.parametrize("growth", [0, 0.02])
@pytest.mark.parametrize("years", [5, 10])
def test_every_method_recovers_planted_completeness(growth, years):
    result = by_method(stable(growth, years, completeness=0.7))
    assert list(result.index) == ALL
    # Five-year groups cost up to 2%: the geometric means behind birthdays are not exact.
    assert list(result["completeness"]) == pytest.approx([0.7] * 8, rel=0.02)


@pytest.mark.parametrize("years", [5, 10, 12])
def test_a_coverage_change_is_found_and_defeats_plain_seg(years):
    result = by_method(stable(0.01, years, completeness=0.7, k1=0.92, k2=0.98))
    truth, robust = 0.7 / np.sqrt(0.92 * 0.98), result.drop(["seg", "bgb", "brass-survival"])
    assert list(robust["completeness"]) == pytest.approx([truth] * 5, rel=0.02)
    # Grouped ages leave a small ratio even between equal censuses. The planted change comes on top of it.
    equal = by_method(stable(0.01, years, completeness=0.7)).loc[robust.index, "census_ratio"]
    assert list(robust["census_ratio"] / equal) == pytest.approx([0.92 / 0.98] * 5, abs=0.001)
    assert list(robust["completeness_census1"]) == pytest.approx([0.7 / 0.92] * 5, rel=0.02)
    assert robust["notes"].str.contains("change in census coverage").all()
    assert result.loc["seg", "completeness"] > 1.05 * truth


def test_the_two_exact_cohort_lines_are_exact_and_brass_is_not():
    equal, unequal = by_method(stable(completeness=0.7)), by_method(stable(completeness=0.7, k1=0.7, k2=1 / 0.7))
    drift = (unequal["completeness"] / equal["completeness"] - 1).abs()
    assert drift[["trussell-menken", "preston-hill"]].max() < 1e-9
    assert drift["brass-survival"] > 0.01


def test_known_migrants_are_allowed_for():
    table = stable(0.01, completeness=0.8, migration=-0.015)
    assert list(by_method(table)["completeness"]) == pytest.approx([0.8] * 8, rel=0.02)
    assert by_method(table.drop(columns="migrants_total"), ages="15-55").loc["seg", "completeness"] < 0.75


@given(st.floats(0.3, 3))
def test_scaling_deaths_scales_the_results(factor):
    table = brazil()
    scaled = table.assign(**{name: table[name] * factor for name in DEATHS})
    expected = factor * drcli.ddm(table, method="all", open_expectancy=5)["completeness"]
    completeness = drcli.ddm(scaled, method="all", open_expectancy=5)["completeness"]
    assert list(completeness) == pytest.approx(list(expected), rel=1e-7)


@given(st.floats(0.01, 1000), st.sampled_from([None, "auto"]))
def test_scaling_all_counts_changes_nothing(factor, ages):
    table = brazil()
    scaled = table.assign(**{name: table[name] * factor for name in ("pop1", "pop2", *DEATHS)})
    of_scaled, expected = (
        drcli.ddm(periods, method=ALL[:3] + ALL[4:], ages=ages)["completeness"] for periods in (scaled, table)
    )
    assert list(of_scaled) == pytest.approx(list(expected), rel=1e-7)


def test_automatic_range_has_the_smallest_residual():
    def residual(ages):
        rows = drcli.ddm(data, method="ggb", ages=ages, details=True).query("used")
        return np.sqrt(((rows["y"] - rows["fitted"]) ** 2).mean())

    data = read(BRAZIL, sex="m")
    ranges = [f"{a}-{b}" for a in range(15, 45, 5) for b in range(a + 35, 80, 5)]
    best, tried = drcli.ddm(data, method="ggb", ages="auto"), drcli.ddm(data, method="ggb", sensitivity=True)
    assert f"{best['age_lower'][0]}-{best['age_upper'][0]}" == min(ranges, key=residual)
    assert [f"{a}-{b}" for a, b in zip(tried["age_lower"], tried["age_upper"], strict=True)] == ranges


def test_overrides_apply_to_their_place_and_flags_beat_them():
    table = pd.concat([brazil(), brazil().assign(location="Other")])
    config = {"ddm": {"overrides": {"Other": {"ages": "15-55", "f": {"ages": {"ggb": "20-60"}}}}}}
    assert list(drcli.ddm(table, method="ggb", config=config)["age_lower"]) == [40, 40, 15, 20]
    assert set(drcli.ddm(table, method="ggb", config=config, ages="25-65")["age_lower"]) == {25}


def test_a_longer_open_expectancy_raises_seg_in_a_growing_population():
    low, high = (drcli.ddm(BRAZIL, method="seg", open_expectancy=e)["completeness"] for e in (4, 8))
    assert (high > low).all()


def test_a_low_open_age_shortens_the_range_or_skips():
    result = by_method(stable(open_age=65))
    assert (result.loc["seg", "age_upper"], result.loc["ggb", "age_upper"]) == (60, 60)
    assert "shortened" in result.loc["seg", "notes"]
    assert by_method(stable(open_age=55)).loc["seg", "status"] == "skipped"


def test_implausible_results_warn():
    assert by_method(stable(completeness=1.6))["notes"].str.contains("implausibly high").all()
    table = stable()
    table.loc[table["age"] == 55, ["pop1", "pop2"]] *= 1.5
    assert "poor fit" in by_method(table).loc["ggb", "notes"]


def test_summary_splits_by_migration():
    planted = {"out": (0.6, -0.01), "none": (0.7, 1e-6), "in": (0.8, 0.01), "in too": (0.9, 0.01)}
    table = pd.concat([stable(completeness=c, migration=m).assign(location=name) for name, (c, m) in planted.items()])
    result = drcli.ddm(table, method="ggb", summary=True)
    assert set(result["ages"]) == {"15-55", "5-65", "40-80"}
    rows = result[result["ages"] == "15-55"].set_index("migration")
    assert dict(rows["n"]) == {"all": 4, "net emigration": 1, "little migration": 1, "net immigration": 2}
    assert list(rows["mean"]) == pytest.approx([0.75, 0.6, 0.7, 0.85], abs=0.01)
    assert rows.loc["all", "sd"] == pytest.approx(np.std([0.6, 0.7, 0.8, 0.9], ddof=1), abs=0.005)
