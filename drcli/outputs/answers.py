"""The answer for each series: its estimate, its place's category, and what to beware of."""

from __future__ import annotations

import re

import pandas as pd

from ..analyses import Results
from ..notes import SEPARATOR
from .pages.model import Row, grouped, rows_of

_ON_METHODS = re.compile(r"no [a-z-]+: ")


def answers(results: Results) -> list[Row]:
    """The estimate's rows with `category`, then the places that have only a category. `notes` holds the cautions."""
    cases = (
        {(case["location"], case["sex"]): case for case in rows_of(results.table("classify"))}
        if results.supports("classify")
        else {}
    )
    rows = rows_of(results.table("estimate")) if results.supports("estimate") else []
    checks = results.table("check").iloc[: len(rows)]
    for row, status, notes in zip(rows, checks["status"], checks["notes"], strict=True):
        if status == "warning":
            _caution(row, *(remark for remark in notes.split(SEPARATOR) if not _ON_METHODS.match(remark)))
    by_place = grouped(rows, "location", "sex")
    for place, case in cases.items():
        if place not in by_place:
            blank = dict.fromkeys(("date1", "date2", "completeness", "low", "high"))
            rows.append(case | blank | {"status": "skipped", "notes": "an estimate needs two censuses and deaths"})
        own = by_place.get(place, rows[-1:])
        conflict = _conflict(case["category"], own, results.settings.classify.threshold)
        for row in own:
            row["category"] = case["category"]
            weak = [remark for remark in case["notes"].split(SEPARATOR) if remark.startswith(("weak", "two values"))]
            _caution(row, *(f"category {case['category']}, {remark}" for remark in weak), *conflict)
    return rows


def _caution(row: Row, *remarks: str) -> None:
    if remarks:
        row["notes"] = SEPARATOR.join(dict.fromkeys(filter(None, [*row["notes"].split(SEPARATOR), *remarks])))
        row["status"] = "skipped" if row["status"] == "skipped" else "warning"


def _conflict(category: str | None, rows: list[Row], threshold: float) -> list[str]:
    known = [row for row in rows if row["completeness"] is not None]
    below = all(row["completeness"] <= threshold and row["high"] < 1 for row in known)
    above = all(row["completeness"] > threshold and row["high"] >= 1 for row in known)
    if known and ((category == "IV" and below) or (category == "II" and above)):
        return ["the category and the estimate conflict: the category rests on DCMD at ages 60-74 alone"]
    return []


def skipped(results: Results) -> list[Row]:
    """Each method's reasons for skipping, with the number of rows and the first few places."""
    found = []
    for name in ("estimate", "icse", "ddm", "dcmd", "classify"):
        frame = results.table(name) if results.supports(name) else pd.DataFrame(columns=["status", "notes"])
        for reason, rows in frame[frame["status"] == "skipped"].groupby("notes", sort=False):
            places = rows["location"].unique()
            more = f" and {len(places) - 5:,} more" if len(places) > 5 else ""
            found.append({"method": name, "reason": reason, "rows": len(rows), "places": ", ".join(places[:5]) + more})
    return found
