import contextlib
import hashlib
import json
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

import drcli

from .support import BRAZIL, COMMAND, ICSE_AGES, SAMPLES, brazil, cli, csv_of, labelled, with_cell, write

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")


def many(count=600):
    return write(labelled(f"Copy {number}" for number in range(count)), "many.csv")


def test_version():
    assert cli("--version").stdout == f"drcli {drcli.__version__}\n"


def test_help_loads_no_heavy_library():
    imported = cli("--help", env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "drcli.cli" in imported
    assert not any(name in imported for name in ("pandas", "numpy", "matplotlib", "scipy"))


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    ["icse filelist.txt", "ddm", "dcmd", "classify --alpha 0.05", "estimate", "check", "prepare", "lifetable"],
)
def test_commands_work_in_a_new_study_and_in_the_samples(command):
    drcli.init("study")
    printed = cli(*command.split(), cwd="study").stdout
    assert printed == cli(*command.split(), cwd=SAMPLES).stdout
    assert "ok" in set(csv_of(printed)["status"])
    assert max(map(len, cli(*command.split(), "--format", "table", cwd="study").stdout.splitlines())) <= 80


def test_init_never_overwrites():
    write("mine", "study/filelist.txt")
    assert "already exists" in cli("init", "study", code=1).stderr
    assert [path.read_text() for path in Path("study").iterdir()] == ["mine"]


def test_the_icse_table_is_laid_out_like_the_papers():
    lines = cli("icse", BRAZIL, "--format", "table").stdout.splitlines()
    assert "Brazil, 2000-2010" in lines
    rows = [line.split() for line in lines if line.split(" ")[0] in ICSE_AGES]
    assert [row[0] for row in rows] == ICSE_AGES
    assert [float(rows[0][column].lstrip("*")) for column in (1, 4)] == pytest.approx([105.4, 96.0], abs=0.15)


def test_formats_agree_and_json_has_nulls():
    as_csv, as_json = (cli("ddm", BRAZIL, "--format", form).stdout for form in ("csv", "json"))
    rows = json.loads(as_json)
    assert [row["completeness"] for row in rows] == list(csv_of(as_csv)["completeness"])
    assert list(csv_of(as_csv)["completeness"]) == pytest.approx(list(drcli.ddm(BRAZIL)["completeness"]), rel=1e-10)
    assert rows[1]["slope"] is None
    assert "| Brazil | m | 2000-2010 | ggb |" in cli("ddm", BRAZIL, "--format", "markdown").stdout


def test_standard_input():
    assert cli("icse", "-", input=BRAZIL.read_text()).stdout == cli("icse", BRAZIL).stdout


def test_exit_codes():
    done = cli("icse", write(with_cell("pop2", "n/a")), "--quiet", code=3)
    assert done.stderr.startswith('error: table.csv, line 27, column pop2: "n/a" is not a count.')
    assert set(csv_of(done.stdout)["sex"]) == {"m"}
    assert not cli("icse", "table.csv", "--strict", "--out", "out", code=1).stdout
    assert not Path("out").exists()
    assert "drcli init" in cli("icse", code=1).stderr
    assert "cannot be read" in cli("icse", "absent.csv", code=1).stderr
    assert "--alpha" in cli("classify", BRAZIL, "--alpha", "5", code=2).stderr
    cli("icse", "--no-such-flag", code=2)
    cli("icse", BRAZIL, "--config", "absent.yaml", code=2)
    cli("classify", BRAZIL, code=0)


def test_out_writes_a_table_a_summary_and_a_manifest():
    shown = cli("icse", BRAZIL, "--census-error", "0.02", "--out", "out").stdout
    assert sorted(os.listdir("out")) == ["icse.csv", "icse.txt", "manifest.json"]
    assert Path("out/icse.csv").read_text() == shown
    manifest = json.loads(Path("out/manifest.json").read_text())
    assert (manifest["version"], manifest["settings"]["icse"]["census_error"]) == (drcli.__version__, 0.02)
    assert manifest["inputs"][0]["sha256"] == hashlib.sha256(BRAZIL.read_bytes()).hexdigest()


def test_the_category_report():
    cli("classify", SAMPLES / "filelist.txt", "--out", "out")
    for name in ("classify.md", "classify.txt"):
        report = Path("out", name).read_text(encoding="utf-8")
        assert all(
            words in report for words in ("Category III", "Female", "Male", "needs 3 census", "4 of 8, or 50.0%")
        )


def test_output_never_replaces_an_input():
    write(brazil(), "prepare.csv")
    before = Path("prepare.csv").read_bytes()
    assert "is one of the inputs" in cli("prepare", "prepare.csv", "--out", ".", code=1).stderr
    assert Path("prepare.csv").read_bytes() == before


def test_simulate_writes_a_study_and_spares_real_data():
    cli("simulate", "--completeness", "0.7", "--out", "trial")
    assert list(csv_of(cli("estimate", cwd="trial").stdout)["completeness"]) == pytest.approx([0.7] * 6, abs=0.01)
    write("real", "mine/deaths.csv")
    assert "may be real data" in cli("simulate", "--out", "mine", code=1).stderr


@pytest.mark.slow
@posix
def test_a_full_disk_leaves_earlier_results_whole():
    def limit_files():
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    cli("icse", BRAZIL, "--out", "out")
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    assert "cannot be written" in cli("icse", many(), "--out", "out", code=1, preexec_fn=limit_files).stderr
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before


@pytest.mark.slow
@posix
@pytest.mark.parametrize("form", ["csv", "markdown"])
def test_a_closed_pipe_ends_quietly(form):
    arguments = [*COMMAND, "ddm", many(), "--method", "ggb,seg,ggbseg,preston-hill", "--format", form]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@posix
def test_ctrl_c_ends_quietly():
    os.mkfifo("slow.csv")

    def listen():  # tests started in the background would hand down a deaf ear for Ctrl-C
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    process = subprocess.Popen([*COMMAND, "ddm", "slow.csv"], stderr=subprocess.PIPE, preexec_fn=listen)
    with process, open("slow.csv", "w"):
        time.sleep(0.1)  # opening returns once drcli is reading
        process.send_signal(signal.SIGINT)
        assert (process.communicate(timeout=60)[1], process.returncode) == (b"", 130)


@posix
def test_a_terminal_gets_a_table_and_a_progress_bar():
    import pty

    for number in range(60):
        write(brazil().assign(location=f"P{number}"), f"{number}.csv")
    ours, theirs = pty.openpty()
    shown = b""
    with subprocess.Popen(
        [*COMMAND, "dcmd", "*.csv"], stdout=theirs, stderr=theirs, env=os.environ | {"TERM": "xterm"}
    ):
        os.close(theirs)
        with contextlib.suppress(OSError):  # how Linux ends a terminal's output
            while more := os.read(ours, 4096):
                shown += more
    assert b"Reading files" in shown
    assert b"three components" in shown


def test_shell_completion():
    def complete(words):
        env = {"_DRCLI_COMPLETE": "complete_bash", "COMP_WORDS": words, "COMP_CWORD": str(words.count(" "))}
        return cli(env=env).stdout.split()

    assert complete("drcli cl") == ["classify"]
    assert complete("drcli ddm --sens") == ["--sensitivity"]
    assert complete("drcli ddm --line t") == ["tls", "tukey"]
