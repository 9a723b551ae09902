"""Which tables each analysis needs."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..messages import phrases
from ..messages.catalogue import Message
from ..settings import Settings

if TYPE_CHECKING:
    from .series import Dataset

ANALYSIS_NAMES = (
    "tidy",
    "prepare",
    "check",
    "icse",
    "ddm",
    "dcmd",
    "lifetable",
    "classify",
    "estimate",
    "annual",
    "verdicts",
    "delays",
    "linked",
)


def missing_input(name: str, data: Dataset, settings: Settings | None = None, view: str = "") -> Message | None:
    """What the analysis needs and the data lack, if anything."""
    mortality, completeness, summary, expected = (
        (~table.rejected).any() for table in (data.mortality, data.completeness, data.summary, data.expected)
    )
    delays, linked = ((~table.rejected).any() for table in (data.delays, data.linked))
    censuses, deaths = len(data.censuses), len(data.deaths)
    if name == "lifetable":
        return None if mortality or data.countries else phrases.NEEDS_MORTALITY
    if name == "delays":
        return None if delays else phrases.NEEDS_DELAYS
    if name == "linked":
        return None if linked else phrases.NEEDS_LINKED
    if name == "tidy":
        return None if censuses or deaths or len(data.period_tables) else phrases.NEEDS_COUNTS
    for_one = view == "one_census" or {"bgb", "preston-coale"} & set((settings or data.settings).ddm.method)
    served = {
        "classify": completeness or len(data.lone_censuses),
        "annual": summary or expected or linked or (deaths and censuses) or (data.countries and (deaths or delays)),
        "ddm": for_one and censuses and deaths,
        "check": completeness or censuses or deaths or mortality or summary or expected or delays or linked,
    }
    if len(data.periods) or served.get("check" if name == "verdicts" else name):
        return None
    otherwise = {
        "classify": phrases.NEEDS_VALUES,
        "annual": phrases.NEEDS_YEARLY_SOURCE,
        "ddm": phrases.NEEDS_A_CENSUS,
    }
    return otherwise.get(name, phrases.NEEDS_PERIODS)
