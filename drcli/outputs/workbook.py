"""results.xlsx: a sheet for each table, with real numbers and a frozen header.

The XML is written a column at a time, since writing it cell by cell would take most of a large run.
"""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd

from ..common.arrays import Array, slices
from ..messages.language import current, number, tr, worded
from ..settings.layouts import column_letters
from .digits import number_bytes, padded
from .publishing import published
from .wording import COLUMNS, PERCENT, WORDED, cell, heading

SHEET_ROWS = 1_048_575  # below the header
LONGEST_TEXT = 32_767
_CHUNK_ROWS = 2**13
_WIDTHS = {"location": 24, "notes": 80, "message": 80, "interpretation": 26}
_HEAD = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATION = f"{_SCHEMAS}/officeDocument/2006/relationships"
_STYLES = (  # 0 is plain, 1 a heading and 2 a ratio
    f'<styleSheet {_MAIN}><numFmts count="1"><numFmt numFmtId="164" formatCode="0.000"/></numFmts><fonts count="2">'
    '<font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>'
    '</fills><borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs><cellXfs count="3">'
    '<xf xfId="0"/><xf fontId="1" xfId="0" applyFont="1"/><xf numFmtId="164" xfId="0" applyNumberFormat="1"/></cellXfs>'
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)
# Characters that XML cannot hold, and an underscore that Excel would take for the start of an escape.
_UNFIT = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_FINITE, _MISSING, _PLUS_INFINITY, _MINUS_INFINITY = range(4)  # the kinds of cell in a column of numbers
Strings = dict[str, int]  # all the workbook's texts, numbered


def too_long(tables: Mapping[str, pd.DataFrame]) -> dict[str, str]:
    """For each table that no sheet can hold, the words that stand in its place."""
    return {
        name: tr(
            "{name} has {rows} rows, more than a sheet holds, so it is only in {name}.csv.",
            name=name,
            rows=number(len(frame)),
        )
        for name, frame in tables.items()
        if len(frame) > SHEET_ROWS
    }


def workbook(tables: Mapping[str, pd.DataFrame], codes: bool = False) -> bytes:
    buffer = io.BytesIO()
    stand_ins = too_long(tables)
    strings: Strings = {}
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:

        def write(name: str, chunks: Iterable[bytes], large: bool = False) -> None:
            # A file that is opened in this way is dated 1980, so the same input gives the same bytes.
            with book.open(name, "w", force_zip64=large) as stream:
                stream.write(_HEAD.encode())
                stream.writelines(chunks)

        for name, content in _package(list(tables)).items():
            write(name, [content.encode()])
        for position, (name, frame) in enumerate(tables.items(), 1):
            frame = pd.DataFrame(columns=[stand_ins[name]]) if name in stand_ins else published(frame, codes, worded)
            write(f"xl/worksheets/sheet{position}.xml", _sheet(frame, strings), large=frame.size > 40e6)
        elements = "".join(f'<si><t xml:space="preserve">{_xml_text(text)}</t></si>' for text in strings)
        write("xl/sharedStrings.xml", [f"<sst {_MAIN}>{elements}</sst>".encode("utf-8", "replace")])
    return buffer.getvalue()


def _xml_text(text: str) -> str:
    """Excel writes a character that XML cannot hold as _xHHHH_."""
    return _UNFIT.sub(lambda unfit: f"_x{ord(unfit[0]):04X}_", escape(text[:LONGEST_TEXT]))


def _package(names: list[str]) -> dict[str, str]:
    """The small files that list a workbook's sheets and other parts, and the styles."""

    def relations(targets: Mapping[str, str]) -> str:
        elements = (
            f'<Relationship Id="rId{n}" Type="{_RELATION}/{kind}" Target="{path}"/>'
            for n, (path, kind) in enumerate(targets.items(), 1)
        )
        return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(elements)}</Relationships>'

    parts = {f"worksheets/sheet{n + 1}.xml": "worksheet" for n in range(len(names))}
    parts |= {"styles.xml": "styles", "sharedStrings.xml": "sharedStrings"}
    types = "".join(
        f'<Override PartName="/xl/{path}" '
        f'ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"/>'
        for path, kind in (parts | {"workbook.xml": "sheet.main"}).items()
    )
    sheets = "".join(f'<sheet name="{name}" sheetId="{n}" r:id="rId{n}"/>' for n, name in enumerate(names, 1))
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>',
        "_rels/.rels": relations({"xl/workbook.xml": "officeDocument"}),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATION}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{sheets}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": relations(parts),
        "xl/styles.xml": _STYLES,
    }


