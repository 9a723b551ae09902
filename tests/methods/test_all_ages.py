"""The UN's figures, children, and all ages."""

import gzip
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import drcli
from benchmarks import registration
from drcli.data.un import FOLDER
from drcli.methods.annual.children import share_of_children, under_5_probability
from drcli.methods.annual.un import margin
from scripts import make_un_tables

from ..support import BRAZIL, CENSUSES, DEATHS, SAMPLES, brazil, cli, csv_of, read, reference, write

COAST = SAMPLES / "coast.txt"


def totals(names, deaths=200_000, year=2019):
    return pd.DataFrame({"location": names, "year": year, "registered_deaths": deaths})


def served(*tables, **options):
    """The locations that get the UN's expected deaths."""
    return set(drcli.annual(read(*tables), un=True, **options).query("source == 'un-wpp'")["location"])


def test_check_values_for_children():
    infant_rate, child_rate, years = np.array([0.04]), np.array([0.004]), (0.15, 1.5)
    whole = under_5_probability(infant_rate, child_rate, *years)
    registered = under_5_probability(0.6 * infant_rate, 0.6 * child_rate, *years)
    assert [*whole, *registered] == pytest.approx([0.053913, 0.032838], abs=5e-7)
    assert registered / whole == pytest.approx(0.6091, abs=5e-5)
    assert share_of_children(0.6 * infant_rate, 0.6 * child_rate, *years, whole) == pytest.approx(0.6)


def test_check_values_for_the_uns_totals():
    table = drcli.annual(read(totals(["Kenya", "Botswana"], [205_731, 13_924], [2023, 2022])), un=True)
    assert list(table["completeness"]) == pytest.approx([0.516, 0.980], abs=5e-4)


def test_one_row_gives_a_report():
    write("country,year,deaths\nQuénia,2025,205731\n")
    cli("run", "table.csv", "--un", "--language", "pt")
    verdict = pd.read_csv("results/verdicts.csv").iloc[0]
    assert (verdict["source"], verdict["verdict"]) == ("un-wpp", "below")
    assert "projeção" in Path("results/report.html").read_text(encoding="utf-8")
    assert "un-would-help" in cli("check", "table.csv", "--codes").stdout


def test_dcmd_gives_life_expectancy_from_table_b1():
    table = csv_of(cli("dcmd", BRAZIL, "--un", "--codes").stdout)
    assert list(table["e0"]) == pytest.approx([68.2, 75.7], abs=1.5)  # the UN's, for Brazil in 2005
    assert table["codes"].str.contains("borrowed-from-un").all()


def test_the_users_mortality_wins_and_the_estimate_borrows_nothing():
    table = drcli.dcmd(read(brazil().assign(q5_0=0.05)), un=True, details=True)
    assert set(table["q5_0"]) == {0.05}
    assert all("45q15 is the UN's" in notes and "5q0 is" not in notes for notes in table["notes"])
    pd.testing.assert_frame_equal(drcli.estimate(BRAZIL, un=True), drcli.estimate(BRAZIL))


@pytest.mark.parametrize("name", ["lifetable", "classify", "estimate", "annual"])
def test_every_row_that_borrows_says_so(name):
    views = {"classify": {"details": True}, "estimate": {"life_tables": True}}.get(name, {})
    table = getattr(drcli, name)(read(CENSUSES, DEATHS), un=True, **views).query("status != 'skipped'")
    assert len(table) and table["notes"].str.contains("the UN's for Brazil").all()


@pytest.mark.parametrize("names", [["Côte d’Ivoire", "ALEMANIA", "Égypte"], ["KEN", "BW", "404"]])
def test_countries_match_by_name_or_code(names):
    assert served(totals(names)) == set(names)


def test_a_similar_name_is_only_suggested():
    with pytest.warns(drcli.InputWarning, match='"Kenya"'):
        assert not served(totals(["Kenyya"]))
    assert served(totals(["Kenyya"]), country="KE") == {"Kenyya"}
    with pytest.raises(drcli.SettingsError):
        served(totals(["Kenya"]), country="Atlantis")


@pytest.mark.filterwarnings("ignore::drcli.InputWarning")
def test_a_district_never_gets_a_countrys_deaths():
    states = totals(["Niger", "Kano", "Lagos", "Oyo"], [30_000, 50_000, 45_000, 20_000])
    assert not served(states) and not served(states, country="Nigeria")
    assert served(pd.concat([states, totals(["All"], 145_000)]), country="Nigeria") == {"All"}
    assert not served(totals(["México", "Jalisco", "Sonora"], [75_000, 45_000, 17_000]))
    assert not served(totals(["SE", "PA", "SP", "RJ"]))
    a_tenth = pd.read_csv(CENSUSES).eval("population = population // 10")
    assert not served(a_tenth, DEATHS) and not served(a_tenth, DEATHS, country="Brazil")


