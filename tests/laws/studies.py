"""The studies on which the laws are tried: simulated ones with any mix of faults, and the real sets."""

from functools import cache

import pandas as pd
from hypothesis import Phase, settings
from hypothesis import strategies as st

import drcli

from ..support import reference

ENDS = ["completeness", "low", "high"]
REAL_SETS = [
    "flawed/countries",
    "flawed/mexico_states",
    *(f"complete/{name}" for name in ("australia_states", "russia_regions", "spain_provinces", "sweden_counties")),
]
FAULTS = {
    "heaping": st.sampled_from([0, 0.3]),
    "census_exaggeration": st.sampled_from([0, 0.15]),
    "coverage_error": st.sampled_from([0, 0.02]),
    "exchange": st.sampled_from([0, 8]),
    "completeness_trend": st.sampled_from([0, 0, 0.015, -0.015]),
}


def tried(times):
    """A study takes too long to run for a failing one to be shrunk."""
    return settings(max_examples=times, phases=[Phase.generate])


@cache
def real(name):
    return pd.read_csv(reference(f"{name}.csv"), dtype={"location": str})


def countries(**chosen):
    """A simulated country of six districts."""
    options = FAULTS | {
        "seed": st.integers(0, 10**6),
        "completeness": st.floats(0.55, 0.98),
        "population": st.sampled_from([1e6, 3e7]),
        "censuses": st.sampled_from([(2000.5, 2010.5), (1991.3, 2000.6, 2011.2)]),
        "places": st.just(6),
        "districts": st.just(True),
        "noise": st.just(True),
    }
    options |= {name: st.just(value) for name, value in chosen.items()}
    return st.fixed_dictionaries(options).map(lambda drawn: drcli.simulate(**drawn))


def paired(before, after):
    """The rows of two tables side by side. The second's columns end in `_after`."""
    keys = [name for name in ("location", "sex", "date1", "year", "source") if name in before]
    pairs = before.merge(after, on=keys, suffixes=("", "_after"), validate="one_to_one")
    assert len(pairs) > 0
    return pairs
