"""The empirical model of Adair and Lopez (2018, PLoS ONE 13(5): e0197047), for all ages in one year.

    logit(C) = b1 R^2 + b2 R + b3 S + b4 ln(q) + b5 U + b6 year + b0 + u

R is registered deaths per 1,000, S the share aged 65 and over, q the true 5q0, U (in model 1 only) the completeness
under age 5, and u the country's effect.
"""

from __future__ import annotations

import csv
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from ...common.arrays import Array
from ...common.cleaning import key
from ...data.notes import Notes
from ...data.series import SEXES, Dataset
from ...data.un import Country, country_coded, country_named
from ...messages import annual_notes, setting_problems
from ...messages.problems import SettingsError, nearest, quoted
from ...settings import Settings
from ..estimate.estimator import Z_95
from .summaries import summaries
from .years import Yearly, warn_of_shocks

SPREAD_WITH_EFFECT, SPREAD_WITHOUT = 0.82, 1.06  # of the logit, from a refit on the authors' data
FITTED = {"death rate": (0.7, 16.6), "share aged 65+": (0.007, 0.26), "5q0": (0.002, 0.18), "year": (1970, 2016)}
BLIND_BELOW, TURNING_RATE = 0.02, 17
MODELS = ("adair-lopez-1", "adair-lopez-2")
NO_COUNTRY = "none"
_TERMS = ("cdr_squared", "cdr", "share_65", "ln_q5_0", "under5_completeness", "year", "constant")


@cache
def _table(name: str) -> list[dict[str, str]]:
    with Path(__file__).with_name(name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def _countries() -> dict[str, dict[str, str]]:
    """Each country's effects, under the authors' name for it and under others."""
    rows = {key(row["country"]): row for row in _table("country_effects.csv")}
    names = _table("country_names.csv")
    return rows | {key(name): rows[key(row["country"])] for row in names for name in row["names"].split(";")}


def named_country(settings: Settings) -> dict[str, str] | None:
    """The effects of the country that the settings name, which are none for `none` or one that only the UN lists."""
    name = settings.annual.country or settings.borrowing.country
    if name is None or key(name) in (NO_COUNTRY, "false", "off", "no"):
        return None if name is None else {}
    if not (effects := _effects_of(name, country_named(name) or country_coded(name))) and not settings.borrowing.un:
        hint = quoted(nearest(name, [row["country"] for row in _table("country_effects.csv")]))
        raise SettingsError(setting_problems.UNKNOWN_COUNTRY(name=quoted(name), nearest=hint))
    return effects


def _effects_of(name: str, country: Country | None) -> dict[str, str]:
    if key(name) in _countries() or country is None:
        return _countries().get(key(name), {})
    return next((row for row in _table("country_effects.csv") if country_named(row["country"]) == country), {})


def adair_lopez(data: Dataset, settings: Settings) -> Iterator[tuple[str, Yearly]]:
    named, inputs = named_country(settings), summaries(data)
    if not len(inputs):
        return
    countries = [
        _effects_of(name, country_named(data.countries.get(location, ""))) if named is None else named
        for location, name in enumerate(data.locations)
    ]
    name = np.array([own.get("country", "") for own in countries], dtype=object)[inputs.location]
    registered, share, q5_0 = (inputs.scalar(own) for own in ("deaths", "share_65", "q5_0"))
    rate, under5 = 1000 * registered / inputs.scalar("population"), np.minimum(inputs.scalar("under5_completeness"), 1)
    for model in (1, 2):
        rows = {
            r["sex"]: r for r in _table("coefficients.csv") if (r["version"], r["model"]) == ("recovered", str(model))
        }
        coefficients = np.array([[float(rows[sex][term] or 0) for term in _TERMS] for sex in SEXES])[inputs.sex]
        terms = [rate**2, rate, share, np.log(q5_0), under5 if model == 1 else 0, inputs.year, 1]
        effects = np.array([[float(own.get(f"model{model}_{sex}") or "nan") for sex in SEXES] for own in countries])
        effect = effects[inputs.location, inputs.sex]
        logit = (coefficients * np.column_stack(np.broadcast_arrays(*terms))).sum(axis=1) + np.nan_to_num(effect)
        margin = Z_95 * np.where(np.isnan(effect), SPREAD_WITHOUT, SPREAD_WITH_EFFECT)
        middle, low, high = (1 / (1 + np.exp(-logit - shift)) for shift in (0, -margin, margin))
        notes = Notes.blank(len(inputs))
        notes.add(True, annual_notes.COVERS_ALL_AGES)
        notes.add(~np.isnan(effect), annual_notes.COUNTRY_EFFECT(country=name))
        notes.add(np.isnan(effect), annual_notes.NO_COUNTRY_EFFECT)
        notes = notes.merged(inputs.notes)
        notes.add(np.isnan(logit), annual_notes.MODEL_1_LACKS_CHILDREN)
        values = {"completeness": middle, "low": low, "high": high, "deaths_registered": registered}
        found = replace(inputs, values=values | {"deaths_expected": registered / middle}, notes=notes)
        _judge(found, dict(zip(FITTED, (rate, share, q5_0, inputs.year), strict=True)))
        warn_of_shocks(found, data.settings.reading.shock_years)
        yield f"adair-lopez-{model}", found


def _judge(rows: Yearly, inputs: dict[str, Array]) -> None:
    notes = rows.notes
    notes.add(inputs["5q0"] < BLIND_BELOW, annual_notes.MODEL_IS_BLIND)
    notes.add(inputs["death rate"] > TURNING_RATE, annual_notes.MODEL_TURNS)
    outside = {name: (inputs[name] < low) | (inputs[name] > high) for name, (low, high) in FITTED.items()}
    notes.add(outside.pop("year"), annual_notes.YEAR_BEYOND_MODEL)
    unusual = np.any(list(outside.values()), axis=0)
    notes.add(unusual, annual_notes.INPUTS_BEYOND_MODEL)
    notes.add(rows.values["completeness"] < 0.9, annual_notes.MODEL_ERRS_WHEN_LOW)
    notes.add(True, annual_notes.MODEL_FAILS_WITH_HIV)
