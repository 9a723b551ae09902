"""The library's entry points.

Each analysis takes a Dataset from `read` (or anything that `read` takes) and returns a DataFrame. Keywords are the
command's flags with underscores. One that is None takes the config's value, else its default.
"""

from .methods import annual, classify, dcmd, ddm, delays, estimate, icse, linked, verdicts
from .models import errors, lifetable, simulate
from .reading import check, describe, prepare, read, tidy
from .whole_study import plot, run

__all__ = [
    "annual", "check", "classify", "dcmd", "ddm", "delays", "describe", "errors", "estimate", "icse", "lifetable",
    "linked", "plot", "prepare", "read", "run", "simulate", "tidy", "verdicts",
]  # fmt: skip
