import io
import json

import pytest

from tests.commands import CLEAN, LEAK, POLICY, flowlint, found, project, write

UNBOUND = POLICY.replace('"probe.source()"', '"probe.source()", "clean.gone"')
SHELL = """\
import os
from flask import request

def view():
    os.system(request.args["command"])
"""


def test_exit_status_and_summary(tmp_path):
    project(tmp_path, {"app.py": CLEAN})
    assert flowlint(tmp_path, "check") == (0, "No findings.\n", "")
    write(tmp_path, {"app.py": LEAK})
    status, out, err = flowlint(tmp_path, "check")
    assert (status, err) == (1, "")
    assert out.startswith("IFC101 secret must not flow to out (guarantee of interface probe)\n")
    assert "2 | sink(source())\n" in out
    assert out.endswith("1 finding. For more, run `flowlint explain IFC101`.\n")


@pytest.mark.parametrize(
    ("name", "start"),
    [("concise", "app.py:2:"), ("github", "::error "), ("sarif", '{\n  "$schema"')],
)
def test_other_formats(tmp_path, name, start):
    status, out, _ = flowlint(project(tmp_path, {"app.py": LEAK}), "check", "--format", name)
    assert status == 1
    assert out.startswith(start)


def test_paths_are_relative_to_the_working_folder(tmp_path):
    project(tmp_path / "p", {"src/app.py": LEAK, "top.py": LEAK})
    assert found(tmp_path, "p") == ["p/src/app.py:2 IFC101", "p/top.py:2 IFC101"]
    assert found(tmp_path / "p/src") == ["app.py:2 IFC101"]
    assert found(tmp_path / "p/src", "../top.py") == ["../top.py:2 IFC101"]
    assert len(found(tmp_path / "p/src", "--config", "../flowlint.toml")) == 2
    assert "1 finding elsewhere" in flowlint(tmp_path / "p/src", "check").err


def test_findings_in_the_policy_show_with_the_policy_or_all_the_code(tmp_path):
    project(tmp_path, {"src/app.py": LEAK, "src/clean.py": CLEAN}, UNBOUND)
    everything = ["flowlint.toml:2 IFC301", "src/app.py:2 IFC101"]
    assert found(tmp_path) == found(tmp_path, "flowlint.toml") == everything
    assert found(tmp_path, "src") == everything
    assert found(tmp_path, "src/app.py") == ["src/app.py:2 IFC101"]


def test_select_and_ignore(tmp_path):
    project(tmp_path, {"app.py": LEAK, "clean.py": CLEAN}, 'ignore = ["IFC301"]\n' + UNBOUND)
    assert found(tmp_path) == ["app.py:2 IFC101"]
    assert found(tmp_path, "--select", "IFC301,IFC901") == ["flowlint.toml:3 IFC301"]
    assert found(tmp_path, "--ignore", "IFC1", ".", "--ignore", "IFC9") == []


def test_each_path_is_checked_under_its_own_policy(tmp_path):
    project(tmp_path / "one", {"app.py": LEAK})
    project(tmp_path / "two", {"app.py": LEAK}, POLICY.replace("secret", "pin"))
    out = flowlint(tmp_path, "check", "--format", "json", "two/app.py", "one", "one/app.py").out
    findings = [(f["path"], f["from"]) for f in json.loads(out)["findings"]]
    assert findings == [("one/app.py", "secret"), ("two/app.py", "pin")]


def test_a_policy_further_down_speaks_for_its_own_files(tmp_path):
    project(tmp_path, {"app.py": CLEAN}, 'exclude = ["skip/"]\n' + POLICY)
    project(tmp_path / "quiet", {"app.py": LEAK}, 'ignore = ["IFC101"]\n' + POLICY)
    project(tmp_path / "quiet/loud", {"app.py": LEAK, "clean.py": CLEAN}, UNBOUND)
    project(tmp_path / "skip", {"app.py": LEAK})
    loud = ["quiet/loud/app.py:2 IFC101", "quiet/loud/flowlint.toml:2 IFC301"]
    assert found(tmp_path) == found(tmp_path, "quiet/loud/app.py", ".", "quiet") == loud
    assert found(tmp_path, "app.py") == []
    assert "quiet/app.py:2 IFC101" in found(tmp_path, "--config", "flowlint.toml")


