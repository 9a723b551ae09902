"""Messages are data: their words decide nothing, and their effects decide the verdicts."""

from dataclasses import replace
from string import Formatter

import pandas as pd
import pytest

import drcli
from drcli.messages.catalogue import DECLARED, Effect, declarations
from drcli.messages.language import english
from drcli.messages.note_lists import NO_NOTES
from drcli.messages.stored import StoredNotes

from .support import DATA, SAMPLES, cli, csv_of, read, stable, with_cell, write

TRIALS = DATA / "trials"


def both_sexes(**changes):
    women = stable(**changes)
    return pd.concat([women, women.assign(sex="m")], ignore_index=True)


def results(*inputs, **options):
    data = read(*inputs, **options)
    tables = [drcli.verdicts(data, pool=True, codes=True), drcli.check(data, codes=True)]
    return [*tables, drcli.estimate(data, codes=True), drcli.annual(data, codes=True)]


@pytest.mark.slow
@pytest.mark.parametrize(
    "source",
    [
        SAMPLES / "filelist.txt",
        *(TRIALS / name / "filelist.txt" for name in ("pool-hides-split", "deaths-end-early", "annual-yes-report-no")),
        *(DATA / "release_3a04fd5" / name for name in ("prepare.csv", "tidy.csv")),
    ],
    ids=lambda path: path.parent.name,
)
def test_rewording_every_message_changes_nothing_but_words(source, monkeypatch):
    before = results(source, total="All")
    for number, entry in enumerate(declarations()):
        fields = " ".join(f"{{{name}}}" for _, name, _, _ in Formatter().parse(entry.template) if name)
        monkeypatch.setitem(DECLARED, entry.code, replace(entry, template=f"message {number} {fields}"))
    after = results(source, total="All")
    assert any(not old["notes"].equals(new["notes"]) for old, new in zip(before, after, strict=True))
    for old, new in zip(before, after, strict=True):
        pd.testing.assert_frame_equal(old.drop(columns="notes"), new.drop(columns="notes"))


def by_year(expected, deaths=(900, 900, 900), years=(2010, 2011, 2012)):
    columns = {"year": years, "registered_deaths": deaths, "expected_deaths": expected}
    return pd.DataFrame(columns).assign(location="Simulated", sex="b")


def summary(**changes):
    row = {"location": "Simulated", "sex": "b", "year": 2010, "registered_deaths": 41_000, "population": 4.9e6}
    return pd.DataFrame([row | {"share_65": 0.08, "q5_0": 0.025} | changes])


def merged():
    """The two districts of a split, with time running backwards."""
    parts = [both_sexes(completeness=0.9).assign(location=name) for name in ("Simulated", "B", "C")]
    parts[0][["pop2", "deaths_total"]] *= [1.2, 1.1]
    gone = parts[1].assign(location="Gone", date=2000.0, population=0.2 * parts[1]["pop1"])
    return [*parts, gone[["location", "sex", "age", "date", "population"]]]


def trial(name):
    return [pd.read_csv(TRIALS / name / file) for file in ("censuses.csv", "deaths.csv")]


def sexless_deaths():
    censuses, deaths = trial("half-complete-no-sex")
    halves = [censuses.assign(sex=sex, population=censuses["population"] / 2) for sex in "mf"]
    return [pd.concat(halves), deaths]


def as_stored(code):
    """A sound table that carries this note, as a prepared table would."""
    values = {"part": "Urban", "where": "the header", "names": "A", "share": 0.5}
    return [both_sexes(completeness=0.95).assign(status="warning", notes=DECLARED[code].template.format(**values))]


