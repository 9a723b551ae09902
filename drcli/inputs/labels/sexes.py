"""Labels of sex."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, lru_cache

from ...common.cleaning import key, plain, without_marks
from ...data.series import BOTH, FEMALE, MALE
from ...messages import input_notes, layout_problems
from ...messages.catalogue import Message
from ...messages.problems import InputError
from . import vocabulary

UNKNOWN_SEX = 3
SEX_TOTAL = 4  # both sexes, beside males and females. It is used to check them, and is not a series
NO_SEX = -1
_LETTERS = {"m": MALE, "h": MALE, "v": MALE, "1": MALE, "f": FEMALE, "w": FEMALE, "2": FEMALE, "b": BOTH, "t": BOTH}
_LETTERS |= dict.fromkeys(("9", "99", "u", "i"), UNKNOWN_SEX)


@cache
def sex_words() -> dict[str, int]:
    lists = {
        "unknown": UNKNOWN_SEX,
        "other_sex": UNKNOWN_SEX,
        "total": BOTH,
        "both": BOTH,
        "male": MALE,
        "female": FEMALE,
    }
    return {
        word: sex
        for name, sex in lists.items()
        for word in vocabulary.keys(name)
        if len(word) > 1 or not word.isascii()
    }


@lru_cache(maxsize=4096)
def _sex_key(label: str) -> str:
    """`Sex - total` and `Sexo ignorado` without the name of their dimension."""
    word = key(without_marks(label.strip()).removesuffix(".0"))
    return word if word in sex_words() else key(vocabulary.pattern("sex").sub("", plain(label))) or word


def sex_of_word(label: str) -> int:
    """A label that needs no others to be understood."""
    return sex_words().get(_sex_key(label), NO_SEX)


def read_sexes(labels: Sequence[str]) -> tuple[list[int], Message | None]:
    """The sex of each of a dimension's labels, and a warning if one was guessed. M beside H or V is women."""
    keys = [key(without_marks(label.strip()).removesuffix(".0")) for label in labels]
    letters = dict(_LETTERS)
    if "m" in keys and {"h", "v"} & set(keys):
        if "f" in keys:
            raise InputError(layout_problems.THREE_SEX_LETTERS)
        letters["m"] = FEMALE
    sexes = [letters.get(word, sex_of_word(label)) for word, label in zip(keys, labels, strict=True)]
    return sexes, input_notes.M_BESIDE_V if {"m", "v"} <= set(keys) else None
