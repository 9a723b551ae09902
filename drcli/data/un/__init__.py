"""The figures of the UN's World Population Prospects that drcli ships, and the names of their countries."""

from __future__ import annotations

import csv
import gzip
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ...common.cleaning import key

FOLDER = Path(__file__).parent
FIRST_PROJECTED_YEAR = 2024
PERIOD_YEARS = 5
# By the notes to its list of locations, the UN's figures for these include land that their own registers do not serve.
WIDER_THAN_THE_REGISTER = ("Azerbaijan", "Cyprus", "Georgia", "Republic of Moldova", "State of Palestine", "Ukraine")


class Country(NamedTuple):
    code: int  # M49
    name: str


@cache
def un_table(name: str) -> pd.DataFrame:
    """`totals` or `mortality`. It must not be changed."""
    return pd.read_csv(FOLDER / f"{name}.csv.gz")


@cache
def _countries() -> list[tuple[Country, dict[str, str]]]:
    with gzip.open(FOLDER / "countries.csv.gz", "rt", encoding="utf-8", newline="") as file:
        return [(Country(int(row["code"]), row["name"]), row) for row in csv.DictReader(file)]


@cache
def _by_name() -> dict[str, Country]:
    translated = {key(name): country for country, row in _countries() for name in row["names"].split(";")}
    return translated | {key(country.name): country for country, _ in _countries()}


@cache
def _by_code() -> dict[str, Country]:
    return {
        code: country
        for country, row in _countries()
        for code in (row["iso2"], *row["iso3"].split(";"), str(country.code), f"{country.code:03}")
        if code
    }


def country_named(name: str) -> Country | None:
    """In any of the four languages. Only case, accents and punctuation may differ."""
    return _by_name().get(key(name))


def country_coded(code: str) -> Country | None:
    """By its ISO or M49 code."""
    return _by_code().get(code.strip().upper())


def country_names() -> list[str]:
    return [name for country, row in _countries() for name in (country.name, *row["names"].split(";"))]
