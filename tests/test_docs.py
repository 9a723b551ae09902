"""The manual's commands run, and it names everything that a user can type or get."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import drcli
from drcli.cli.commands import app
from drcli.settings import Settings, load
from drcli.settings.resolving import config_keys, flag_of
from scripts import make_reference

from .methods.test_all_methods import COLUMNS, VIEWS
from .support import ROOT, SAMPLES, cli, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMANDS = [command.callback.__name__ for command in app.registered_commands]


def text(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page, flags=re.DOTALL)


def test_generated_files_are_current():
    for path, content in make_reference.files().items():
        assert path.read_text(encoding="utf-8") == content, "run `make reference`"


@pytest.mark.slow
@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_and_flag_is_documented_and_its_example_runs(command):
    shown = cli(command, "--help", env={"COLUMNS": "100"}).stdout
    assert f"## drcli {command}\n" in text("commands")
    flags = set(re.findall(r"^  (?:-\w, )?(--[\w-]+)", shown, flags=re.MULTILINE))
    assert {flag for flag in flags if f"`{flag}" not in text("commands")} == set()
    drcli.init(".")
    example = " ".join(shown.partition("Example: drcli ")[2].partition("\n\n")[0].split())
    assert example.startswith(command)
    cli(*shlex.split(example))


def test_every_config_key_is_documented():
    example = (ROOT / "configs" / "drcli.yaml").read_text(encoding="utf-8")
    for key, (_, name) in config_keys().items():
        assert f"`{key}`" in text("config")
        assert f"# {name}: " in example
    assert load(ROOT / "configs" / "drcli.yaml") == Settings()
    assert load(write(blocks(text("config"), "yaml")[0], "page.yaml")).classify.alpha == 0.1


def test_every_column_and_function_is_documented():
    data = drcli.read(SAMPLES / "filelist.txt", SAMPLES / "coast.txt")
    tables = [getattr(drcli, name)(data) for name in (*COLUMNS, "annual", "check", "lifetable", "delays", "linked")]
    tables += [getattr(drcli, name)(data, **{view: True}) for name, view in VIEWS] + [
        drcli.errors(),
        drcli.simulate().truth,
    ]
    assert {name for table in tables for name in table if f"`{name}`" not in text("outputs")} == set()
    assert {name for name in drcli.__all__ if f"`{name}" not in text("python")} == set()


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs bash")
@pytest.mark.parametrize("page", ["pipelines", "from-r"])
def test_shell_examples_run(page):
    drcli.init(".")
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    script = "".join(blocks(text(page), "sh"))
    done = subprocess.run(
        ["bash", "-eo", "pipefail", "-c", script], capture_output=True, text=True, env=env, check=False
    )
    assert done.returncode == 0, done.stderr
    assert "Brazil" in done.stdout


def test_python_examples_run():
    drcli.init(".")
    names = {}
    exec("".join(blocks(text("python"), "python")), names)
    assert set(names["result"]["sex"]) == {"f"}


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8").lower())
    return {re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_flags_exist(page):
    content = page.read_text(encoding="utf-8")
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", content):
        path = page.parent / (target or page.name)
        assert path.exists()
        assert not anchor or anchor in anchors_of(path)
    known = {flag_of(name) for _, name in config_keys().values()} | set(re.findall(r"--[\w-]+", text("commands")))
    assert set(re.findall(r"`(--[a-z][\w-]*)", content)) <= known
