"""What a header's names mean, and which kind of table they make."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache, lru_cache

from ...common.cleaning import key, plain
from ...data.kinds import LINKED_COUNTS, PERIOD_COUNTS, TOTALS, Kind
from ...data.series import BOTH, FEMALE, MALE
from ...settings.roles import OF_REGISTRATION, ROLES, WITHOUT_AGE
from . import vocabulary
from .sexes import UNKNOWN_SEX, sex_words

COUNTS = (*PERIOD_COUNTS, "population", "count")
RATIOS = ("q5_0", "q45_15", "q15_60", "completeness", "share_65", "under5_completeness")
_FIGURES = (*COUNTS, *RATIOS, *TOTALS)


_SPELLINGS = {
    spelling: (role, rank) for role, names in ROLES.items() for rank, spelling in enumerate([key(role), *names.split()])
}
_OF_REGISTRATION = {
    spelling: (role, rank)
    for role, names in OF_REGISTRATION.items()
    for rank, spelling in enumerate([key(role), *names.split()])
}
_NOUNS = [spelling for spelling, (role, _) in _SPELLINGS.items() if role in _FIGURES]
_H = -2  # the letter H, until it is known whether M stands beside it
_UNDATA = {"countryorarea", "year", "sex", "age", "recordtype", "value"}
_WHO = {"country", "year", "list", "cause", "sex", "frmat", "deaths1"}
_WHO_POPULATION = {"country", "year", "sex", "frmat", "pop1", "pop26"}
_TIDY = {"location", "sex", "kind", "year", "date", "age", "count"}

Renames = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Header:
    """`roles` maps a role to its column; `by_sex` and `years` hold the columns of wide layouts."""

    names: tuple[str, ...]
    roles: dict[str, int]
    by_sex: dict[int, dict[str, int]]
    years: dict[int, int]
    repeated: tuple[str, ...]

    def has(self, *roles: str) -> bool:
        """Whether any of the roles is there."""
        return any(role in self.roles or any(role in columns for columns in self.by_sex.values()) for role in roles)

    @property
    def keys(self) -> list[str]:
        return [key(name) for name in self.names]

    @property
    def unused(self) -> list[int]:
        with_role = {*self.roles.values(), *self.years.values()}
        with_role |= {column for columns in self.by_sex.values() for column in columns.values()}
        return [column for column in range(len(self.names)) if column not in with_role]

    @property
    def number_columns(self) -> list[int]:
        """The columns of counts and ratios."""
        if self.kind == "who":
            return [column for column, name in enumerate(self.keys) if "deaths" in name or name.startswith("pop")]
        named = []
        for columns in (self.roles, *self.by_sex.values()):
            named += [column for role, column in columns.items() if role in (*_FIGURES, *LINKED_COUNTS)]
        return named + list(self.years.values())

    @property
    def kind(self) -> Kind | str | None:
        """Or the name of a publisher's form; or `counts`, for a census or deaths if the header does not say which."""
        keys = set(self.keys)
        if keys >= _WHO or keys >= _WHO_POPULATION:
            return "who"
        if keys >= _TIDY:
            return "tidy"
        if keys >= _UNDATA:
            return "undata"
        if keys - {""} == {"country", "name"}:
            return "names"
        if {*LINKED_COUNTS} <= self.roles.keys() or {"in_register", "in_other"} <= self.roles.keys():
            return Kind.LINKED
        if {"year", "year_registered"} <= self.roles.keys() and self.has("deaths", "count", "registered_deaths"):
            return Kind.DELAYS
        return self._kind_by_age() if self.has("age") else self._kind_without_age()

    def _kind_without_age(self) -> str | None:
        if not self.has("year", "period", "date"):
            return None
        if self.has("completeness"):
            return Kind.COMPLETENESS
        if self.has("expected_deaths"):
            return Kind.EXPECTED
        only_totals = (
            self.has("deaths") and self.has("location") and not any(self.names[column] for column in self.unused)
        )
        if self.has("registered_deaths", "share_65") or (only_totals and not self.has(*RATIOS, "population")):
            return Kind.SUMMARY
        return Kind.MORTALITY if self.has("q5_0") else None

    def _kind_by_age(self) -> str | None:
        timed = self.has("date", "year")
        if self.has("pop1", "pop2"):
            whole = self.has("pop1") and self.has("pop2")
            return Kind.PERIOD if whole and self.has("date1", "year1") and self.has("date2", "year2") else None
        if timed and self.has("population", "deaths"):
            return Kind.CENSUS if self.has("population") else Kind.DEATHS
        return "counts" if self.years or (timed and self.has("count")) else None

    @property
    def lacks(self) -> tuple[str, ...]:
        """What a header that makes no table would need for the kind it is nearest to."""
        if self.has("pop1", "pop2", "date1", "date2"):
            needs = [("age",), ("pop1",), ("pop2",), ("date1", "year1"), ("date2", "year2")]
        elif self.has("expected_deaths", "registered_deaths", "share_65") and not self.has("age"):
            needs = [("year",)]
        elif self.has("q5_0", "q45_15", "completeness") and not self.has("age"):
            needs = [("year", "period"), ("q5_0", "completeness")]
        elif self.has("deaths") or self.years:
            needs = [("age",)] if self.years else [("age",), ("year",)]
        else:
            needs = [("age",), ("date", "year"), ("population", "count")]
        return tuple(roles[0] for roles in needs if not self.has(*roles))


