"""The notes of a table that drcli wrote."""

from __future__ import annotations

from ...common.arrays import group_rows
from ...common.cleaning import clean
from ...messages.note_lists import NO_NOTES
from ...messages.stored import StoredNotes
from ..files.columns import Coded
from ..grids.grid import Grid


def stored_notes(grid: Grid) -> Coded:
    """Each row's NoteList: its warnings and, in a tidy table, its other remarks too."""
    roles = grid.header.roles
    is_tidy = grid.form == "tidy table"
    if "notes" not in roles or not (is_tidy or "status" in roles):
        return Coded.constant(NO_NOTES, len(grid))
    cells = grid.text(roles["notes"]).mapped(clean)
    status = grid.named("status")
    reader = StoredNotes()
    group, first_rows = group_rows(cells.codes, status.codes)
    rows = [(cells.at(row), status.at(row) == "warning") for row in first_rows.tolist()]
    lists = [reader.read(cell, warned) if warned or is_tidy else NO_NOTES for cell, warned in rows]
    return Coded(group, lists)
