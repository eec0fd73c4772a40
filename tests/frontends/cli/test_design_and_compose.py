import json
import tomllib

import pytest

from tests.commands import REPOSITORY, flowlint, project, write

DESIGN = REPOSITORY / "fixtures/bus_design"
SPLIT = (DESIGN / "split.toml").read_text()
SERVICE = """\
[interfaces.store]
inputs = ["query"]
outputs = ["secret"]
assume = ["secret -/-> query"]

[interfaces.front]
inputs = ["request"]
outputs = ["query"]
implicit = false

[interfaces.audit]
inputs = ["secret"]
outputs = ["log"]"""


def findings(folder, command):
    status, out, _ = flowlint(folder, command, "--format", "json")
    assert status == 1
    return [each for each in json.loads(out)["findings"] if each["code"].startswith("IFC2")]


def test_design_needs_no_code_and_reads_none(tmp_path):
    found = findings(project(tmp_path, {"bad.py": "def (\n"}, SPLIT), "design")
    assert [(each["code"], each["path"], each["line"]) for each in found[::2]] == [
        ("IFC203", "flowlint.toml", 2),
        ("IFC202", "flowlint.toml", 11),
        ("IFC201", "flowlint.toml", 13),
    ]


def test_check_reports_the_same(tmp_path):
    project(tmp_path, {"app.py": ""}, SPLIT)
    assert findings(tmp_path, "check") == findings(tmp_path, "design")


def test_design_takes_a_path_and_says_when_there_is_nothing_to_check(tmp_path):
    assert flowlint(tmp_path, "design", DESIGN) == (0, "No findings.\n", "")
    assert "nothing to check" in flowlint(project(tmp_path, {}), "design").err
    assert flowlint(tmp_path, "design", "missing").status == 2


@pytest.mark.parametrize(
    ("file", "prefix"), [("flowlint.toml", ""), ("pyproject.toml", "tool.flowlint.")]
)
def test_a_composition_can_be_appended_and_its_parts_implement_it(file, prefix, tmp_path):
    policy = SERVICE.replace("[interfaces", f"[{prefix}interfaces")
    write(tmp_path, {file: policy})
    status, out, _ = flowlint(
        tmp_path, "compose", "store", "front", "audit", "--name", 'the "whole"'
    )
    assert status == 0
    assert 'assume = ["log, secret -/-> request"]' in out
    assert "implicit = false" in out
    write(tmp_path, {file: policy + out.replace("# parts", "parts")})
    assert flowlint(tmp_path, "design") == (0, "No findings.\n", "")


def test_the_default_name_is_not_one_that_is_taken(tmp_path):
    out = flowlint(project(tmp_path, {}, SERVICE), "compose", "audit").out
    assert list(tomllib.loads(out)["interfaces"]) == ["audit_composed"]


def test_incompatible_parts_give_their_counterexample(tmp_path):
    status, out, err = flowlint(project(tmp_path, {}, SPLIT), "compose", "sending", "bus")
    assert (status, out) == (1, "")
    assert "Route: wheel_tick -> distw_f_s (allowed by sending). To close it, add" in err


def test_a_property_that_does_not_follow_is_left_out_aloud(tmp_path):
    _, out, err = flowlint(project(tmp_path, {}, SPLIT), "compose", "bus", "receiving")
    assert "property" not in out
    assert "left out wheel_tick -/-> distw_f_t" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["car", "bus"], "car and bus both output distw_b_t"),
        (["bus", "bus"], "bus is named twice"),
        (["bus", "recieving"], "did you mean `receiving`?"),
        (["bus", "--name", "a\nb"], "cannot name an interface"),
    ],
)
def test_what_cannot_be_composed_is_explained(arguments, message, tmp_path):
    status, out, err = flowlint(project(tmp_path, {}, SPLIT), "compose", *arguments)
    assert (status, out) == (2, "")
    assert message in err


def test_a_draft_that_is_named_is_checked_in_place_of_the_policy_beside_it():
    assert flowlint(DESIGN, "design").status == 0
    named = flowlint(DESIGN, "design", "split.toml")
    assert named.status == 1
    assert named == flowlint(DESIGN, "design", "--config", "split.toml")
    assert "give it to --config" in flowlint(DESIGN, "check", "split.toml").err
