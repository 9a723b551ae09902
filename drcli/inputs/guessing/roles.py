"""The role of each of a section's dimensions, from its labels and the user's settings."""

from __future__ import annotations

import re
from dataclasses import replace

from ...common.cleaning import key
from ...messages import layout_problems, phrases
from ...messages.problems import quoted
from ..labels.ages import INVALID, Age, parse_age
from ..labels.phrases import mentions
from ..layouts.context import Context, Obstacle
from ..layouts.unpivot.dimensions import (
    Dimension,
    age_score,
    are_twins,
    column_dimensions,
    header_dimensions,
    role_of,
    unpacked,
)
from ..layouts.unpivot.sections import Section
from ..log import Log

_ROLES = {"location": "place", "date": "time", "year": "time", "age": "age", "sex": "sex", "month": "month"}


def forced_roles(file: int, log: Log) -> dict[str, str]:
    """The roles that `columns` in the config gives, by the keys of the columns' names."""
    return {key(theirs): role for role, theirs in log.renames_of(file)}


def section_dimensions(
    section: Section, forced: dict[str, str], overrides: dict[str, Age], context: Context
) -> list[Dimension]:
    """The ages come first. Other columns that restate them, such as their codes, are dropped."""
    line = int(section.shape.sheet.lines[section.blocks[0][1][0]])
    if not section.counts:
        names = [section.name(column) for column in section.labels]
        raise context.obstacle(layout_problems.NO_COUNT_COLUMN, line, columns={"deaths": names[-1] if names else "N"})
    nouns = {name: role for name, role in forced.items() if role in ("deaths", "population")}
    dimensions = []
    for dimension in (*column_dimensions(section), *header_dimensions(section)):
        if dimension.across:
            dimension = replace(dimension, cells=dimension.cells.mapped(lambda text: nouns.get(key(text), text)))
        if role := _role_from_settings(dimension, forced, overrides, context):
            dimensions.append(dimension.having(dimension.cells, role))
        else:
            dimensions += unpacked(dimension, overrides)
    with_roles = [(dimension, role_of(dimension, overrides)) for dimension in dimensions]
    ages = [dimension for dimension, role in with_roles if role == "age"]
    if not ages:
        raise _no_ages(dimensions, overrides, line, context)
    age = max(ages, key=lambda dimension: (bool(dimension.role), age_score(dimension, overrides) or (0, 0)))
    others = []
    for dimension, role in with_roles:
        restates_age = role == "age" and dimension.across == age.across and mentions(dimension.name, "age")
        if dimension is not age and not restates_age:
            others.append(replace(dimension, role="" if role == "age" else role))
    return _without_twins([replace(age, role="age"), *others])


def _role_from_settings(
    dimension: Dimension, forced: dict[str, str], overrides: dict[str, Age], context: Context
) -> str:
    """The role that `columns` gives it; or sex, if `sexes` explains one of its labels; else blank."""
    if role := _ROLES.get(forced.get(key(dimension.name), ""), ""):
        return role
    labels = dimension.cells.values
    is_sex = (
        context.given.sexes.keys() & set(labels)
        and len(labels) < 6
        and role_of(dimension, overrides) != "time"
        and (dimension.across or not any(map(str.isdecimal, labels)))
    )
    return "sex" if is_sex else ""


def _without_twins(dimensions: list[Dimension]) -> list[Dimension]:
    """Drop a dimension that maps one to one on the age, sex or time. It is only their code or their translation."""
    main_dimensions = [dimension for dimension in dimensions if dimension.role in ("age", "sex", "time")]

    def is_twin(candidate: Dimension) -> bool:
        if candidate.role == "time":  # the year of birth
            return len(candidate.cells.values) > 10 and are_twins(candidate, dimensions[0])
        return (
            not candidate.role
            and not mentions(candidate.name, "place")
            and any(are_twins(candidate, main) for main in main_dimensions)
        )

    return [dimension for dimension in dimensions if not is_twin(dimension)]


def _no_ages(dimensions: list[Dimension], overrides: dict[str, Age], line: int, context: Context) -> Obstacle:
    """The refusal. It quotes the labels that were not understood, if some dimension seems meant as ages."""
    named, numbered = [], []
    for dimension in dimensions:
        labels = dimension.cells.values
        if mentions(dimension.name, "age") and len(labels) < 200:
            named.append(dimension)
        if 8 < sum(bool(re.match(r"\d\d?\D", label)) for label in labels) < 200:
            numbered.append(dimension)
    for dimension in named + numbered:
        if unread := [label for label in dimension.cells.values if label and parse_age(label).first == INVALID.first]:
            message = layout_problems.NOT_AN_AGE(label=phrases.first_few(list(map(quoted, unread)), 4))
            return context.obstacle(message, line, dimension.name, ages={unread[0][:60]: "0-4"})
    return context.obstacle(layout_problems.NO_AGE_LABELS, line)