def test_the_interval_holds_the_other_agencies():
    table = pd.read_csv(reference("expected/karlinsky.csv")).dropna()
    gaps = np.log(table[["expected_gbd", "expected_ghe"]].div(table["expected_wpp"], axis=0)).abs()
    assert 0.93 < gaps.le(margin(table["reg_deaths"] / table["expected_wpp"]), axis=0).to_numpy().mean() < 0.97


def test_the_packages_copy_is_the_published_one():
    tables = make_un_tables.tables(reference("../published"))
    for name in ("totals", "mortality"):
        assert gzip.decompress((FOLDER / f"{name}.csv.gz").read_bytes()).decode() == tables[name].to_csv(
            index=False, lineterminator="\n"
        )


def test_accuracy_with_children_at_half_the_adults_rate():
    reference("thinned_by_year")
    scores = registration.children_at_half()
    assert scores.loc["under-5", "error"] <= 3.5 and scores.loc["all-ages", "error"] <= 2.2
    assert (scores["coverage"] >= 90).all()


def test_a_simulated_truth_by_sex_and_for_both():
    study = drcli.simulate(completeness=0.8, child_completeness=0.4, censuses=(2000.5, 2010.5))
    table = drcli.annual(read(study.censuses, study.deaths, study.mortality), all_ages=True, both_sexes=True)
    rows = table.merge(study.yearly_truth)
    for source, truth in (("under-5", "share_under_5"), ("all-ages", "share_all_ages")):
        of_source = rows[rows["source"] == source]
        assert list(of_source["completeness"]) == pytest.approx(list(of_source[truth]), abs=0.02)
    last = table.query("source == 'all-ages' and year == 2010").set_index("sex")
    counts = last[["deaths_registered", "deaths_expected"]]
    assert list(counts.loc["b"]) == pytest.approx(list(counts.loc["m"] + counts.loc["f"]))
    assert last.loc["b", "completeness"] == pytest.approx(counts.loc["b"].iloc[0] / counts.loc["b"].iloc[1])


def test_the_headline_is_for_all_ages_with_adults_and_children_beside_it():
    study = drcli.run(read(COAST))
    assert set(study.tables["verdicts"]["source"]) == {"all-ages"}
    assert {"delays", "linked"} <= study.tables.keys()
    report = study.report.read_text(encoding="utf-8")
    assert "of deaths at all ages" in report and "children under 5" in report


def test_a_5q0_that_cannot_be_leaves_the_verdict_to_the_adults():
    data = read(brazil().assign(q5_0=0.003))
    assert set(drcli.verdicts(data)["source"]) == {"censuses"}
    assert set(drcli.verdicts(data, sources=True).query("source == 'under-5'")["verdict"]) == {"unjudged"}


@pytest.mark.parametrize(
    ("share", "code", "verdict"),
    [(0.5, "sources-opposed", "uncertain"), (0.84, "sources-disagree", "meets"), (0.96, None, "meets")],
)
def test_sources_that_disagree(share, code, verdict):
    expected = totals(["Brazil"], 1000 * share, 2005).assign(expected_deaths=1000, expected_low=990, expected_high=1010)
    row = drcli.verdicts(read(BRAZIL, expected), codes=True).query("sex == 'b'").iloc[0]
    assert row["verdict"] == verdict
    assert {name for name in row["codes"].split() if name.startswith("sources-")} == {code} - {None}


def test_totals_keep_the_deaths_of_unknown_sex():
    table = totals(["Kenya"] * 3, [100_000, 90_000, 15_731], 2023).assign(sex=["m", "f", "unknown"])
    assert list(drcli.annual(read(table), un=True)["deaths_registered"]) == pytest.approx([205_731])


def test_a_5q0_for_both_sexes_comes_before_the_uns():
    def children(q5_0):
        mortality = pd.DataFrame({"location": ["Brazil"], "year": 2005, "q5_0": q5_0})
        with pytest.warns(drcli.InputWarning, match="both sexes"):
            table = drcli.verdicts(read(BRAZIL, mortality), un=True, sources=True)
        return table.query("source == 'under-5'")["completeness"].to_numpy()

    assert children(0.06) / children(0.03) == pytest.approx(0.5, abs=0.02)