def role_named(name: str) -> str:
    """The role of a column that has this name and no more; blank if it has none."""
    return _SPELLINGS.get(key(name), ("", 0))[0]


@lru_cache(maxsize=256)
def read_header(names: tuple[str, ...], renames: Renames = ()) -> Header:
    """Some names have a role only in some kinds of table, so the header may be read up to three times."""
    from_user = {key(theirs): (role, -1) for role, theirs in renames}
    header = _read(names, _SPELLINGS | _OF_REGISTRATION | from_user)
    if header.kind in (Kind.DELAYS, Kind.LINKED):
        return header
    spellings = _SPELLINGS | from_user
    if "year_registered" in header.roles and not header.has("year", "date", "age"):
        spellings[key(names[header.roles["year_registered"]])] = "year", 0
    header = _read(names, spellings)
    if header.kind is Kind.EXPECTED or not header.has(*WITHOUT_AGE):
        return header
    idle_roles = WITHOUT_AGE if header.has("age", "completeness") else ("source",)
    spellings = {spelling: (role, rank) for spelling, (role, rank) in spellings.items() if role not in idle_roles}
    return _read(names, spellings)


def _read(names: tuple[str, ...], spellings: dict[str, tuple[str, int]]) -> Header:
    """`spellings` gives each name's role and rank. Of several columns with one role, the lowest rank wins."""
    ranked: dict[str, tuple[int, int]] = {}
    by_sex: dict[int, dict[str, int]] = {}
    years: dict[int, int] = {}
    repeated = []
    for column, name in enumerate(names):
        bare = re.sub(r"\s*[(\[].*", "", name)
        if role_and_rank := spellings.get(key(name)) or spellings.get(key(bare)):
            role, rank = role_and_rank
            if role in ranked and ranked[role][0] == rank:
                repeated.append(name)
            ranked[role] = min(ranked.get(role, (rank, column)), (rank, column))
        elif match := re.fullmatch(r"(?:x|y|deaths?|yr)?[ _.]?((?:1[5-9]|2[01])\d\d)(?:\.0)?", plain(name)):
            if years.setdefault(int(match[1]), column) != column:
                repeated.append(name)
        elif sex_and_role := _sexed_role(key(name), spellings):
            sex, role = sex_and_role
            columns_of_sex = by_sex.setdefault(sex, {})
            if columns_of_sex.setdefault(role, column) != column:
                repeated.append(name)
    if _H in by_sex:  # M beside H means women
        by_sex = {{_H: MALE, MALE: FEMALE}.get(sex, sex): columns for sex, columns in by_sex.items()}
    if "sex" in ranked or by_sex.keys() == {UNKNOWN_SEX}:
        by_sex = {}
    roles = {role: column for role, (_, column) in ranked.items()}
    long_layout = {"date", "year", "pop1"} & roles.keys()
    return Header(names, roles, by_sex, {} if long_layout else years, tuple(repeated))


@cache
def _sex_affixes() -> dict[str, int]:
    """The words for a sex in a column's name. Short codes and words like `sum` are left out: they mean other things."""
    words = {word: sex for word, sex in sex_words().items() if len(word) > 2 and word != "other"}
    totals = vocabulary.keys("total") - {"total", "all", "ensemble", "insgesamt"}
    words = {word: sex for word, sex in words.items() if sex != BOTH or word not in totals}
    return words | {"m": MALE, "f": FEMALE, "h": _H}


def _sexed_role(name: str, spellings: dict[str, tuple[str, int]]) -> tuple[int, str] | None:
    """The sex and role of a name such as `Male`, `pop1_f` or `female deaths`."""
    affixes = _sex_affixes()
    if name in affixes:
        return affixes[name], "count"
    if not any(noun in name for noun in _NOUNS):
        return None
    for word, sex in affixes.items():
        for rest in (name.removeprefix(word), name.removesuffix(word)):
            if rest != name and rest in spellings and spellings[rest][0] in _FIGURES:
                return sex, spellings[rest][0]
    return None
