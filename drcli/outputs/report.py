"""report.html: one file that needs no network. The answer comes first, then the evidence."""

from __future__ import annotations

import base64
import json
from collections.abc import Iterable, Sequence
from typing import Any

import jinja2
import pandas as pd
import yaml

from .. import __version__
from ..analyses import Results
from ..notes import SEPARATOR
from ..settings import describe
from .answers import skipped
from .figures.canvas import Chart
from .figures.catalogue import drawn_locations, overview_charts, place_charts
from .figures.rendering import render
from .pages.annex import annex_page, category_summary
from .pages.model import Page, Row, Table, grouped, rows_of
from .wording import CATEGORY_NAMES, METHOD_NAMES, SEX_NAMES, cell, percent, period, printable, span

MOST_ROWS = 20_000  # in the table of answers
MOST_LISTED = 200  # of cases, reasons, problems and files


def report(results: Results, answers: Sequence[Row], sections: Sequence[str]) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("drcli.outputs"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"percent": percent, "period": period, "printable": printable}
    environment.globals |= {
        "span": span,
        "SEX_NAMES": SEX_NAMES,
        "CATEGORY_NAMES": CATEGORY_NAMES,
        "SEPARATOR": SEPARATOR,
    }
    data = results.data
    cases = (
        results.table("classify")
        if results.supports("classify")
        else pd.DataFrame(columns=["status", "notes", "category"])
    )
    locations, remark = drawn_locations(results)
    evaluated = cases[cases["status"] != "skipped"]
    settings = json.loads(json.dumps(describe(results.settings, sections)))
    return environment.get_template("report.html").render(
        version=__version__,
        answers=answers,
        common=_common_remarks(answers),
        locations=len({row["location"] for row in answers}),
        simulated=any("simulated" in name.lower() for name in data.locations),
        overview=_figures(overview_charts("run", results)),
        categories=annex_page(evaluated, None)[1:] if len(evaluated) <= MOST_LISTED else category_summary(cases),
        places=[
            {
                "name": data.locations[location],
                "tables": _methods_side_by_side(own) if own.supports("estimate") else [],
                "figures": _figures(place_charts("run", own)),
            }
            for location in locations
            for own in [results.of_location(location)]
        ],
        remark=remark,
        skipped=skipped(results),
        rejected=data.rejected,
        assumed=[problem for problem in data.problems if problem.level != "error"],
        files=data.files,
        settings=yaml.safe_dump(settings, sort_keys=False, allow_unicode=True, default_flow_style=None),
        MOST_ROWS=MOST_ROWS,
        MOST_LISTED=MOST_LISTED,
    )


def _common_remarks(answers: Sequence[Row]) -> list[str]:
    """What every row of a long table says is said once, above it."""
    remarks = [row["notes"].split(SEPARATOR) for row in answers if row["status"] != "skipped"]
    return [r for r in remarks[0] if r and all(r in own for own in remarks)] if len(remarks) > 4 else []


def _figures(charts: Iterable[Chart]) -> list[dict[str, Any]]:
    return [{"chart": c, "svg": base64.b64encode(render(c, "svg", titled=False)).decode()} for c in charts]


def _methods_side_by_side(results: Results) -> Page:
    """One location's figures, a row for each sex and period."""
    keys = ("sex", "date1", "date2")
    icse, ddm, dcmd = (grouped(rows_of(results.table(name)), *keys) for name in ("icse", "ddm", "dcmd"))
    methods, lines = results.settings.ddm.method, []
    for row in rows_of(results.table("estimate")):
        key = tuple(row[name] for name in keys)
        by_method = {own["method"]: own["completeness"] for own in reversed(ddm[key])}
        oldest = next((own for own in icse.get(key, ()) if (own["ages"] or "").endswith("+")), None)
        lines.append(
            [
                SEX_NAMES[row["sex"]],
                period(row),
                percent(row["completeness"]),
                *(percent(by_method[method]) for method in methods),
                f"{percent(oldest['completeness'])} ({oldest['ages']})" if oldest and oldest["completeness"] else "",
                *(cell("q15_60", row[name]) for name in ("q45_15_adjusted", "q15_60_adjusted")),
                cell("q15_60", dcmd[key][0]["q15_60"]),
            ]
        )
    headings = ["Sex", "Period", "Recommended %", *(f"{METHOD_NAMES[method]} %" for method in methods), "ICSE %"]
    return [Table("", [*headings, "45q15 adjusted", "15q60 adjusted", "15q60 DCMD"], lines, (0, 1))]
