"""Law 5: a place has the same figure, rounding and verdict wherever it is shown."""

import json
import math
import re
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import drcli

from ..outputs.test_maps import squares
from ..support import cli, read, write
from .studies import ENDS, countries, real, tried

WORDS = {"below": "Below the target", "uncertain": "Uncertain", "meets": "Meets the target"}


def whole_percent(share, target):
    """The manual's rule: to the nearest, but a figure under the target is never rounded up to it."""
    nearest = round(100 * share)
    return math.floor(100 * share) if share < target <= nearest / 100 else nearest


def target_just_above(shares):
    """A whole percentage that some place's figure would be rounded up to."""
    rounded_up = [round(share, 2) for share in shares if share < round(share, 2) < 1]
    return rounded_up[0] if rounded_up else 0.8


def assert_one_answer(tables, pool):
    data = read(tables)
    target = target_just_above(drcli.verdicts(data, pool=pool).query("sex == 'b'")["completeness"].dropna())
    verdicts = drcli.verdicts(data, pool=pool, target=target)
    study = drcli.run(data, pool=pool, target=target, map=squares(list(data.locations)))
    for stored in (pd.read_csv("results/verdicts.csv"), pd.read_excel("results/results.xlsx", "verdicts")):
        assert stored[ENDS].to_numpy() == pytest.approx(verdicts[ENDS].to_numpy(), rel=1e-9, nan_ok=True)
        assert list(stored["verdict"]) == list(verdicts["verdict"])

    report, summary = study.report.read_text(encoding="utf-8"), Path("results/run.txt").read_text(encoding="utf-8")
    findings = re.search(r'class="findings">(.*?)</div>', report)[1]
    judged = verdicts.query("sex == 'b' and verdict != 'unjudged'")
    for row in judged.itertuples():
        share, low, high = (whole_percent(getattr(row, end), target) for end in ENDS)
        name, verdict = re.escape(row.location), WORDS[row.verdict]
        assert re.search(rf"{name}</bdi></button>.*?>{share}</td>.*?>{low}-{high}</td>.*?{verdict}<", report)
        assert re.search(rf"<title>{name}, [\d-]+: {share}% \({low}-{high}\). {verdict}.</title>", report)  # the map
        assert re.search(rf"{name} +[\d-]+ +{share} +{low}-{high} +{verdict}", summary) or len(data.locations) > 30
        unsexed = re.sub("<p>For (wo)?men.*?</p>", "", findings)
        assert set(re.findall(rf"{name} \((\d+)%\)", unsexed)) <= {str(share)}
    assert_the_evidence_agrees(report, drcli.estimate(data, pool=pool, share=True), target)


def assert_the_evidence_agrees(report, estimates, target):
    names = re.findall(r'aria-expanded="false"><bdi>(.*?)</bdi>', report)
    places = json.loads(re.search(r'id="evidence">(.*?)</script>', report)[1])["places"]
    for name, place in zip(names, places, strict=True):
        rows = estimates[estimates["location"] == name].dropna(subset="completeness")
        ends = [[whole_percent(share, target) for share in row] for row in rows[ENDS].to_numpy()]
        shown = [series["shown"] for series in place["series"] if series["shown"][0]]
        assert shown == [[str(share), f"{low}-{high}"] for share, low, high in ends]


@tried(4)
@given(countries(), st.booleans())
def test_simulated_countries(study, pool):
    assert_one_answer([study.censuses, study.deaths], pool)


def test_a_real_set():
    assert_one_answer([real("flawed/mexico_states")], pool=True)


@tried(2)
@given(countries(places=3))
def test_the_terminal(study):
    files = [write(study.censuses, "censuses.csv"), write(study.deaths, "deaths.csv")]
    shown = cli("verdicts", *files, "--format", "markdown").stdout.replace("|", " ")
    for row in drcli.verdicts(read(files)).query("verdict != 'unjudged'").itertuples():
        share, low, high = (f"{100 * getattr(row, end):.1f}" for end in ENDS)
        assert re.search(rf"{row.location} +{row.sex} .* {share} +{low}-{high} +{WORDS[row.verdict]}", shown)