def test_a_folder_of_projects_needs_no_policy_of_its_own(tmp_path):
    project(tmp_path / "backend", {"app.py": LEAK + "key = source()\n"})
    assert flowlint(tmp_path, "check")[::2] == (1, "")
    assert flowlint(tmp_path, "labels").out == "backend/app.py:3: app.key  secret\n"
    write(tmp_path, {"web.py": SHELL})
    assert found(tmp_path) == ["backend/app.py:2 IFC101", "web.py:5 IFC101"]
    assert "no policy found for the folder ." in flowlint(tmp_path, "check").err


def test_named_files_are_checked_unless_the_policy_excludes_them(tmp_path):
    files = {"app.py": CLEAN, ".gitignore": "local.py\n", "local.py": LEAK, "old/a.py": LEAK}
    files |= {"tool": LEAK, "site.cgi": f"#!/usr/bin/python3\n{LEAK}", "notes.md": "a b c"}
    project(tmp_path, files, 'exclude = ["old/"]\n' + POLICY)
    assert found(tmp_path) == []
    named = ["local.py:2 IFC101", "site.cgi:3 IFC101", "tool:2 IFC101"]
    assert found(tmp_path, *files) == named
    err = flowlint(tmp_path, "check", "old/a.py", "notes.md").err
    assert "skipped old/a.py: the policy excludes it" in err
    assert "skipped notes.md: it is not a Python file" in err


def test_a_path_through_a_link(tmp_path):
    project(tmp_path / "real", {"app.py": LEAK, "clean.py": CLEAN})
    (tmp_path / "link").symlink_to("real")
    assert found(tmp_path, "link/app.py") == ["real/app.py:2 IFC101"]


def test_standard_input_stands_in_for_a_file(tmp_path, monkeypatch):
    project(tmp_path, {"app.py": CLEAN})
    for arguments, name in [
        (["-"], "stdin.py"),
        (["--stdin-filename", "app.py", "-"], "app.py"),
        (["--stdin-filename", "new/draft.py"], "new/draft.py"),
    ]:
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(LEAK.encode())))
        assert found(tmp_path, *arguments) == [f"{name}:2 IFC101"]
    assert found(tmp_path) == []


def test_with_no_policy_the_default_presets_stand_in(tmp_path):
    write(tmp_path, {"web.py": SHELL})
    status, out, err = flowlint(tmp_path, "check", "--format", "json")
    assert (status, [f["cwe"] for f in json.loads(out)["findings"]]) == (1, [78])
    assert "no policy found, so using the default presets (secrets, injection" in err
    assert flowlint(tmp_path, "check", "--preset", "secrets") == (0, "No findings.\n", "")


def test_a_project_with_no_python_files_says_so(tmp_path):
    status, _, err = flowlint(project(tmp_path, {}, 'presets = ["secrets"]\n'), "check")
    assert (status, err) == (0, "flowlint: found no Python files to check\n")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["typo.py"], "typo.py: no such file or folder"),
        (["--config", "none.toml"], "none.toml"),
        (["--config", "bad.toml"], "bad.toml:1: "),
        (["--preset", "secret"], "did you mean `secrets`?"),
        (["--select", "E501"], "'E501' is not a code"),
        (["--select", ""], "'' is not a code"),
        (["--jobs", "0"], "'0' is not a whole number above 0"),
        (["--write-baseline"], "needs the name of a file"),
        (["--stdin-filename", "."], "must name a Python file"),
    ],
)
def test_what_stops_the_job_is_status_2_with_the_cause(tmp_path, arguments, message):
    project(tmp_path, {"app.py": LEAK, "bad.toml": "prots = 1\n"})
    status, out, err = flowlint(tmp_path, "check", *arguments)
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize("policy", ["", POLICY.replace("guarantee", "property")])
def test_a_policy_that_forbids_no_flow_is_remarked_on(policy, tmp_path):
    outcome = flowlint(project(tmp_path, {"app.py": LEAK}, policy), "check")
    assert "flowlint.toml forbids no flow in the code" in outcome.err
    assert flowlint(project(tmp_path, {}), "check").err == ""