STORED = ("deaths-reported", "rows-as-records", "only-a-part", "one-part-only", "sum-leaves-out-most")
# For each note that bears on a verdict: tables that give it, and the verdict that it must lead to.
GUARDS = {
    **{code: (lambda code=code: as_stored(code), "unjudged" if code == STORED[0] else "uncertain") for code in STORED},
    "censuses-differ": (lambda: [both_sexes(completeness=0.5, k2=0.7)], "unjudged"),
    "deaths-too-many": (lambda: [both_sexes(completeness=1.8)], "unjudged"),
    "deaths-too-few": (lambda: [both_sexes(completeness=0.001)], "unjudged"),
    "implausibly-high": (lambda: [both_sexes(completeness=1.3)], "unjudged"),
    "above-ceiling": (lambda: [both_sexes(completeness=1.17)], "unjudged"),
    "deaths-maybe-one-sex": (sexless_deaths, "uncertain"),
    "place-split": (lambda: trial("pool-hides-split"), "unjudged"),
    "place-merged": (merged, "unjudged"),
    "low-on-guessed-unit": (
        lambda: [both_sexes(completeness=0.19).rename(columns={"deaths_total": "deaths"})],
        "uncertain",
    ),
    "far-from-expected": (lambda: [by_year(500)], "unjudged"),
    "year-incomplete": (lambda: [by_year(1000, (900, 900, 500))], "uncertain"),
    "model-is-blind": (lambda: [summary(q5_0=0.003)], "uncertain"),
    "pandemic-year": (lambda: [summary(year=2021)], "uncertain"),
}
OTHER_EFFECTS = {
    "cohort-implausible": Effect.BLOCKS,
    "sum-lacks-deaths": Effect.MAY_BE_LOW,
    "deaths-cut-short": Effect.BLOCKS,
    "later-years-lower": Effect.MAY_BE_HIGH,
    "later-years-higher": Effect.MAY_BE_LOW,
    "open-group-impossible": Effect.MAY_BE_EITHER,
    "old-group-impossible": Effect.MAY_BE_EITHER,
    "survival-impossible": Effect.BLOCKS,
    "shares-suspect-census": Effect.MAY_BE_EITHER,
    "census-suspect": Effect.MAY_BE_EITHER,
    "ages-implausible": Effect.BLOCKS,
    "model-turns": Effect.MAY_BE_LOW,
    "adult-mortality-high": Effect.MAY_BE_HIGH,
    "shock-year": Effect.MAY_BE_HIGH,
    "year-jumps": Effect.MAY_BE_HIGH,
    "year-drops": Effect.MAY_BE_LOW,
    "shock-taken-as-real": Effect.MAY_BE_EITHER,
    "registered-lacks-places": Effect.MAY_BE_LOW,
    "children-far-above": Effect.BLOCKS,
    "sources-opposed": Effect.MAY_BE_EITHER,
    "links-exceed-list": Effect.MAY_BE_HIGH,
    "lists-of-some-ages": Effect.MAY_BE_EITHER,
    "few-links": Effect.MAY_BE_EITHER,
    "deaths-stop": Effect.MAY_BE_HIGH,
    "may-be-above-ceiling": Effect.MAY_BE_HIGH,
    "sexes-die-alike": Effect.MAY_BE_EITHER,
    "deaths-may-be-elsewhere": Effect.MAY_BE_LOW,
    "sum-rests-on-filling": Effect.MAY_BE_HIGH,
    "un-territory-differs": Effect.MAY_BE_LOW,
}


def test_every_note_that_bears_on_a_verdict_is_accounted_for():
    effects = {entry.code: entry.effect for entry in declarations() if entry.effect}
    assert {code: effect for code, effect in effects.items() if code not in GUARDS} == OTHER_EFFECTS


@pytest.mark.parametrize("code", GUARDS)
def test_each_guard_gives_its_verdict_alone(code):
    declarations()
    tables, verdict = GUARDS[code]
    table = drcli.verdicts(read(tables()), details=True, codes=True).query("sex == 'b'")
    noted = table[[code in codes.split() for codes in table["codes"]]]
    assert set(noted["verdict"]) == {verdict}
    assert DECLARED[code].effect  # where another guard holds as well, this one must still be armed
    assert (DECLARED[code].effect == Effect.BLOCKS) == (verdict == "unjudged")


def test_codes_are_a_last_column_on_request():
    write(with_cell("pop2", "many"))
    plain, coded = (csv_of(cli("check", "table.csv", "--details", *flag, code=3).stdout) for flag in ([], ["--codes"]))
    assert list(coded.columns) == [*plain.columns, "codes"]
    assert "table-left-out not-a-count" in set(coded["codes"])
    assert read("table.csv").rejected[0].codes == ("table-left-out", "not-a-count")


def test_words_that_no_template_fits_are_kept():
    notes = StoredNotes().read("checked by hand; deaths for 1999, 2003-2005 were interpolated", warned=True)
    assert notes.codes == ("stored-warning", "deaths-interpolated")
    assert english(notes) == "checked by hand; deaths for 1999, 2003-2005 were interpolated"
    assert StoredNotes().read("") is NO_NOTES
