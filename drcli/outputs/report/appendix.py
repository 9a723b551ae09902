"""The report's later sections: the annex's categories, and what the methods skipped."""

from __future__ import annotations

from ...messages.language import number, tr, worded
from ..answers import Answers, contradicted
from ..pages.annex import category_summary, is_doubtful
from ..pages.model import Page, Row, Table, rows_of
from ..publishing import published
from ..source import Results
from ..wording import CATEGORY_NAMES, heading, percent, sex_name

MOST_CASES = 600
MOST_NAMED = 5


def categories(results: Results, answers: Answers) -> tuple[str, Page]:
    """The years that the cases cover, and their tables. Both are empty where none was evaluated."""
    if not results.supports("classify") or (results.table("classify")["status"] == "skipped").all():
        return "", []
    cases = results.table("classify").query("status != 'skipped'")
    values = results.table("classify", "details").query("status != 'skipped'")
    values = values.merge(cases[["location", "sex"]])
    first, last = (values.groupby(["location", "sex"])["year"].agg(end).to_dict() for end in ("min", "max"))
    doubted = contradicted(answers)
    lines = [
        [
            case["location"],
            sex_name(case["sex"]),
            f"{int(first[place])}-{int(last[place])}",
            str(case["n"]),
            percent(case["completeness"], 0),
            tr("IV, but the evidence is weak or the estimate disagrees")
            if is_doubtful(case, doubted)
            else tr(CATEGORY_NAMES[case["category"]]),
        ]
        for case in rows_of(cases.iloc[:MOST_CASES])
        for place in [(case["location"], case["sex"])]
    ]
    headings = [heading("location"), heading("sex"), tr("Years"), "n", heading("mean"), heading("category")]
    page: Page = [*category_summary(cases), Table(tr("Each case"), headings, lines, (0, 1, 2, 5))]
    page += [tr("{count} more are in {file}.", count=number(len(cases) - MOST_CASES), file="classify.csv")] * (
        len(cases) > MOST_CASES
    )
    return f"{int(min(first.values()))}-{int(max(last.values()))}", page


def skipped(results: Results) -> list[Row]:
    """Each method's reasons for skipping, with the number of rows and the first few places."""
    found = []
    for name in filter(results.supports, ("estimate", "annual", "icse", "ddm", "dcmd", "classify", "delays", "linked")):
        frame = results.table(name)
        skips = published(frame[frame["status"] == "skipped"], words=worded)
        for reason, rows in skips.groupby("notes", sort=False):
            places = list(rows["location"].unique())
            names = ", ".join(places[:MOST_NAMED]) + ", …" * (len(places) > MOST_NAMED)
            found.append({"method": name, "reason": reason, "rows": len(rows), "places": names})
    return found
