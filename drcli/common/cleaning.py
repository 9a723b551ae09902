"""Cleaning labels, and comparing them."""

from __future__ import annotations

import re
import unicodedata

_ESCAPES = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]|[\u200b\u202a-\u202e\u2066-\u2069\ufeff]")
_SPACES = re.compile(r"[\s\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]+")
_YEAR = r"(?:1[6-9]|2[01])\d\d"
_TRAILING_PERIOD = re.compile(rf"(?<=\D)[(\[]?{_YEAR} ?[-–—/_] ?{_YEAR}[)\]]?$")


def clean(text: str) -> str:
    """One way of writing a label: composed accents, single spaces, no control characters."""
    if text.isascii() and text.isprintable():
        return " ".join(text.split()) if "  " in text else text.strip()
    return _SPACES.sub(" ", _ESCAPES.sub("", unicodedata.normalize("NFC", text))).strip()


def plain(text: str) -> str:
    """Lower case, with no accents."""
    if text.isascii():
        return clean(text).lower()
    return "".join(c for c in unicodedata.normalize("NFKD", clean(text)) if not unicodedata.combining(c)).lower()


def folded(name: str) -> str:
    """The same for names that differ only in case, accents or spacing. Marks on other scripts' letters are kept."""
    if not name.isascii():
        name = re.sub(r"(?<=[a-z\u0370-\u03ff])[\u0300-\u036f]+", "", unicodedata.normalize("NFKD", name.casefold()))
    return name.lower().replace(" ", "")


def key(text: str) -> str:
    """Only the letters and digits of a name."""
    return "".join(filter(str.isalnum, plain(text)))


def location_name(label: str) -> str:
    """A label without a trailing period, or the apostrophe that keeps it text in a CSV file."""
    label = clean(label)
    if label[:2] in ("'=", "'+", "'-", "'@"):
        label = label[1:]
    may_end_in_year = label[-4:-2].isdigit() and not label[-5:].isdigit()
    period = _TRAILING_PERIOD.search(label, max(len(label) - 13, 0)) if may_end_in_year else None
    return (label[: period.start()].rstrip(" ,_-–") or label) if period else label


def without_marks(text: str) -> str:
    """A label without its footnote mark: `85+ (1)`, `2010*`, `Male a/`, `2010p`."""
    return re.sub(
        r"(?<=\S)\s*(?:[*†‡¹²³⁰⁴-⁹]+\)?|[(\[](?:\d\d?|[a-z])[)\]]|(?<= )(?:\d|[a-z])[/)]|(?<=\d{4}) ?[a-z])$", "", text
    )
