"""What people are told: findings, verdicts and cautions."""

from pathlib import Path

import pandas as pd
import pytest

import drcli
from drcli.outputs.answers import answers
from drcli.outputs.findings import findings
from drcli.study.analyses import Results

from ..methods.test_classify import table_of
from ..support import BRAZIL, SAMPLES, cli, read, reference, stable, write

LEVELS = {"Low": 0.5, "Near": 0.8, "Fine": 0.95, "Odd": 1.4}


def places(**changes):
    return pd.concat([stable(completeness=level, **changes).assign(location=name) for name, level in LEVELS.items()])


def answered(*inputs, **options):
    data = read(*inputs, **options)
    return answers(Results(data, data.settings))


def test_each_place_has_one_verdict_and_the_findings_count_them():
    answer = answered(places(), stable(years=30).assign(location="Long"), census_coverage={2000: 1, 2010: 1})
    verdicts = [(place.name, place.verdict) for place in answer.places]
    assert verdicts == list(
        zip([*LEVELS, "Long"], ["below", "uncertain", "meets", "unjudged", "unjudged"], strict=True)
    )
    assert findings(answer) == [
        "The tables are of women alone, so nothing here holds for both sexes.",
        "1 of 5 places falls short of the target of 80%: Low (50%).",
        "For 1 place, the data cannot tell: Near (80%).",
        "1 place meets the target. 2 places cannot be judged: Odd and Long.",
        "If the censuses missed 5% of the people, 2 of the places would fall short, and if they missed 10%, 2 would.",
    ]


def test_the_sexes_join_by_their_deaths():
    women, men = stable(completeness=0.5), stable(completeness=0.9).assign(sex="m")
    men[["pop1", "pop2", "deaths_total"]] *= 3
    assert answered(women, men, census_coverage={2000: 1, 2010: 1}).places[0].completeness == pytest.approx(
        0.8, abs=0.01
    )


def test_the_total_leads_with_its_trend_and_its_last_year():
    study = drcli.simulate(
        districts=True, places=4, censuses=(1990.5, 2000.5, 2010.5, 2015.5), completeness_trend=0.015
    )
    first = findings(answered(study.censuses.query("date < 2011"), study.deaths, total="Country"))[0]
    assert first.startswith("Country: in 2000-2010 the register caught")
    assert "It has risen from" in first
    assert "Projected from the last census, the figure for adults in 201" in first


def test_a_high_figure_from_a_blind_model_meets_no_target():
    row = {"location": ["Norway"], "sex": "b", "year": 2010, "registered_deaths": 41_000, "population": 4.9e6}
    (place,) = answered(pd.DataFrame(row).assign(share_65=0.15, q5_0=0.003)).places
    assert place.low > 0.8
    assert place.verdict == "uncertain"


def test_nothing_says_complete_beside_weak_evidence_or_an_interval_that_excludes_it():
    values = table_of({("Low", "f"): [1, 1.01, 0.99], ("Erratic", "f"): [0.7, 1, 1.4], ("Good", "f"): [1, 1.01, 0.99]})
    drcli.run([places(), values])
    text, report, summary = (
        Path("results", name).read_text(encoding="utf-8") for name in ("classify.txt", "report.html", "run.txt")
    )
    complete, doubtful = text.partition("probabilistically complete")[2].split("Category IV, but")
    assert [name in complete for name in ("Good", "Low", "Erratic")] == [True, False, False]
    assert "Erratic" in doubtful
    assert report.count("IV, but the evidence") == 2
    assert " complete " not in summary


def test_paraiba_and_the_federal_district():
    verdicts = {place.name: place.verdict for place in answered(reference("brazil_states/filelist.txt")).places}
    assert [verdicts[name] for name in ("Maranhão", "Paraíba", "Distrito Federal")] == [
        "below",
        "uncertain",
        "unjudged",
    ]


def test_the_terminal_says_a_common_caution_once_and_marks_each_rows_worst():
    table = places(open_age=70)
    table.loc[table["location"] == "Odd", ["pop1", "pop2", "deaths_total"]] /= 20_000
    shown = cli("estimate", write(table), "--format", "table").stdout
    first = shown.partition("\n\n")[0].splitlines()
    assert first[1].split()[-2:] == ["interval", "Notes"]
    assert [line.split()[-1] for line in first if "!" in line][-1].endswith("+")
    assert "! All rows: The open age is below 75" in shown
    assert "Implausibly high" in shown
    assert "Fewer than 100" not in shown
    assert "Fewer than 100" in cli("estimate", "table.csv", "--format", "table", "--cautions", "all").stdout


def test_checks_headings_are_words():
    assert "score1" not in cli("check", BRAZIL, "--format", "table").stdout
    assert "Age ratios, census 1" in cli("check", SAMPLES / "filelist.txt", "--format", "markdown").stdout
