"""File lists: one path a line, relative to the list's own folder."""

from __future__ import annotations

import glob
import os
import re
import unicodedata
from collections.abc import Iterator, Sequence

from ...common import limits
from ...messages import file_problems
from ...messages.problems import InputError, quoted
from ..files.sources import Stored, Text, open_documents
from ..log import Log
from ..privacy import Disclosure
from .delimited import find_layout

_TABLE_SUFFIXES = (".csv", ".tsv", ".gz")
_TABLE_NAME = re.compile(r"\.(?:csv|tsv|txt|gz|zip|xlsx?|ods|dbf|px|parquet|dta|sav)$", re.IGNORECASE)
_FILE_NAME = re.compile(r"[^\t;,]*\.[A-Za-z]\w{1,4}|[^\s;,]*[/\\*][^\s;,]*")


def documents(paths: Sequence[str], log: Log) -> Iterator[Text | Stored]:
    """Every table that the paths name, directly or through lists, each once."""
    seen: set[tuple[int, int]] = set()

    def walk_all(paths: list[str], depth: int) -> Iterator[Text | Stored]:
        log.named += len(paths)
        for path in paths:
            log.opened += 1
            yield from walk(path, depth)

    def walk(path: str, depth: int) -> Iterator[Text | Stored]:
        if path != "-" and (identity := _identity(path)):
            if identity in seen:
                log.report(-1, file_problems.NAMED_TWICE(path=path))
                return
            seen.add(identity)
        for document in open_documents(path, log):
            if isinstance(document, Text) and _is_list(document, path, log):
                if depth >= limits.LIST_DEPTH:
                    error = InputError(file_problems.LISTS_TOO_DEEP(limit=limits.LIST_DEPTH))
                    log.reject_file(document.file, error)
                    continue
                log.update_file(document.file, read_as="file list")
                if log.files[document.file].name in (path, "standard input"):  # not inside an archive
                    yield from walk_all(list(_listed(document, os.path.dirname(path), log)), depth + 1)
            else:
                yield document

    expanded = []
    for pattern in paths:
        expanded += _expand(pattern, "") or [pattern]  # what matches nothing is reported when it is opened
    yield from walk_all(expanded, 0)


def _identity(path: str) -> tuple[int, int] | None:
    """What tells one file from another, under any of its names."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if status.st_ino else None


def _entries(lines: Sequence[str]) -> Iterator[tuple[int, str]]:
    """Each line's number and path, without its quotation marks and its comment."""
    for number, line in enumerate(lines, start=1):
        line = line.replace("\xa0", " ").strip()
        if match := re.match(r"""["“](.*?)["”]\s*(?:#.*)?$|'(.*)'\s*(?:#.*)?$""", line):
            yield number, (match[1] or match[2] or "").replace("\\", "/")
        elif line and not line.startswith(("#", "```")):
            yield number, re.split(r"\s#(?:\s|$)|\s#(?!.*\.\w+$)", line)[0].strip().replace("\\", "/")


def _is_list(text: Text, path: str, log: Log) -> bool:
    """A list has no table header, and its lines look like paths or name files that exist."""
    if text.path or log.files[text.file].name.lower().endswith(_TABLE_SUFFIXES):
        return False
    head = text.head()
    try:
        find_layout(head, log.renames_of(text.file))
    except InputError:
        names = [name for _, name in _entries(head)]
        folder = os.path.dirname(path)
        paths = [name for name in names if _FILE_NAME.fullmatch(name) or os.path.isfile(os.path.join(folder, name))]
        return 2 * len(paths) >= len(names)
    return False


def _listed(text: Text, folder: str, log: Log) -> Iterator[str]:
    entries = list(_entries(text.data.decode().split("\n")))
    if not entries:
        log.report(text.file, file_problems.EMPTY_LIST)
    is_surely_a_list = False
    for line, pattern in entries:
        if paths := _expand(pattern, folder):
            is_surely_a_list = True
            yield from paths
        else:
            message = file_problems.ENTRY_MATCHES_NOTHING(entry=quoted(pattern))
            log.report(text.file, message, line)
    if not is_surely_a_list:  # its lines may be records, with slashes in their dates
        tables = [pattern for _, pattern in entries if _TABLE_NAME.search(pattern)]
        log.disclosures[text.file] = Disclosure().including(tables)


def _expand(pattern: str, folder: str) -> list[str]:
    """The files that a path names. It may hold wildcards, and its accents may be stored in either way."""
    pattern = os.path.expanduser(pattern) if "\0" not in pattern else ""
    for spelling in (pattern, unicodedata.normalize("NFC", pattern), unicodedata.normalize("NFD", pattern)):
        if pattern and os.path.exists(path := os.path.join(folder, spelling)):
            return [path]
    if not glob.has_magic(pattern):
        return []
    matches = glob.glob(os.path.join(glob.escape(folder), pattern), recursive=True)
    return sorted(path for path in matches if os.path.isfile(path) and "~$" not in path)
