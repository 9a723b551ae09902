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
from ...data.dataset import Dataset
from ...data.notes import Notes
from ...data.series import SEXES
from ...data.un import Country, country_coded, country_named
from ...messages import annual_notes, setting_problems
from ...messages.problems import SettingsError, nearest, quoted
from ...settings import Settings
from ..estimate.recommended import Z_95
from ..years import Yearly, warn_of_shocks
from .summaries import summaries

SPREAD_WITH_EFFECT, SPREAD_WITHOUT = 0.82, 1.06  # of the logit, from a refit on the authors' data
FITTED = {"death rate": (0.7, 16.6), "share aged 65+": (0.007, 0.26), "5q0": (0.002, 0.18), "year": (1970, 2016)}
BLIND_BELOW = 0.02  # with a lower 5q0, the model hardly responds to missing deaths
TURNING_RATE = 17  # deaths per 1,000; above this, more deaths give a lower completeness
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
    other_names = {}
    for row in _table("country_names.csv"):
        for name in row["names"].split(";"):
            other_names[key(name)] = rows[key(row["country"])]
    return rows | other_names


def named_country(settings: Settings) -> dict[str, str] | None:
    """The effects of the country that the settings name; None if they name no country.

    The effects are empty for `none`, and for a country that only the UN lists.
    """
    name = settings.annual.country or settings.borrowing.country
    if name is None:
        return None
    if key(name) in (NO_COUNTRY, "false", "off", "no"):
        return {}
    effects = _effects_of(name, country_named(name) or country_coded(name))
    if not effects and not settings.borrowing.un:
        hint = quoted(nearest(name, [row["country"] for row in _table("country_effects.csv")]))
        raise SettingsError(setting_problems.UNKNOWN_COUNTRY(name=quoted(name), nearest=hint))
    return effects


def _effects_of(name: str, country: Country | None) -> dict[str, str]:
    if key(name) in _countries() or country is None:
        return _countries().get(key(name), {})
    return next((row for row in _table("country_effects.csv") if country_named(row["country"]) == country), {})


def adair_lopez(data: Dataset, settings: Settings) -> Iterator[tuple[str, Yearly]]:
    """Each model's name and rows. The interval is logit(C) ± 1.96 s, where s is the model's spread."""
    named, inputs = named_country(settings), summaries(data)
    if not len(inputs):
        return
    effects_by_location = [
        _effects_of(name, country_named(data.countries.get(location, ""))) if named is None else named
        for location, name in enumerate(data.locations)
    ]
    country_names = np.array([effects.get("country", "") for effects in effects_by_location], dtype=object)
    registered = inputs.scalar("deaths")
    death_rate = 1000 * registered / inputs.scalar("population")
    fitted_inputs = (death_rate, inputs.scalar("share_65"), inputs.scalar("q5_0"), inputs.year)
    for model in (1, 2):
        effect = _effect_table(model, effects_by_location)[inputs.location, inputs.sex]
        logit = _logit_without_effect(model, inputs, death_rate) + np.nan_to_num(effect)
        margin = Z_95 * np.where(np.isnan(effect), SPREAD_WITHOUT, SPREAD_WITH_EFFECT)
        completeness = _inverse_logit(logit)
        values = {
            "completeness": completeness,
            "low": _inverse_logit(logit - margin),
            "high": _inverse_logit(logit + margin),
            "deaths_registered": registered,
            "deaths_expected": registered / completeness,
        }
        notes = Notes.blank(len(inputs))
        notes.add(True, annual_notes.COVERS_ALL_AGES)
        notes.add(~np.isnan(effect), annual_notes.COUNTRY_EFFECT(country=country_names[inputs.location]))
        notes.add(np.isnan(effect), annual_notes.NO_COUNTRY_EFFECT)
        notes = notes.merged(inputs.notes)
        notes.add(np.isnan(logit), annual_notes.MODEL_1_LACKS_CHILDREN)
        rows = replace(inputs, values=values, notes=notes)
        _judge(rows, dict(zip(FITTED, fitted_inputs, strict=True)))
        warn_of_shocks(rows, data.settings.reading.shock_years)
        yield f"adair-lopez-{model}", rows


def _effect_table(model: int, effects_by_location: list[dict[str, str]]) -> Array:
    """u, as (locations, sexes); NaN where a location has none."""
    columns = [f"model{model}_{sex}" for sex in SEXES]
    return np.array([[float(effects.get(column) or "nan") for column in columns] for effects in effects_by_location])


def _coefficients(model: int) -> Array:
    """(sexes, terms). The `printed` coefficients are too coarsely rounded, so the `recovered` ones are used."""
    row_of_sex = {
        row["sex"]: row
        for row in _table("coefficients.csv")
        if row["version"] == "recovered" and row["model"] == str(model)
    }
    return np.array([[float(row_of_sex[sex][term] or 0) for term in _TERMS] for sex in SEXES])


def _logit_without_effect(model: int, inputs: Yearly, death_rate: Array) -> Array:
    """b1 R^2 + b2 R + b3 S + b4 ln(q) + b5 U + b6 year + b0, for each row."""
    under5 = np.minimum(inputs.scalar("under5_completeness"), 1) if model == 1 else 0
    terms = [
        death_rate**2,
        death_rate,
        inputs.scalar("share_65"),
        np.log(inputs.scalar("q5_0")),
        under5,
        inputs.year,
        1,
    ]
    term_table = np.column_stack(np.broadcast_arrays(*terms))  # (rows, terms)
    return (_coefficients(model)[inputs.sex] * term_table).sum(axis=1)


def _inverse_logit(logit: Array) -> Array:
    return 1 / (1 + np.exp(-logit))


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
