"""How each column, method and category is named and written for people."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

SEX_NAMES = {"m": "Male", "f": "Female", "b": "Both sexes"}
METHOD_NAMES = {
    "ggb": "GGB",
    "seg": "SEG",
    "ggbseg": "GGB-SEG",
    "seg-delta": "SEG-delta",
    "trussell-menken": "Trussell-Menken",
    "preston-hill": "Preston-Hill",
    "brass-survival": "Brass survival",
    "bgb": "Brass growth balance",
    "preston-coale": "Preston-Coale",
}
SOURCE_NAMES = {"censuses": "Censuses (adults)", "adair-lopez-1": "Adair-Lopez 1", "adair-lopez-2": "Adair-Lopez 2"}
CATEGORY_NAMES = {"I": "I: no verdict", "II": "II: incomplete", "III": "III: no verdict", "IV": "IV: complete"}
PERCENT = "%"

# A heading, and PERCENT or a format specification; none for words.
COLUMNS: dict[str, tuple[str, str]] = {
    "completeness": ("Completeness %", PERCENT),
    "completeness_open": ("Completeness x+ %", PERCENT),
    "completeness_census1": ("To census 1 %", PERCENT),
    "completeness_census2": ("To census 2 %", PERCENT),
    "share_registered": ("Registered %", PERCENT),
    "low": ("Low %", PERCENT),
    "high": ("High %", PERCENT),
    "completeness_own": ("Alone %", PERCENT),
    "low_own": ("Alone, low %", PERCENT),
    "high_own": ("Alone, high %", PERCENT),
    "mean": ("Mean %", PERCENT),
    "median": ("Median %", PERCENT),
    "sd": ("SD", PERCENT),
    "deaths_jump": ("Jump in deaths %", PERCENT),
    "census_ratio": ("k1/k2", ".3f"),
    "q5_0": ("5q0", ".4f"),
    "q45_15": ("45q15", ".3f"),
    "q15_60": ("15q60", ".3f"),
    "q15_60_variable_r": ("Var-r", ".3f"),
    "q15_60_survival": ("Survival", ".3f"),
    "q15_60_model": ("Model", ".3f"),
    "q15_60_dcmd": ("15q60 DCMD", ".3f"),
    "q45_15_registered": ("45q15 registered", ".3f"),
    "q45_15_adjusted": ("45q15 adjusted", ".3f"),
    "q15_60_registered": ("15q60 registered", ".3f"),
    "q15_60_adjusted": ("15q60 adjusted", ".3f"),
    "rmsd_q15_60": ("15q60", ".4f"),
    "rmsd_e0": ("e0", ".2f"),
    "rmsd_e60": ("e60", ".2f"),
    "year": ("Year", ".6g"),
    "deaths_registered": ("Registered", ",.0f"),
    "deaths_expected": ("Expected", ",.0f"),
    "ex_low": ("ex low", ".2f"),
    "ex_high": ("ex high", ".2f"),
    "L_adjusted": ("L adjusted", ",.0f"),
    **{name: (name, ".1f") for name in ("e0", "e60")},
    **{name: (name, ".2f") for name in ("ax", "ex")},
    **{name: (name, ".3f") for name in ("k", "alpha")},
    **{name: (name, ".5f") for name in ("mx", "qx", "x", "y")},
    **{name: (name, ",.0f") for name in ("lx", "dx", "Lx", "Tx", "L")},
    "n": ("n", "d"),
}
# By how a column's name starts.
_FAMILIES = {
    ("pop", "count", "deaths", "cohort_deaths", "migrants"): ",.0f",
    ("date",): ".2f",
    ("survival",): ".3f",
    ("growth_rate", "fitted", "rate_"): ".5f",
    ("age_ratio", "sex_ratio", "whipple", "myers"): ".1f",
}
CATEGORY_MEANINGS = {
    "I": "The mean is above the threshold, yet differs significantly from 100%: the test cannot call the register "
    "complete or incomplete. Above 100%, the censuses probably missed old people.",
    "II": "The mean is at or below the threshold and significantly under 100%: the register misses deaths.",
    "III": "The mean is at or below the threshold, but the values are too few or too varied to show a shortfall. "
    "This is no sign that the register is complete.",
    "IV": "The mean is above the threshold and does not differ significantly from 100%: the evidence fits a "
    "complete register.",
}


def heading(name: str) -> str:
    return COLUMNS[name][0] if name in COLUMNS else name.replace("_", " ").capitalize()


def percent(value: float | None, decimals: int = 1) -> str:
    return "" if value is None or math.isnan(value) else f"{100 * value:z.{decimals}f}"


def cell(name: str, value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    family = next((spec for starts, spec in _FAMILIES.items() if name.startswith(starts)), ".6g")
    spec = COLUMNS[name][1] if name in COLUMNS else family
    return percent(value) if spec == PERCENT else format(value, spec)


def period(row: Mapping[str, Any]) -> str:
    return "" if row.get("date1") is None else f"{int(row['date1'])}-{int(row['date2'])}"


def span(low: float | None, high: float | None, decimals: int = 1) -> str:
    return f"{percent(low, decimals)}-{percent(high, decimals)}" if percent(low) else ""


def printable(text: str) -> str:
    """File names may hold anything; control characters must not reach a terminal."""
    return text if text.isprintable() else "".join(char if char.isprintable() else " " for char in text)