def _sheet(frame: pd.DataFrame, strings: Strings) -> Iterator[bytes]:
    """In English the headings are the columns' names, which scripts rely on."""
    english = current().code == "en"
    headings = [name if english or name not in COLUMNS else heading(name, unit=False) for name in frame.columns]
    widths = (max(_WIDTHS.get(name, len(text) + 4), 10) for name, text in zip(frame.columns, headings, strict=True))
    columns = "".join(
        f'<col min="{n}" max="{n}" width="{width}" customWidth="1"/>' for n, width in enumerate(widths, 1)
    )
    header = "".join(f'<c s="1" t="s"><v>{strings.setdefault(text, len(strings))}</v></c>' for text in headings)
    last_column = column_letters(len(headings) - 1)
    area = f"A1:{last_column}{len(frame) + 1}"
    yield (
        f'<worksheet {_MAIN}><dimension ref="{area}"/><sheetViews><sheetView workbookViewId="0"><pane ySplit="1" '
        f'topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews><cols>{columns}</cols>'
        f'<sheetData><row r="1">{header}</row>'
    ).encode()
    encoders = [_encoder(frame[name], strings, english) for name in frame.columns]
    for rows in slices(len(frame), _CHUNK_ROWS):
        row_numbers = np.arange(len(frame))[rows] + 2.0  # row 1 is the header
        yield _rows_as_xml(row_numbers, [encode(rows) for encode in encoders])
    yield f'</sheetData><autoFilter ref="{area}"/></worksheet>'.encode()


def _rows_as_xml(row_numbers: Array, columns: list[Array]) -> bytes:
    """Each column is a matrix of bytes, with one row for each cell. NUL bytes are padding."""

    def in_every_row(text: str) -> Array:
        return np.repeat(padded([text]), len(row_numbers), axis=0)

    start_tag = [in_every_row('<row r="'), number_bytes(row_numbers, ""), in_every_row('">')]
    matrix = np.hstack([*start_tag, *columns, in_every_row("</row>")]).ravel()
    return matrix[matrix != 0].tobytes()


def _encoder(column: pd.Series, strings: Strings, english: bool) -> Callable[[slice], Array]:
    """A function that gives the cells of some rows as bytes. A label that starts with = stays text, not a formula."""
    name = str(column.name)

    def text_cell(text: str) -> str:
        if not english and name in WORDED:
            text = cell(name, text)
        return f'<c t="s"><v>{strings.setdefault(text, len(strings))}</v></c>' if text else "<c/>"

    if column.dtype.kind not in "iuf":  # text, or true and false
        codes, values = pd.factorize(column)
        cells = [
            text_cell(value) if isinstance(value, str) else f'<c t="b"><v>{int(value)}</v></c>' for value in values
        ]
        cell_bytes = padded([*cells, "<c/>"])  # a missing value has the code -1, and so takes the last cell
        return lambda rows: cell_bytes[codes[rows]]
    figures = column.to_numpy(dtype=float, na_value=np.nan)
    is_ratio = name in COLUMNS and COLUMNS[name][1] in (PERCENT, ".3f")
    kind = np.select(
        [np.isnan(figures), figures == np.inf, figures == -np.inf], [_MISSING, _PLUS_INFINITY, _MINUS_INFINITY], _FINITE
    )
    infinite = [text_cell("inf"), text_cell("-inf")] if (kind >= _PLUS_INFINITY).any() else []
    # What stands before and after the digits, for each kind of cell.
    starts = padded(['<c s="2"><v>' if is_ratio else "<c><v>", "<c/>", *infinite])
    ends = padded(["</v></c>", "", "", ""])
    figures = np.where(kind == _FINITE, figures, np.nan)
    return lambda rows: np.hstack([starts[kind[rows]], number_bytes(figures[rows], ""), ends[kind[rows]]])
