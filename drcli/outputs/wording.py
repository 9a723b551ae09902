"""How each column, method and category is named and written for people."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from ..messages.catalogue import Message
from ..messages.language import later, number, tr, worded
from .verdicts import verdict_name

SEX_NAMES = {"m": later("Male"), "f": later("Female"), "b": later("Both sexes")}
METHOD_NAMES = {
    "ggb": "GGB",
    "seg": "SEG",
    "ggbseg": "GGB-SEG",
    "seg-delta": "SEG-delta",
    "trussell-menken": "Trussell-Menken",
    "preston-hill": "Preston-Hill",
    "brass-survival": later("Brass survival"),
    "bgb": later("Brass growth balance"),
    "preston-coale": "Preston-Coale",
}
_SOURCE_NAMES = {
    "censuses": later("Censuses (adults)"),
    "under-5": later("Children under 5"),
    "all-ages": later("All ages"),
    "un-wpp": later("UN expected deaths"),
    "linked": later("Linked lists"),
    "adair-lopez-1": "Adair-Lopez 1",
    "adair-lopez-2": "Adair-Lopez 2",
}
CATEGORY_NAMES = {
    "I": later("I: no verdict"),
    "II": later("II: incomplete"),
    "III": later("III: no verdict"),
    "IV": later("IV: no shortfall shown"),
}
# These columns hold words that drcli chose, and _WORDS lists them. They are translated, and users' labels are not.
WORDED = ("status", "meets_target", "verdict", "interpretation", "basis", "branch", "migration")
_WORDS = {
    *(later("ok"), later("warning"), later("skipped"), later("yes"), later("no"), later("uncertain")),
    *(later("evaluation failure"), later("probabilistically incomplete"), later("probabilistically complete")),
    *(later("given"), later("census-year"), later("period"), later("heaping"), later("nearest point")),
    *(later("all"), later("net emigration"), later("little migration"), later("net immigration")),
}
PERCENT = "%"
_FIXED_SPACES = "\u00a0\u202f"

# Each column's heading and format. The format is PERCENT, a Python format specification, or "" for words.
COLUMNS: dict[str, tuple[str, str]] = {
    "location": (later("Location"), ""),
    "sex": (later("Sex"), ""),
    "period": (later("Period"), ""),
    "date1": (later("First census"), ".2f"),
    "date2": (later("Second census"), ".2f"),
    "year": (later("Year"), ".6g"),
    "status": (later("Status"), ""),
    "notes": (later("Notes"), ""),
    "age": (later("Age"), "d"),
    "ages": (later("Ages"), ""),
    "age_lower": (later("First age"), "d"),
    "age_upper": (later("Last age"), "d"),
    "open_age": (later("Open age"), "d"),
    "method": (later("Method"), ""),
    "methods": (later("Methods"), ""),
    "source": (later("Source"), ""),
    "completeness": (later("Completeness"), PERCENT),
    "completeness_open": (later("Completeness x+"), PERCENT),
    "completeness_census1": (later("To census 1"), PERCENT),
    "completeness_census2": (later("To census 2"), PERCENT),
    "share_registered": (later("Registered"), PERCENT),
    "low": (later("Low"), PERCENT),
    "high": (later("High"), PERCENT),
    "interval": (later("95% interval"), ""),
    "completeness_own": (later("Alone"), PERCENT),
    "low_own": (later("Alone, low"), PERCENT),
    "high_own": (later("Alone, high"), PERCENT),
    "meets_target": (later("Meets the target"), ""),
    "verdict": (later("Verdict"), ""),
    "undercount": (later("Census undercount"), PERCENT),
    "codes": (later("Codes"), ""),
    "mean": (later("Mean"), PERCENT),
    "median": (later("Median"), PERCENT),
    "sd": (later("SD"), PERCENT),
    "migration": (later("Migration"), ""),
    "population": (later("Population"), ",.0f"),
    "deaths": (later("Deaths"), ",.0f"),
    "deaths_open": (later("Deaths x+"), ",.0f"),
    "deaths_registered": (later("Registered deaths"), ",.0f"),
    "deaths_expected": (later("Expected deaths"), ",.0f"),
    "deaths_eventual": (later("Eventual deaths"), ",.0f"),
    "deaths_estimated": (later("Estimated deaths"), ",.0f"),
    "share_in_time": (later("Registered in time"), PERCENT),
    "delay": (later("Delay in years"), "d"),
    "factor": (later("Factor"), ".5f"),
    "stratum": (later("Stratum"), ""),
    "both": (later("In both lists"), ",.0f"),
    "register_only": (later("Register only"), ",.0f"),
    "other_only": (later("Other list only"), ",.0f"),
    "dependence": (later("Dependence"), ".6g"),
    "deaths_jump": (later("Jump in deaths"), PERCENT),
    "cohort_deaths": (later("Cohort deaths"), ",.0f"),
    "cohort_deaths_open": (later("Cohort deaths x+"), ",.0f"),
    "pop1_estimate": (later("Population at start"), ",.0f"),
    "pop2_estimate": (later("Population at end"), ",.0f"),
    "pop1_estimate_open": (later("Population at start x+"), ",.0f"),
    "pop2_estimate_open": (later("Population at end x+"), ",.0f"),
    "window": (later("Window"), ""),
    "date_start": (later("Start"), ".2f"),
    "date_end": (later("End"), ".2f"),
    "growth_rate": (later("Growth rate"), ".5f"),
    "survival": (later("Survival"), ".3f"),
    "survival_open": (later("Survival x+"), ".3f"),
    "informative": (later("Informative"), ""),
    "census_ratio": ("k1/k2", ".3f"),
    "slope": (later("Slope"), ".6g"),
    "intercept": (later("Intercept"), ".6g"),
    "fitted": (later("Fitted"), ".5f"),
    "used": (later("Used"), ""),
    "rate_registered": (later("Rate, registered"), ".5f"),
    "rate_adjusted": (later("Rate, corrected"), ".5f"),
    "rate_low": (later("Rate, low"), ".5f"),
    "rate_high": (later("Rate, high"), ".5f"),
    "q5_0": ("5q0", ".4f"),
    "q45_15": ("45q15", ".3f"),
    "q15_60": ("15q60", ".3f"),
    "q15_60_variable_r": (later("Variable r"), ".3f"),
    "q15_60_survival": (later("Survival"), ".3f"),
    "q15_60_model": (later("Model"), ".3f"),
    "q15_60_dcmd": ("15q60 DCMD", ".3f"),
    "q45_15_registered": (later("45q15 registered"), ".3f"),
    "q45_15_adjusted": (later("45q15 corrected"), ".3f"),
    "q15_60_registered": (later("15q60 registered"), ".3f"),
    "q15_60_adjusted": (later("15q60 corrected"), ".3f"),
    "rmsd_q15_60": ("15q60", ".4f"),
    "rmsd_e0": ("e0", ".2f"),
    "rmsd_e60": ("e60", ".2f"),
    "branch": (later("Adjustment"), ""),
    "L_adjusted": (later("L adjusted"), ",.0f"),
    "ex_low": (later("ex, low"), ".2f"),
    "ex_high": (later("ex, high"), ".2f"),
    "t": ("T", ".2f"),
    "t_critical": (later("Critical T"), ".2f"),
    "p_value": ("p", ".3g"),
    "significance_index": (later("Significance index"), ".2f"),
    "category": (later("Category"), ""),
    "interpretation": (later("Meaning"), ""),
    "basis": (later("Basis"), ""),
    "age_ratio_score1": (later("Age ratios, census 1"), ".1f"),
    "age_ratio_score2": (later("Age ratios, census 2"), ".1f"),
    "sex_ratio_score1": (later("Sex ratios, census 1"), ".1f"),
    "sex_ratio_score2": (later("Sex ratios, census 2"), ".1f"),
    "whipple1": (later("Whipple, census 1"), ".1f"),
    "whipple2": (later("Whipple, census 2"), ".1f"),
    "myers1": (later("Myers, census 1"), ".1f"),
    "myers2": (later("Myers, census 2"), ".1f"),
    "growing_cohorts": (later("Cohorts that grew"), ""),
    "file": (later("File"), ""),
    "level": (later("Level"), ""),
    "line": (later("Line"), "d"),
    "column": (later("Column"), ""),
    "message": (later("Message"), ""),
    **{name: (name, ".1f") for name in ("e0", "e60")},
    **{name: (name, ".2f") for name in ("ax", "ex")},
    **{name: (name, ".3f") for name in ("k", "alpha")},
    **{name: (name, ".5f") for name in ("mx", "qx", "x", "y")},
    **{name: (name, ",.0f") for name in ("lx", "dx", "Lx", "Tx", "L")},
    "n": ("n", "d"),
}
_COUNTS = ("pop", "count", "deaths", "migrants")  # how the names of the other columns of counts start
CATEGORY_MEANINGS = {
    "I": later(
        "The mean is above the threshold, yet differs significantly from 100%: the test cannot call the register "
        "complete or incomplete. Above 100%, the censuses probably missed old people."
    ),
    "II": later("The mean is at or below the threshold and significantly under 100%: the register misses deaths."),
    "III": later(
        "The mean is at or below the threshold, but the values are too few or too varied to show a shortfall. "
        "This is no sign that the register is complete."
    ),
    "IV": later(
        "The mean is above the threshold and does not differ significantly from 100%. That shows no shortfall, "
        "but values that vary widely pass this test too."
    ),
}


def heading(name: str, unit: bool = True) -> str:
    text, spec = COLUMNS.get(name, (name.replace("_", " ").capitalize(), ""))
    return f"{tr(text)} %" if unit and spec == PERCENT else tr(text)


def sex_name(sex: str) -> str:
    return tr(SEX_NAMES[sex])


def method_name(method: str) -> str:
    return tr(METHOD_NAMES[method])


def source_name(source: str) -> str:
    return tr(_SOURCE_NAMES[source]) if source in _SOURCE_NAMES else source


def word(text: str) -> str:
    return tr(text) if text in _WORDS else text


def sentence(note: Message) -> str:
    """A row's note as a whole sentence, with a capital letter and a full stop."""
    text = worded(note)
    text = text[:1].upper() + text[1:]
    return text if text.endswith("?") else f"{text}."


