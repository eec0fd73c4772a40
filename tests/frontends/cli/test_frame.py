import io
import os
import signal
import subprocess
import sys

import pytest

from flowlint import __version__
from flowlint.frontends.cli import progress
from flowlint.frontends.cli.frame import COMMANDS
from flowlint.report.terminal import wants_colour
from tests.commands import IMPORTS, LEAK, REPOSITORY, flowlint, project

PROGRAM = [sys.executable, "-m", "flowlint"]


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_python_dash_m_and_the_version(tmp_path):
    done = subprocess.run([*PROGRAM, "--version"], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, f"flowlint {__version__}\n")
    assert f'version = "{__version__}"' in (REPOSITORY / "pyproject.toml").read_text()


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help_and_is_in_the_docs(tmp_path, command):
    assert f"\n  {command} " in flowlint(tmp_path, "--help").out
    status, out, _ = flowlint(tmp_path, command, "--help")
    assert status == 0
    assert out.startswith(f"usage: flowlint {command}")
    assert f"`flowlint {command}" in (REPOSITORY / "docs" / "cli.md").read_text()


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [([], "commands:"), (["chek"], "Did you mean `flowlint check`?"), (["."], "flowlint check .")],
)
def test_without_a_command(tmp_path, arguments, hint):
    status, out, err = flowlint(tmp_path, *arguments)
    assert (status, out) == (2, "")
    assert hint in err


def test_a_crash_is_status_2_and_not_a_traceback(tmp_path, monkeypatch):
    monkeypatch.setattr("flowlint.frontends.cli.explain.page_of", lambda code: 1 / 0)
    status, _, err = flowlint(tmp_path, "explain")
    assert status == 2
    assert "internal error: ZeroDivisionError" in err
    assert "Traceback" not in err


def test_a_closed_pipe_is_quiet(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        [*PROGRAM, "explain"], cwd=tmp_path, stdout=writer, stderr=subprocess.PIPE
    )
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize(("descriptor", "code", "status"), [(1, "IFC101", 0), (2, "none", 2)])
def test_a_closed_stream_is_quiet(tmp_path, descriptor, code, status):
    done = subprocess.run(
        [*PROGRAM, "explain", code],
        cwd=tmp_path,
        capture_output=True,
        preexec_fn=lambda: os.close(descriptor),
    )
    assert (done.returncode, done.stdout, done.stderr) == (status, b"", b"")


def test_ctrl_c_is_quiet(tmp_path):
    os.mkfifo(tmp_path / "pipe")  # reading it waits until the signal comes
    (tmp_path / "app.py").touch()
    with subprocess.Popen(
        [*PROGRAM, "check", "--baseline", "pipe"],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        # A shell's background jobs inherit an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert b"no policy found" in process.stderr.readline()
        # Closing it ends a read that began just after the signal came, which would never wake.
        with (tmp_path / "pipe").open("wb"):
            process.send_signal(signal.SIGINT)
        _, err = process.communicate(timeout=30)
    assert (process.returncode, err) == (130, b"")


def test_output_is_the_same_for_any_jobs_and_hash_seed_and_fits_any_encoding(tmp_path):
    project(tmp_path, {"app.py": IMPORTS + "clé = source()\nsink(clé)\n", "b.py": LEAK})
    runs = [
        subprocess.run(
            [*PROGRAM, "check", "--no-cache", "--jobs", number],
            cwd=tmp_path,
            env={**os.environ, "PYTHONHASHSEED": number, "PYTHONIOENCODING": "ascii"},
            capture_output=True,
        )
        for number in ("1", "2")
    ]
    assert [(run.returncode, run.stderr) for run in runs] == [(1, b"")] * 2
    assert runs[0].stdout == runs[1].stdout
    assert b"sink(cl\\xe9)" in runs[0].stdout


def test_colour_follows_the_terminal_and_no_color(monkeypatch):
    monkeypatch.setattr(os, "environ", {})
    assert wants_colour(Terminal())
    assert not wants_colour(io.StringIO())
    os.environ["NO_COLOR"] = "1"
    assert not wants_colour(Terminal())


def test_the_progress_bar_waits_then_draws_then_erases_itself(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(progress.time, "monotonic", lambda: now[0])
    screen = Terminal()
    bar = progress.ProgressBar(screen)
    bar("reading files", 1, 4)
    assert screen.getvalue() == ""
    now[0] = 1.0
    bar("reading files", 2, 4)
    assert screen.getvalue().endswith("reading files [############............] 2/4")
    bar("reading files", 0, 0)
    assert screen.getvalue().endswith("\r\x1b[K")
