"""The library as a notebook sees it."""

import inspect
from typing import Literal, get_args, get_origin

import pytest
from matplotlib.figure import Figure

import drcli
from drcli.api import keywords
from drcli.data.analyses import ANALYSES
from drcli.settings import options_of
from drcli.settings.options import STUDY_SECTIONS

from .support import BRAZIL, SAMPLES, cli, read

METHODS = [section for section in STUDY_SECTIONS if section not in ("report", "figures")]
# Each function's sections of the settings, and its other parameters.
FUNCTIONS = {
    name: ([*analysis.sections, "reading", "borrowing"], ["data", "strict", "codes", *analysis.views])
    for name, analysis in ANALYSES.items()
} | {
    "read": (["reading", "borrowing"], ["sources", "strict"]),
    "describe": (["reading", "describe"], ["sources", "language"]),
    "run": ([*STUDY_SECTIONS, "output"], ["data"]),
    "plot": (METHODS, ["data", "command", "strict", "max_places", "language"]),
    "errors": (["errors"], []),
    "simulate": (["simulate"], []),
}


def test_every_function_is_listed():
    assert set(FUNCTIONS) == {name for name in drcli.__all__ if name.islower()} - {"init"}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_keywords_match_the_settings(name):
    function, (sections, others) = getattr(drcli, name), FUNCTIONS[name]
    parameters = inspect.signature(function).parameters
    options = {key: option for section in sections for key, option in options_of(section).items()}
    assert set(parameters) == {*options, *others, "config"}
    for key, option in options.items():
        assert not parameters[key].default
        assert f"\n{key}: " in function.__doc__
        literals = [
            get_args(kind)
            for kind in get_args(eval(parameters[key].annotation, vars(keywords)))
            if get_origin(kind) is Literal
        ]
        assert all(choices == option.metadata["parse"].choices for choices in literals)


def test_an_unknown_keyword_names_the_nearest():
    with pytest.raises(drcli.SettingsError, match="census_error"):
        drcli.icse(BRAZIL, census_eror=0.02)


def test_plot_gives_whole_figures_with_the_pooled_estimates():
    study = drcli.simulate(districts=True, places=5, population=2e5, noise=True)
    data = read(study.periods)
    figures = drcli.plot(data, "estimate", location=data.locations[4], pool=True, language="pt")
    (figure,) = (drawing for name, drawing in figures.items() if name.endswith("_completeness"))
    assert isinstance(figure, Figure)
    assert figure._repr_png_().startswith(b"\x89PNG")
    assert figure.legends[0].get_window_extent().y0 >= 0
    drawn = [line.get_ydata()[0] for line in figure.axes[0].lines if line.get_label() == "Recomendada"]
    pooled = drcli.estimate(data, pool=True).query("location == @data.locations[4] and sex == 'm'")
    assert drawn == pytest.approx(list(100 * pooled["completeness"]))


def test_a_dataset_says_what_it_holds():
    shown = repr(read(SAMPLES / "filelist.txt"))
    assert all(words in shown for words in ("28 series", "Brazil, Simulated", "1980-2025", "annual"))


def test_help_groups_the_flags_and_shows_choices():
    shown = cli("run", "--help", env={"COLUMNS": "100"}).stdout
    assert all(words in shown for words in ("\nReading:\n", "\nOptions of ddm:\n", "en|es|fr|pt", "rma|ols|tls|tukey"))
    assert " VALUE" not in shown
