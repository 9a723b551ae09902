"""report.html: one file that needs no network. The answer comes first, then each place and its evidence."""

from __future__ import annotations

import json

import yaml

from ... import __version__
from ...data.dataset import Dataset
from ...data.verdicts import UNJUDGED, VERDICTS
from ...messages.language import current, number, worded
from ...settings import describe
from ...settings.options import STUDY_SECTIONS
from ..answers import Answers
from ..findings import findings, general_cautions
from ..maps import Map
from ..source import Results
from ..templates import environment
from ..verdicts import verdict_name
from ..wording import heading, percent, printable, sentence, source_name, span
from . import appendix
from .evidence import MOST_PLACES, evidence
from .scales import Axis, Classes

MOST_ROWS = 20_000  # in the table of places
MOST_RANKED = 30  # with a line of their own in the chart
MOST_LISTED = 200  # of reasons, problems and files


def report(results: Results, answers: Answers, boundaries: Map | None, read: Dataset) -> str:
    """`read` holds the files that were read and their problems, including those of the map."""
    templates = environment("drcli.outputs.report")
    filters = (percent, printable, sentence, number, source_name, verdict_name, worded)
    templates.filters |= {function.__name__: function for function in filters}
    templates.globals |= {"span": span, "heading": heading}
    places = answers.ranked[:MOST_ROWS]
    first_region = len(answers.ranked) - len(answers.regions)  # regions come last, and are not in the chart
    charted = [(row, place) for row, place in enumerate(places[:first_region]) if place.completeness is not None]
    settings = json.loads(json.dumps(describe(results.settings, STUDY_SECTIONS)))  # tuples become lists
    return templates.get_template("report.html").render(
        version=__version__,
        language=current().code,
        answers=answers,
        places=places,
        by_name={place.name: (row, place) for row, place in enumerate(places)},
        findings=findings(answers),
        general=general_cautions(answers),
        simulated=any("simulated" in place.name.lower() for place in places),
        borrowed=bool(results.data.countries),
        pooled=results.settings.estimate.pool,
        regions=max(len(places) - first_region, 0),
        charted=charted,
        axis=Axis.around([place for _, place in charted], answers.target),
        classes=Classes(answers.target),
        map=boundaries,
        evidence=evidence(results, answers),
        categories=appendix.categories(results, answers),
        skipped=appendix.skipped(results),
        rejected=read.rejected,
        assumed=[problem for problem in read.problems if problem.level != "error"],
        files=read.files,
        settings=yaml.safe_dump(settings, sort_keys=False, allow_unicode=True, default_flow_style=None),
        UNJUDGED=UNJUDGED,
        VERDICTS=VERDICTS,
        MOST_RANKED=MOST_RANKED,
        MOST_LISTED=MOST_LISTED,
        MOST_PLACES=MOST_PLACES,
    )
