"""Cleaning labels, and the words for each sex in English, Spanish, Portuguese and French."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence

from ..problems import InputError

_MALE = ("male", "males", "man", "men", "hombre", "hombres", "varon", "varones", "masculino", "masculin",
         "masc", "homem", "homens", "homme", "hommes")  # fmt: skip
_FEMALE = ("female", "females", "woman", "women", "mujer", "mujeres", "femenino", "feminino", "feminin",
           "fem", "mulher", "mulheres", "femme", "femmes")  # fmt: skip
_BOTH = ("both", "bothsexes", "total", "all", "persons", "ambos", "ambossexos", "ambosossexos", "ensemble",
         "deuxsexes", "lesdeuxsexes")  # fmt: skip
SEX_WORDS = dict.fromkeys(_MALE, "m") | dict.fromkeys(_FEMALE, "f") | dict.fromkeys(_BOTH, "b")
_SEX_CODES = {"m": "m", "h": "m", "v": "m", "1": "m", "f": "f", "w": "f", "2": "f", "b": "b", "t": "b"}

_ESCAPES = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]|[\u200b\u202a-\u202e\u2066-\u2069\ufeff]")
_SPACES = re.compile(r"[\s\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]+")
_YEAR = r"(?:1[6-9]|2[01])\d\d"
_TRAILING_PERIOD = re.compile(rf"(?<=\D)[(\[]?{_YEAR} ?[-–—/_] ?{_YEAR}[)\]]?$")


def clean(text: str) -> str:
    """One way of writing a label: composed accents, single spaces, no control characters."""
    if text.isascii() and text.isprintable():
        return " ".join(text.split())
    return _SPACES.sub(" ", _ESCAPES.sub("", unicodedata.normalize("NFC", text))).strip()


def plain(text: str) -> str:
    """Lower case, with no accents."""
    return "".join(c for c in unicodedata.normalize("NFKD", clean(text)) if not unicodedata.combining(c)).lower()


def key(text: str) -> str:
    """Only the letters and digits of a name."""
    return "".join(filter(str.isalnum, plain(text)))


def location_name(label: str) -> str:
    """A label without a trailing period, or the apostrophe that keeps it text in a CSV file."""
    label = clean(label)
    if label[:2] in ("'=", "'+", "'-", "'@"):
        label = label[1:]
    period = _TRAILING_PERIOD.search(label, max(len(label) - 13, 0)) if len(label) > 9 else None
    return (label[: period.start()].rstrip(" ,_-–") or label) if period else label


def read_sexes(labels: Sequence[str]) -> list[str | None]:
    """m, f, b or None for each of a column's labels. M beside H (or V) is mujer or mulher."""
    keys = [key(label.strip().removesuffix(".0")) for label in labels]
    codes = dict(_SEX_CODES)
    if "m" in keys and {"h", "v"} & set(keys):
        if "f" in keys:
            raise InputError("the sexes M, H and F all occur, so M could be either. Write m and f.")
        codes["m"] = "f"
    return [codes.get(word) or SEX_WORDS.get(word) for word in keys]
