"""The plugin, run by flake8."""

import json
import subprocess
import sys

import pytest

from tests.commands import CLEAN, IMPORTS, LEAK, POLICY, REPOSITORY, flowlint, project, write

ACROSS_FILES = {
    "store.py": "import probe\n\n\ndef load():\n    return probe.source()\n",
    "report.py": "import probe\nfrom store import load\n\nprobe.sink(load())\n",
}

# Workers that are not forked import the main script again, so they would be counted too.
COUNTING_FLAKE8 = """\
import multiprocessing, sys
from flake8.main.cli import main
from flowlint import Project

check = Project.check
def counted(*arguments, **keywords):
    print("analysed", file=sys.stderr)
    return check(*arguments, **keywords)
Project.check = counted

if __name__ == "__main__":
    multiprocessing.set_start_method(sys.argv.pop(1))
    sys.exit(main())
"""


def run(folder, *arguments, stdin=""):
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=folder, input=stdin, capture_output=True, text=True)


def flake8(folder, *arguments, stdin=""):
    result = run(folder, "-m", "flake8", "--isolated", *arguments, stdin=stdin)
    assert (result.returncode, result.stderr) == (bool(result.stdout), "")
    return [line.removeprefix("./") for line in result.stdout.splitlines()]


def places(folder, *arguments, stdin=""):
    return flake8(folder, "--format=%(path)s:%(row)d %(code)s", *arguments, stdin=stdin)


@pytest.mark.parametrize("fixture", ["clearance", "bus/assumption_leak"])
def test_it_gives_the_findings_of_check(fixture):
    folder = REPOSITORY / "fixtures" / fixture
    findings = json.loads(flowlint(folder, "check", "--format", "json").out)["findings"]
    expected = ["{path}:{line}:{column}: {code} {message}".format(**f) for f in findings]
    assert expected
    assert sorted(flake8(folder, "--select=IFC")) == sorted(expected)


def test_one_named_file_is_checked_with_the_rest_of_its_project(tmp_path):
    project(tmp_path / "app", ACROSS_FILES)
    assert places(tmp_path, "app/report.py") == ["app/report.py:4 IFC101"]


@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
def test_the_project_is_analysed_once_for_all_workers(tmp_path, method, monkeypatch):
    project(tmp_path / "app", ACROSS_FILES | {f"leak{n}.py": LEAK for n in range(4)})
    write(tmp_path, {"counting.py": COUNTING_FLAKE8})
    (tmp_path / "tmp").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "tmp"))
    result = run(tmp_path, "counting.py", method, "--isolated", "--jobs=3", "app")
    assert result.stdout.count("IFC101") == 5
    assert result.stderr == "analysed\n"
    assert list((tmp_path / "tmp").glob("flowlint-*")) == []


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("report.py", "import probe\n\nprobe.sink(1)\n", []),
        ("report.py", "# Moved down.\n" + ACROSS_FILES["report.py"], ["report.py:5 IFC101"]),
        ("new.py", ACROSS_FILES["report.py"], ["new.py:4 IFC101"]),
        ("stdin", ACROSS_FILES["report.py"], ["stdin:4 IFC101"]),
    ],
)
def test_standard_input_stands_in_for_its_file(tmp_path, name, text, expected):
    project(tmp_path, ACROSS_FILES)
    assert places(tmp_path, f"--stdin-display-name={name}", "-", stdin=text) == expected


@pytest.mark.parametrize("arguments", [["plain"], ["--select=E", "governed"]])
def test_it_loads_nothing_with_no_policy_or_no_selected_code(tmp_path, arguments):
    leak = 'import os\n\nprint(os.environ["API_KEY"])\n'
    write(tmp_path / "plain", {"app.py": leak, "pyproject.toml": "[project]\n"})
    project(tmp_path / "governed", {"app.py": leak}, 'presets = ["secrets"]')
    result = run(tmp_path, "-X", "importtime", "-m", "flake8", "--isolated", *arguments)
    assert (result.returncode, result.stdout) == (0, "")
    assert "flowlint.policy.loading" in result.stderr
    for module in ("flowlint.api", "flowlint.source", "flowlint.policy.model", "tomli"):
        assert module not in result.stderr


def test_a_broken_policy_is_one_message_and_other_checks_still_run(tmp_path):
    files = {
        "a_skipped.py": "# flake8: noqa\n",
        "b_broken.py": "def (\n",
        "c_silenced.py": '"""Two\nlines."""  # noqa\n',
        "d_muted.py": "x = 1\n",
        "e.py": "import os\n",
        "f.py": CLEAN,
    }
    project(tmp_path, files, POLICY.replace("guarantee", "garantee"))
    lines = flake8(tmp_path, "--jobs=2", "--per-file-ignores=d_*.py:IFC")
    [message] = [line for line in lines if "IFC" in line]
    assert message.startswith("e.py:1:1: IFC901 flowlint.toml:6: ")
    assert "did you mean `guarantee`?" in message
    assert any("F401" in line for line in lines)


def test_a_finding_in_the_policy_is_shown_once_with_its_line(tmp_path):
    policy = POLICY.replace('"probe.source()"', '"probe.source()", "app.missing"')
    project(tmp_path, {"app.py": CLEAN, "other.py": CLEAN}, policy)
    [line] = flake8(tmp_path)
    assert line.startswith("app.py:1:1: IFC301 flowlint.toml:2: ")


def test_noqa_works_as_in_check_and_can_be_disabled(tmp_path):
    text = IMPORTS + "sink(\n    source()\n)  # noqa: IFC101\nsink(1)  # noqa: IFC101\n"
    project(tmp_path, {"app.py": text})
    assert places(tmp_path) == ["app.py:5 IFC302"]
    assert places(tmp_path, "--disable-noqa") == ["app.py:2 IFC101"]


def test_each_file_is_judged_by_its_nearest_policy(tmp_path):
    project(tmp_path / "one", {"app.py": LEAK, "old/app.py": LEAK}, 'exclude = "old/"\n' + POLICY)
    project(tmp_path / "one/inner", {"app.py": LEAK}, 'ignore = ["IFC101"]\n' + POLICY)
    project(tmp_path / "two", {"app.py": LEAK})
    write(tmp_path, {"loose.py": LEAK})
    assert places(tmp_path) == ["one/app.py:2 IFC101", "two/app.py:2 IFC101"]
    assert places(tmp_path, "one/old/app.py") == []


def test_the_python_api_of_flake8(tmp_path):
    project(tmp_path / "app", ACROSS_FILES)
    (tmp_path / "elsewhere").mkdir()
    script = "from flake8.api.legacy import *; get_style_guide().check_files(['../app/report.py'])"
    assert "report.py:4:1: IFC101" in run(tmp_path / "elsewhere", "-c", script).stdout


def test_the_example_in_the_manual():
    page = (REPOSITORY / "docs/flake8.md").read_text()
    command, *output = page.split("$ flake8 ")[1].split("\n```")[0].splitlines()
    assert flake8(REPOSITORY, *command.split()) == output
