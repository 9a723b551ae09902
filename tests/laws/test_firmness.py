"""Law 3: a wider interval, a further doubt or a further missing year never makes a verdict firmer."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import drcli
from drcli.data.notes import Notes
from drcli.data.verdicts import VERDICTS
from drcli.messages.catalogue import Message, declarations
from drcli.methods.verdict_rule import judge

from ..support import read, stable
from .studies import REAL_SETS, countries, paired, real, tried

FIRM = ["meets", "below"]
TARGETS = st.floats(0.5, 0.98)
DOUBTS = [Message(entry.code) for entry in declarations() if entry.effect]


def assert_no_firmer(before, after):
    pairs = paired(before, after)
    firmer = pairs["verdict_after"].isin(FIRM) & (pairs["verdict_after"] != pairs["verdict"])
    assert not firmer.any(), pairs[firmer].to_string()


def with_a_note(table, code, **values):
    """As a prepared table would carry it."""
    return table.assign(status="warning", notes=Message(code).declaration.template.format(**values))


@tried(25)
@given(st.integers(4000, 11_900), st.lists(st.floats(0, 0.2), min_size=4, max_size=4), TARGETS)
def test_a_wider_interval_of_expected_deaths(registered, margins, target):
    def verdicts(below, above):
        row = {"registered_deaths": registered, "expected_deaths": 10_000}
        row |= {"expected_low": 10_000 * (1 - below), "expected_high": 10_000 * (1 + above)}
        return drcli.verdicts(read(pd.DataFrame([row]).assign(location="A", sex="b", year=2018)), target=target)

    assert_no_firmer(verdicts(*margins[:2]), verdicts(margins[0] + margins[2], margins[1] + margins[3]))


@tried(10)
@given(st.floats(0.05, 0.6), TARGETS)
def test_a_wider_interval_at_any_level(left_out, target):
    """Places that a sum leaves out widen its interval, and do nothing else. Some of these registers are impossible."""
    table = pd.concat(stable(completeness=level).assign(location=f"{level:.2f}") for level in np.arange(0.5, 1.3, 0.03))
    wider = with_a_note(table, "sum-leaves-out", names="A", share=left_out)
    assert_no_firmer(drcli.verdicts(read(table), target=target), drcli.verdicts(read(wider), target=target))


@pytest.mark.parametrize("name", REAL_SETS)
@tried(2)
@given(target=TARGETS)
def test_real_sets(name, target):
    table = real(name)
    before = drcli.verdicts(read(table), target=target)
    assume(before["verdict"].isin(FIRM).any())  # a target within every interval tests nothing
    for doubted in (with_a_note(table, "sum-leaves-out", names="A", share=0.2), with_a_note(table, "rows-as-records")):
        assert_no_firmer(before, drcli.verdicts(read(doubted), target=target))


@tried(200)
@given(st.lists(st.sampled_from(DOUBTS), min_size=1, max_size=3), TARGETS)
def test_any_further_doubt(doubts, target):
    share = np.linspace(0, 1, 51)
    ends, notes = (share, 0.95 * share, np.minimum(1.05 * share, 1)), Notes.blank(len(share))
    for doubt in doubts:
        before = np.array(VERDICTS)[judge(*ends, notes, target)]
        notes.add(True, doubt)
        after = np.array(VERDICTS)[judge(*ends, notes, target)]
        assert not (np.isin(after, FIRM) & (after != before)).any()


@tried(15)
@given(countries(censuses=(2000.5, 2010.5), population=3e7, completeness_trend=0), st.permutations(range(2002, 2008)))
def test_a_further_missing_year(study, years):
    """The lost year's own chance moves the figure, so now and then one end moves inward, by under half a point."""
    whole, one_less, two_less = (
        drcli.verdicts(read(study.censuses, study.deaths[~study.deaths["year"].isin(years[:count])]))
        for count in range(3)
    )
    for before, after in ((whole, one_less), (one_less, two_less)):
        pairs = paired(before, after).dropna(subset=["low", "low_after"])
        moved_inward = np.maximum(pairs["low_after"] - pairs["low"], pairs["high"] - pairs["high_after"])
        assert moved_inward.max() < 0.005
        assert (pairs["low"] - pairs["low_after"]).median() > 0.002
        assert_no_firmer(before, after)
