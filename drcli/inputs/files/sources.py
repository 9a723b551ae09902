"""Opening what the user named: files, archives and standard input become documents."""

from __future__ import annotations

import codecs
import contextlib
import hashlib
import io
import os
import re
import stat
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import IO

import numpy as np

from ...common import limits
from ...messages import file_problems, phrases
from ...messages.problems import InputError
from ...settings.decoding import check_line_lengths, decode
from ...settings.values import encoding
from ..log import Log

STREAM_BYTES = 2**24  # plain UTF-8 files above this size are parsed from disk, not held in memory
_BLOCK = 2**22
_GZIP, _ZIP = b"\x1f\x8b", b"PK\x03\x04"
_FORM_BY_START = {
    b"\xd0\xcf\x11\xe0": "xls",
    b"<stata_dta>": "Stata file",
    b"$FL2": "SPSS file",
    b"$FL3": "SPSS file",
    b"PAR1\x15": "Parquet file",
}


@dataclass(frozen=True)
class Text:
    """UTF-8 text. Where `path` is set, `data` is only its start."""

    file: int
    data: bytes
    lines: int
    path: str = ""

    def open(self) -> IO[bytes]:
        return open(self.path, "rb") if self.path else io.BytesIO(self.data)

    def head(self) -> list[str]:
        """The first lines: enough to find a header and see rows below it."""
        lines = self.data[: 2**20].split(b"\n", limits.HEADER_LINES + 60)[:-1]
        return [line.decode().lstrip("\ufeff").rstrip("\r") for line in lines]


@dataclass(frozen=True)
class Stored:
    """A workbook, or another format that is not delimited text. If the format is a kind of text, `data` is UTF-8."""

    file: int
    data: bytes
    form: str


def _binary_form(data: bytes, name: str) -> str:
    for start, form in _FORM_BY_START.items():
        if data.startswith(start):
            return form
    # An old Stata file starts with the number of its version, and then its byte order.
    if name.lower().endswith(".dta") and data[:1] and 102 <= data[0] <= 115 and data[1:2] in (b"\1", b"\2"):
        return "Stata file"
    return "dBase file" if name.lower().endswith(".dbf") and b"\0" in data[:32] else ""


def _text_form(start: bytes) -> str:
    start = start[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if start.startswith(b"<") and re.match(rb"<[?!A-Za-z]\S*[^,;\n]*>|<html\s", start):
        return "xml" if re.search(rb"<(?:\w+:)?Workbook", start) and b"<html" not in start.lower() else "html"
    if re.match(rb'\{\s*"', start):
        return "JSON-stat file"
    return "PC-Axis file" if re.match(rb"(?:[A-Z_-]+(?:\[\w+\])?\s*=[^;]*;\s*){2}", start) else ""


def _is_lines(start: bytes, name: str = "") -> bool:
    """Whether a file that starts with these bytes is plain lines of text."""
    return not start.startswith((_GZIP, _ZIP)) and not _binary_form(start, name) and not _text_form(start)


def open_documents(path: str, log: Log) -> Iterator[Text | Stored]:
    """The documents in a file. One that cannot be opened is logged and left out."""
    file = log.add_file("standard input" if path == "-" else path)
    try:
        if path == "-":
            data = _read_limited(sys.stdin.buffer, limits.FILE_BYTES)
        else:
            status = os.stat(path)
            log.update_file(file, path=path)
            if status.st_size > limits.FILE_BYTES:
                raise InputError(file_problems.FILE_TOO_LARGE(limit=limits.size(limits.FILE_BYTES)))
            if status.st_size > STREAM_BYTES and (streamed := _scan(path, file, log)):
                yield streamed
                return
            with open(path, "rb") as stream:
                regular = stat.S_ISREG(status.st_mode)
                data = stream.read() if regular else _read_limited(stream, limits.FILE_BYTES)
    except (OSError, ValueError) as error:
        hint = phrases.NAME_THE_FILES if os.path.isdir(path) else phrases.CHECK_THE_PATH
        reason = str(getattr(error, "strerror", error))
        log.reject_file(file, InputError(file_problems.UNREADABLE(reason=reason, hint=hint)))
    except InputError as error:
        log.reject_file(file, error)
    else:
        log.update_file(file, sha256=hashlib.sha256(data).hexdigest())
        yield from _documents(data, file, log, may_be_archive=True)


def _documents(data: bytes, file: int, log: Log, may_be_archive: bool) -> Iterator[Text | Stored]:
    try:
        if data.startswith(_GZIP):
            data = _gunzip(data)
        if log.files[file].name.lower().endswith(".dbc"):
            raise InputError(file_problems.DBC_FILE)
        if form := _binary_form(data, log.files[file].name.removesuffix(".gz")):
            yield Stored(file, data, form)
        elif data.startswith(_ZIP):
            yield from _unzip(data, file, log, may_be_archive)
        else:
            form = _text_form(data)
            if not form:
                check_line_lengths(data)
            text, warning = decode(data, log.settings.encoding or (_declared_encoding(data) if form else None))
            if warning:
                log.report(file, warning)
            if not text.strip():
                raise InputError(file_problems.EMPTY_FILE)
            data = text.rstrip("\n").encode("utf-8", "replace") + b"\n"
            yield Stored(file, data, form) if form else Text(file, data, data.count(b"\n"))
    except InputError as error:
        log.reject_file(file, error)


def _declared_encoding(data: bytes) -> str | None:
    declared = re.search(rb"""(?i)(?:codepage|encoding|charset)\s*=\s*["']?((?!ansi|utf)[\w-]+)""", data[:4096])
    with contextlib.suppress(ValueError):
        return encoding(declared[1].decode()) if declared else None
    return None


def _scan(path: str, file: int, log: Log) -> Text | None:
    """A large file, left on disk; None unless it is plain UTF-8. Another core hashes it while it is checked."""
    with open(path, "rb") as stream, ThreadPoolExecutor(1) as other_core:
        digest = other_core.submit(hashlib.file_digest, stream, "sha256")
        if text := _plain_text(path, file):
            log.update_file(file, sha256=digest.result().hexdigest())
    return text


def _plain_text(path: str, file: int) -> Text | None:
    decoder = codecs.getincrementaldecoder("utf-8")()
    head = b""  # the first block
    tail = b""  # the unfinished last line of the block before
    lines = 0
    with open(path, "rb") as stream:
        while block := stream.read(_BLOCK):
            if not head and not _is_lines(block, path):
                return None
            head = head or block
            check_line_lengths(tail + block[: limits.LINE_BYTES + 1])
            check_line_lengths(block)
            try:
                unfinished_character = decoder.getstate()[0]
                if unfinished_character or not block.isascii():
                    decoder.decode(block)
            except UnicodeDecodeError:
                return None
            has_lone_return = b"\r" in block and block.count(b"\r", 0, -1) != block.count(b"\r\n")
            if has_lone_return or b"\0" in block:
                return None
            lines += int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))
            tail = block[block.rfind(b"\n") + 1 :]
    if decoder.getstate()[0]:
        return None
    return Text(file, head, lines + 1 if tail else lines, path)


