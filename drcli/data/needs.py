"""Which tables each analysis needs."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..settings import Settings

if TYPE_CHECKING:
    from .series import Dataset

ANALYSIS_NAMES = ("tidy", "prepare", "check", "icse", "ddm", "dcmd", "lifetable", "classify", "estimate", "annual")


def missing_input(name: str, data: Dataset, settings: Settings | None = None, view: str = "") -> str:
    """What the analysis needs and the data lack, if anything."""
    mortality, completeness, summary, expected = (
        (~table.rejected).any() for table in (data.mortality, data.completeness, data.summary, data.expected)
    )
    censuses, deaths = len(data.censuses), len(data.deaths)
    if name == "lifetable":
        return "" if mortality else "a mortality table, or --sex and --q5-0"
    if name == "tidy":
        return "" if censuses or deaths or len(data.period_tables) else "a table of counts by age"
    for_one = view == "one_census" or {"bgb", "preston-coale"} & set((settings or data.settings).ddm.method)
    served = {
        "classify": completeness or len(data.lone_censuses),
        "annual": summary or expected or (deaths and censuses),
        "ddm": for_one and censuses and deaths,
        "check": completeness or censuses or deaths or mortality or summary or expected,
    }
    if len(data.periods) or served.get(name):
        return ""
    otherwise = {
        "classify": ", or a completeness table",
        "annual": " with deaths by year, or a summary table, or expected deaths",
        "ddm": "; or one census and its deaths, with --method bgb,preston-coale",
    }
    return f"a period table or two censuses{otherwise.get(name, '')}. `drcli check` tells what these tables allow"
