"""The methods of estimating completeness and mortality."""

from __future__ import annotations

from typing import Unpack

import pandas as pd

from . import keywords
from .calls import Data, analyse, public


@public
def estimate(
    data: Data, *, details: bool = False, life_tables: bool = False, **options: Unpack[keywords.OfEstimate]
) -> pd.DataFrame:
    """One recommended completeness for each series, with a 95% interval. `life_tables`: corrected life tables."""
    return analyse("estimate", data, options, details=details, life_tables=life_tables)


@public
def annual(data: Data, **options: Unpack[keywords.OfAnnual]) -> pd.DataFrame:
    """Completeness for each year and source."""
    return analyse("annual", data, options)


@public
def verdicts(
    data: Data,
    *,
    details: bool = False,
    sensitivity: bool = False,
    sources: bool = False,
    **options: Unpack[keywords.OfAnnual],
) -> pd.DataFrame:
    """Each place's latest share and verdict.

    `details`: earlier ones. `sensitivity`: with larger undercounts. `sources`: the latest from every source.
    """
    return analyse("verdicts", data, options, details=details, sensitivity=sensitivity, sources=sources)


@public
def icse(data: Data, *, details: bool = False, **options: Unpack[keywords.OfIcse]) -> pd.DataFrame:
    """Intercensal cohort survival evaluation."""
    return analyse("icse", data, options, details=details)


@public
def ddm(
    data: Data,
    *,
    details: bool = False,
    sensitivity: bool = False,
    summary: bool = False,
    **options: Unpack[keywords.OfDdm],
) -> pd.DataFrame:
    """Death distribution methods."""
    return analyse("ddm", data, options, details=details, sensitivity=sensitivity, summary=summary)


@public
def dcmd(
    data: Data,
    *,
    details: bool = False,
    life_tables: bool = False,
    annual: bool = False,
    summary: bool = False,
    **options: Unpack[keywords.OfDcmd],
) -> pd.DataFrame:
    """Old-age mortality from two censuses."""
    return analyse("dcmd", data, options, details=details, life_tables=life_tables, summary=summary, annual=annual)


@public
def classify(data: Data, *, details: bool = False, **options: Unpack[keywords.OfClassify]) -> pd.DataFrame:
    """Probabilistic evaluation."""
    return analyse("classify", data, options, details=details)


@public
def delays(data: Data, *, details: bool = False, **options: Unpack[keywords.OfDelays]) -> pd.DataFrame:
    """How many of each year's deaths are registered, and how many will be. `details`: the chain ladder's factors."""
    return analyse("delays", data, options, details=details)


@public
def linked(
    data: Data, *, details: bool = False, sensitivity: bool = False, **options: Unpack[keywords.OfLinked]
) -> pd.DataFrame:
    """Completeness from two linked lists. `details`: by stratum. `sensitivity`: under dependence between the lists."""
    return analyse("linked", data, options, details=details, sensitivity=sensitivity)
