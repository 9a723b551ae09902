import numpy as np
import pandas as pd
import pytest

import drcli
from scripts.make_samples import sample_tables

from ..support import CENSUSES, DATA, DEATHS, SAMPLES, read, reference, stable


def table_of(samples):
    rows = [(name, sex, 1950 + 10 * n, c) for (name, sex), values in samples.items() for n, c in enumerate(values)]
    return pd.DataFrame(rows, columns=["location", "sex", "year", "completeness"])


def one(values, **options):
    return drcli.classify(table_of({("Place", "f"): values}), **options).iloc[0]


def annex():
    """Made-up samples with each published row's n, mean and T."""
    published, samples = pd.read_csv(DATA / "annex_categories.csv"), {}
    for row in published.itertuples():
        mean = row.completeness
        if mean == 0.95:  # printed to two decimals: just above for category IV, just below for II
            mean += 0.002 if row.category == "IV" else -0.002
        if mean == 1:
            mean -= 0.002 * np.sign(row.t)
        steps = np.arange(row.n) - (row.n - 1) / 2
        spread = abs((1 - mean) / row.t) * np.sqrt(row.n) if row.t else 0.05
        samples[row.location, row.sex] = mean + spread * steps / steps.std(ddof=1)
    return published, table_of(samples)


def test_all_published_categories():
    published, samples = annex()
    result = drcli.classify(samples)
    assert list(result["category"]) == list(published["category"])
    assert list(result["t"]) == pytest.approx(list(published["t"]), abs=1e-6)
    assert dict(result["category"].value_counts()) == {"I": 4, "II": 37, "III": 17, "IV": 36}


def test_a_small_undercount_moves_category_i_to_iv():
    published, samples = annex()
    assert list(drcli.classify(samples, undercount=0.015)["category"][published["category"] == "I"]) == ["IV"] * 4


@pytest.mark.parametrize(
    ("mean", "expected"),
    [
        (0.9, [6.31, 2.92, 2.35, 2.13, 2.02, 1.94, 1.9, 1.86, 1.83]),
        (1.1, [12.71, 4.31, 3.18, 2.78, 2.57, 2.45, 2.37, 2.31, 2.26]),
    ],
)
def test_critical_values_match_tables_1_and_2(mean, expected):
    samples = {(f"n{n}", "f"): mean + np.linspace(-0.01, 0.01, n) for n in range(2, 11)}
    assert list(drcli.classify(table_of(samples), min_n=2)["t_critical"]) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("alpha", [0.05, 0.1])
def test_a_true_null_is_rejected_one_and_a_half_times_alpha(alpha):
    values = np.random.default_rng(1).normal(1, 0.03, (20_000, 4))
    result = drcli.classify(table_of({(f"Simulated {n}", "f"): sample for n, sample in enumerate(values)}), alpha=alpha)
    rejected = result["significance_index"] > 0
    assert rejected.mean() == pytest.approx(1.5 * alpha, abs=0.007)
    assert list(rejected) == list(result["p_value"] < alpha)


@pytest.mark.parametrize(("completeness", "category"), [(0.7, "II"), (1, "IV")])
@pytest.mark.parametrize("basis", ["census-year", "period"])
def test_simulated_registers_land_in_their_category(completeness, category, basis):
    study = drcli.simulate(places=60, completeness=completeness, coverage_error=0.01, heaping=0.05, noise=True)
    result = drcli.classify([study.censuses, study.deaths, study.mortality], basis=basis)
    assert (result["category"] == category).mean() > 0.6


def test_bases_and_details():
    study = drcli.simulate()
    raw = read(study.censuses, study.deaths)
    assert set(drcli.classify(raw)["basis"]) == {"census-year"}
    assert set(drcli.classify(study.periods)["basis"]) == {"period"}
    row = drcli.classify(raw, details=True).query("sex == 'f' and year == 1990").iloc[0]
    deaths = study.deaths.query("sex == 'f' and year == 1990 and 60 <= age < 75")["deaths"].to_numpy()
    people = study.censuses.query("sex == 'f' and date == 1990.5 and 60 <= age < 75")["population"].to_numpy()
    assert row["completeness"] == pytest.approx(-5 * (deaths / people).sum() / np.log(1 - row["q15_60_dcmd"]))


def test_too_few_values_say_what_is_lacking():
    assert set(drcli.classify([CENSUSES, DEATHS])["notes"]) == {"needs 3 census years with deaths and has 2"}
    assert drcli.classify(stable())["notes"][0] == "needs 3 periods and has 1"
    assert "unreliable" in one([0.7, 0.72], min_n=2)["notes"]


@pytest.mark.parametrize(
    ("values", "category", "note"),
    [
        ([1.1, 1.11, 1.12], "I", "undercount"),
        ([0.97, 0.971, 0.972], "I", "small shortfall"),
        ([0.6, 0.85, 1.05], "III", "rising trend"),
        ([0.8, 1.05, 0.85], "III", "few values"),
        ([1, 1, 1], "IV", "all equal"),
        ([0.95, 0.95, 0.95], "II", "all equal"),
    ],
)
def test_notes_explain_the_category(values, category, note):
    row = one(values)
    assert row["category"] == category
    assert note in row["notes"]


def test_threshold():
    assert one([0.92, 0.93, 0.94], threshold=0.9)["category"] == "I"


def test_the_samples_hold_all_four_categories():
    result = drcli.classify(SAMPLES / "filelist.txt").dropna(subset="category")
    expected = {"Simulated North": "I", "Simulated East": "II", "Simulated South": "III", "Simulated West": "IV"}
    assert set(zip(result["location"], result["category"], strict=True)) == set(expected.items())


def test_the_samples_come_from_their_script():
    stored = pd.read_csv(SAMPLES / "simulated" / "truth.csv")
    pd.testing.assert_frame_equal(sample_tables()["truth"], stored, check_dtype=False, atol=2e-4)


def test_brazilian_states_read_as_a_demographer_expects():
    result = drcli.classify(read(reference("brazil_states/filelist.txt"))).set_index("location")
    assert len(result) == 54
    assert result["category"].notna().all()
    assert (result.loc[["Maranhão", "Piauí"], "completeness"] < 0.85).all()
    assert result.loc[["Paraná", "Santa Catarina", "Rio Grande do Sul"], "completeness"].between(0.9, 1.1).all()