def percent(value: float | None, decimals: int = 1) -> str:
    return "" if value is None or math.isnan(value) else number(100 * value, f"z.{decimals}f")


def cell(name: str, value: Any) -> str:
    """A value of the column `name`, as people read it."""
    if value is None or value == "":
        return ""
    if isinstance(value, str):
        return _text_cell(name, value)
    if isinstance(value, bool):
        return word("yes" if value else "no")
    spec = _number_format(name)
    if spec == PERCENT:
        return percent(value)
    return number(value, ".0f" if spec == "d" else spec)


def _text_cell(name: str, text: str) -> str:
    if name == "source":
        return source_name(text)
    if name == "verdict":
        return verdict_name(text)
    return word(text) if name in WORDED else str(text)


def _number_format(name: str) -> str:
    if name in COLUMNS:
        return COLUMNS[name][1]
    if name.startswith(_COUNTS):
        return ",.0f"
    return ".2f" if name == "date" else ".6g"


def period(row: Mapping[str, Any]) -> str:
    """The years of a row's two dates; or one year, if the row is for that alone."""
    if row.get("date1") is None:
        return ""
    return str(int(row["date1"])) if row["date2"] - row["date1"] == 1 else f"{int(row['date1'])}-{int(row['date2'])}"


def span(low: float | None, high: float | None, decimals: int = 1) -> str:
    return f"{percent(low, decimals)}-{percent(high, decimals)}" if percent(low) else ""


def beside(value: float | None, target: float) -> float | None:
    """A value to be shown in whole percent. One just under the target is rounded down, so that it stays under."""
    if value is not None and value < target <= round(value, 2):
        return math.floor(100 * value) / 100
    return value


def printable(text: str) -> str:
    """File names may hold anything; control characters must not reach a terminal."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() or char in _FIXED_SPACES else " " for char in text)