def _read_limited(stream: IO[bytes] | io.BufferedIOBase, limit: int) -> bytes:
    content = io.BytesIO()
    while block := stream.read(_BLOCK):
        if not content.tell() and _is_lines(block) and b"\0" not in block[:32]:
            check_line_lengths(block)
        content.write(block)
        if content.tell() > limit:
            raise _too_large(limit)
    return content.getvalue()


def _too_large(limit: int) -> InputError:
    return InputError(file_problems.UNPACKS_TOO_LARGE(limit=limits.size(limit)))


def _gunzip(data: bytes) -> bytes:
    import gzip
    import zlib

    try:
        return _read_limited(gzip.GzipFile(fileobj=io.BytesIO(data)), limits.UNPACKED_BYTES)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(file_problems.DAMAGED_GZIP(reason=str(error))) from None


def _unzip(data: bytes, file: int, log: Log, may_be_archive: bool) -> Iterator[Text | Stored]:
    import lzma
    import zipfile
    import zlib

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        members = archive.infolist()
        if len(members) > limits.ARCHIVE_MEMBERS:
            raise InputError(file_problems.TOO_MANY_MEMBERS(limit=limits.ARCHIVE_MEMBERS))
        if sum(member.file_size for member in members) > limits.UNPACKED_BYTES:
            raise _too_large(limits.UNPACKED_BYTES)
        if "[Content_Types].xml" in archive.namelist():
            yield Stored(file, data, "xlsx")
            return
        if "content.xml" in archive.namelist():
            yield Stored(file, data, "ods")
            return
        if not may_be_archive:
            raise InputError(file_problems.NESTED_ARCHIVE)
        log.update_file(file, read_as="zip archive")
        for member in members:
            base = member.filename.rpartition("/")[2]
            if member.is_dir() or base.startswith(".") or member.filename.startswith("__MACOSX"):
                continue
            content = archive.read(member)
            inner = log.add_file(f"{log.files[file].name}/{member.filename}", hashlib.sha256(content).hexdigest())
            if content.startswith(_GZIP):
                log.reject_file(inner, InputError(file_problems.NESTED_ARCHIVE))
            else:
                yield from _documents(content, inner, log, may_be_archive=False)
    except (zipfile.BadZipFile, RuntimeError, OSError, EOFError, ValueError, zlib.error, lzma.LZMAError) as error:
        raise InputError(file_problems.DAMAGED_ZIP(reason=str(error))) from None
