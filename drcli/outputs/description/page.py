"""One offline page that shows each table in the colours of its roles, and lets people change them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...inputs.files.sheets import Sheet
from ...inputs.privacy import Disclosure, shared_by_crowds
from ...inputs.proposing import Proposal, SheetProposal
from ...messages.language import current, number, tr
from ...settings.layouts import Layout, block_of, column_letters
from ...settings.layouts import as_config as layout_as_config
from ...settings.per_file import as_config
from ..templates import environment
from .config import doubt_text, shown_doubts, total_text

FIRST_ROWS = 40
LAST_ROWS = 8
AROUND_AN_EDGE = 4  # rows shown on each side of a header, and of the first and last row of counts
MOST_COLUMNS = 320
MOST_TOTALS = 12
MOST_SHEETS = 8  # of one file; the others keep their description, but are not drawn
LONGEST_CELL = 60


def page_text(proposals: Sequence[Proposal]) -> str:
    roles = {
        "": tr("Not used"),
        "counts": tr("Counts"),
        "age": tr("Age"),
        "sex": tr("Sex"),
        "year": tr("Year or date"),
        "location": tr("Place"),
        "measure": tr("What is counted"),
        "month": tr("Month or week"),
        "mixed": tr("Several in one label"),
        "other": tr("Another division"),
        "weight": tr("Weight or count"),
        "age_unit": tr("Unit of age"),
        "birth_date": tr("Date of birth"),
    }
    template = environment("drcli.outputs.description").get_template("page.html")
    return template.render(language=current().code, files=[_file(proposal) for proposal in proposals], roles=roles)


def _file(proposal: Proposal) -> dict[str, Any]:
    layouts = proposal.proposed.layout
    sheet_role = "" if isinstance(layouts, str) or not layouts else layouts[0].sheet_name
    return {
        "name": proposal.name,
        "entry": as_config(proposal.offered),
        "totals": [total_text(total) for total in proposal.totals[:MOST_TOTALS]],
        "more": number(len(proposal.totals) - MOST_TOTALS) if len(proposal.totals) > MOST_TOTALS else "",
        "doubts": [(doubt.level, doubt_text(doubt)) for doubt in shown_doubts(proposal)],
        "tables": [
            _table(sheet, layout, sheet_role, is_drawn=position < MOST_SHEETS)
            for position, sheet in enumerate(proposal.sheets)
            for layout in sheet.in_letters or [Layout()]
        ],
    }


def _table(proposal: SheetProposal, layout: Layout, sheet_role: str, is_drawn: bool) -> dict[str, Any]:
    sheet = proposal.sheet
    layout_config = layout_as_config(layout) | {"rows": dict(layout.rows), "columns": dict(layout.columns)}
    layout_config |= {"sheet": proposal.name.strip(), "sheet_name": sheet_role}
    block = block_of(layout.counts[0]) if layout.counts else None
    table: dict[str, Any] = {
        "sheet": proposal.name,
        "layout": layout_config,
        "block": block,
        "rows": [],
        "summaries": [],
    }
    table["letters"] = [column_letters(column) for column in range(min(sheet.codes.shape[1], MOST_COLUMNS))]
    disclosure = proposal.disclosure
    if is_drawn and disclosure.holds_counts:
        table["rows"] = [_row(sheet, row) for row in _rows_to_show(sheet, layout)]
    elif is_drawn:
        table["rows"] = [] if disclosure.header is None else [_row(sheet, disclosure.header)]
        table["summaries"] = [_summary(sheet, column, disclosure) for column in range(len(table["letters"]))]
        table["why_hidden"] = _why_hidden(disclosure)
    return table


def _why_hidden(disclosure: Disclosure) -> list[str]:
    reasons = [tr("The rows may be people, and so they are not shown.")]
    if disclosure.header is None:
        reasons.append(tr("No row is surely a header, so the names of the columns are not shown either."))
    remedy = tr("If the table holds counts, give `records: false` for this file under `files` in the config.")
    return [*reasons, remedy]


def _row(sheet: Sheet, row: int) -> tuple[int, list[str]]:
    return int(sheet.lines[row]), [text[:LONGEST_CELL] for text in sheet.row(row)[:MOST_COLUMNS]]


def _rows_to_show(sheet: Sheet, layout: Layout) -> list[int]:
    """The first and the last rows, and the rows near a header or near an end of the counts."""
    size = len(sheet.lines)
    edges = [int(line) for line in layout.rows]
    for text in layout.counts:
        if block := block_of(text):
            _, _, top, bottom = block
            edges += [line for line in (top, bottom) if line]
    shown = {*range(FIRST_ROWS), *range(size - LAST_ROWS, size)}
    for edge in np.searchsorted(sheet.lines, edges[:50]).tolist():
        shown |= set(range(edge - AROUND_AN_EDGE, edge + AROUND_AN_EDGE + 1))
    return sorted(row for row in shown if 0 <= row < size)


def _summary(sheet: Sheet, column: int, disclosure: Disclosure) -> str:
    first_row = 0 if disclosure.header is None else disclosure.header + 1
    cells = sheet.column(column, np.arange(first_row, len(sheet.lines)))
    uses = np.bincount(cells.codes, minlength=len(cells.values))
    commonest = np.argsort(-uses, kind="stable")[:4].tolist()
    common = shared_by_crowds([cells.values[code] for code in commonest], uses[commonest].tolist())
    summary = tr("Different values: {n}", n=number(len(cells.values)))
    shown = ", ".join(sorted(text[:LONGEST_CELL] for text in common if text))
    return f"{summary} ({shown})" if shown and len(cells.values) <= 12 else summary
