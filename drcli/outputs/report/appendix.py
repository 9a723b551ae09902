"""The report's later sections: the annex's categories, and what the methods skipped."""

from __future__ import annotations

from ...data.analyses import ANALYSES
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
    years_of_case = values.groupby(["location", "sex"])["year"]
    first, last = years_of_case.min().to_dict(), years_of_case.max().to_dict()
    doubted = contradicted(answers)
    lines = []
    for case in rows_of(cases.iloc[:MOST_CASES]):
        place = case["location"], case["sex"]
        if is_doubtful(case, doubted):
            category = tr("IV, but the evidence is weak or the estimate disagrees")
        else:
            category_name = CATEGORY_NAMES[case["category"]]
            category = tr(category_name)
        years = f"{int(first[place])}-{int(last[place])}"
        mean = percent(case["completeness"], 0)
        lines.append([case["location"], sex_name(case["sex"]), years, str(case["n"]), mean, category])
    headings = [heading("location"), heading("sex"), tr("Years"), "n", heading("mean"), heading("category")]
    page: Page = [*category_summary(cases), Table(tr("Each case"), headings, lines, (0, 1, 2, 5))]
    if len(cases) > MOST_CASES:
        page.append(tr("{count} more are in {file}.", count=number(len(cases) - MOST_CASES), file="classify.csv"))
    return f"{int(min(first.values()))}-{int(max(last.values()))}", page


def skipped(results: Results) -> list[Row]:
    """Each method's reasons for skipping, with the number of rows and the first few places."""
    reasons = []
    methods = [name for name, analysis in ANALYSES.items() if analysis.reports_skips]
    for name in filter(results.supports, methods):
        frame = results.table(name)
        skips = published(frame[frame["status"] == "skipped"], words=worded)
        for reason, rows in skips.groupby("notes", sort=False):
            places = list(rows["location"].unique())
            names = ", ".join(places[:MOST_NAMED]) + (", …" if len(places) > MOST_NAMED else "")
            reasons.append({"method": name, "reason": reason, "rows": len(rows), "places": names})
    return reasons
