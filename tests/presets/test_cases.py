"""Each file in cases/ gives exactly the findings that its comments name.

`# leak: sql` is a flow into that port. `# false alarm: sql` is a finding on safe code, and
`# missed: sql` a flow that is not found; once either is mended, its test fails.
"""

import re
from pathlib import Path

import pytest

import flowlint
from flowlint.policy.loading import parse_policy

CASES = {path.stem: path.read_text() for path in Path(__file__).with_name("cases").glob("*.py")}
FRAMEWORKS = ["flask", "django", "rest_framework", "fastapi", "starlette", "aiohttp", "tornado"]
MARK = re.compile(r"# (?:leak|false alarm): ([\w, ]+)$")


def expected(source):
    marks = ((n, MARK.search(line)) for n, line in enumerate(source.splitlines(), 1))
    return {(n, port) for n, mark in marks if mark for port in mark[1].split(", ")}


def found(folder, source, policy='presets = ["secrets", "injection"]'):
    loaded = parse_policy(policy, folder / "flowlint.toml")
    findings = flowlint.check_source(source, folder / "app.py", policy=loaded)
    return {(finding.line, finding.target) for finding in findings}


@pytest.mark.parametrize("name", sorted(CASES))
def test_case(tmp_path, name):
    policy = ['presets = ["privacy"]'] if name == "personal_data" else []
    assert found(tmp_path, CASES[name], *policy) == expected(CASES[name])


@pytest.mark.parametrize("framework", FRAMEWORKS)
def test_each_framework_has_a_leak_for_each_interface(framework):
    targets = {rule.target for rule in parse_policy("", "f.toml", presets=["injection"]).rules}
    assert {port for _, port in expected(CASES[f"{framework}_views"])} == targets


def test_a_user_adds_a_place_and_turns_an_interface_off(tmp_path):
    source = "import logging, vault\nlogging.info(vault.read())\nprint(vault.read())\n"
    policy = """
        presets = ["secrets"]
        disable = ["secret-in-console"]
        ports.secret = ["vault.read()"]
    """
    assert found(tmp_path, source, policy) == {(2, "log")}


def test_a_preset_clears_nothing_for_the_users_rules(tmp_path):
    source = "import flask, logging\nlogging.info(int(flask.request.args['pin']))\n"
    policy = """
        presets = ["secrets", "injection"]
        interfaces.quiet.guarantee = ["request -/-> log"]
    """
    assert found(tmp_path, source, policy) == {(2, "log")}


def test_thorough_reports_every_write_to_a_minor_place(tmp_path):
    source = "import flask, os\nname = flask.request.args['n']\nos.stat(name)\nos.remove(name)\n"
    policy = 'presets = ["injection"]'
    assert found(tmp_path, source, policy) == {(4, "path")}
    assert found(tmp_path, source, policy + "\nthorough = true") == {(3, "path"), (4, "path")}


def test_a_users_star_still_spans_a_chain_of_calls(tmp_path):
    source = "import flask, lib, os\nos.system(lib.get_db().pop_user(flask.request.args['n']))\n"
    policy = 'presets = ["injection"]'
    assert found(tmp_path, source, policy) == {(2, "shell")}
    assert found(tmp_path, source, policy + '\n[[declassify]]\nthrough = "?.get_*user"') == set()


def test_a_bad_expression_for_the_text_before_is_an_error(tmp_path):
    policy = '[[declassify]]\nthrough = "quote"\nfollowing = "re:(open"'
    with pytest.raises(flowlint.PolicyError, match=r"flowlint\.toml:3: .* no regular expression"):
        found(tmp_path, "", policy)
