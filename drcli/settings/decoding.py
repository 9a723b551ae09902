"""Bytes to text, for tables, file lists and configs alike."""

from __future__ import annotations

import codecs
import re

from ..common import limits
from ..messages import file_problems
from ..messages.catalogue import Message
from ..messages.problems import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY = re.compile("[\udc80-\udcff]+")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def decode(data: bytes, encoding: str | None) -> tuple[str, Message | None]:
    """The text with plain line ends, and a warning if its encoding was guessed.

    Unicode can be recognised, so `encoding` applies only to other files, and one file list may mix both kinds.
    Without `encoding`, Western text is taken as Windows-1252 and other text is refused.
    """
    warning = None
    if wide := _wide_encoding(data):
        text = _strictly(data, wide)
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError as error:
            _refuse_binary(data[:4096].decode("latin-1"))
            if encoding:
                text = _strictly(data, encoding)
            else:
                text = _western(data, data.count(b"\n", 0, error.start) + 1)
                warning = file_problems.ENCODING_GUESSED
    _refuse_binary(text[:4096])
    text = text.replace("\ufeff", "").replace("\0", "").rstrip("\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), warning


def check_line_lengths(data: bytes) -> None:
    """Refuse a line that is too long. For speed, this looks only for the last line end in each stretch of the limit."""
    position = 0
    while position + limits.LINE_BYTES < len(data):
        stop = position + limits.LINE_BYTES + 1
        end = max(data.rfind(b"\n", position, stop), data.rfind(b"\r", position, stop))
        if end < 0:
            raise InputError(file_problems.LINE_TOO_LONG(limit=limits.size(limits.LINE_BYTES)))
        position = end + 1


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, known by its byte order mark. Without a mark, UTF-16 shows by a NUL in every second byte."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    start = data[:400]
    even_nuls, odd_nuls = start[0::2].count(0), start[1::2].count(0)
    quarter = len(start) / 4
    if max(even_nuls, odd_nuls) > quarter and 4 * min(even_nuls, odd_nuls) < quarter:
        return "utf-16-le" if odd_nuls > even_nuls else "utf-16-be"
    return None


def _strictly(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(file_problems.WRONG_ENCODING(encoding=encoding), line) from None


def _refuse_binary(start: str) -> None:
    if len(_CONTROL.findall(start)) > len(start) / 16:
        raise InputError(file_problems.NOT_A_TABLE)


def _western(data: bytes, line: int) -> str:
    """Read the bytes that are not UTF-8 as Windows-1252, if the text looks Western.

    Western words have accented letters one or two at a time, beside plain letters.
    """
    text = data.decode("utf-8", "surrogateescape")
    words = set(re.findall(r"[A-Za-z\x80-\U0010ffff]+", text))
    not_utf8 = [word for word in words if _STRAY.search(word)]
    foreign = [word for word in not_utf8 if re.search(r"[^\x00-\x7f]{4}|^[^\x00-\x7f]{2,}$", word)]
    if len(foreign) > len(not_utf8) / 4:
        raise InputError(file_problems.UNKNOWN_ENCODING, line)
    return _STRAY.sub(lambda run: run[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"), text)
