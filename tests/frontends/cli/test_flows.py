import json

import pytest

from tests.commands import CLEAN, LEAK, POLICY, REPOSITORY, flowlint, project

BUSES = REPOSITORY / "fixtures/bus"


def flows(folder, *arguments):
    status, out, err = flowlint(folder, "flows", "--format", "json", *arguments)
    assert status == 0, err
    return {(flow["from"], flow["to"]): flow for flow in json.loads(out)["flows"]}


def test_allowed_flows_are_shown_and_violations_are_marked():
    found = flows(BUSES / "explicit_leak")
    assert {pair for pair, flow in found.items() if flow["violation"]} == {
        ("wheel_tick", "distw_f_t")
    }
    assert found["wheel_tick", "distw_f_t"]["interface"] == "bus"
    assert found["wheel_tick", "odometer"]["interface"] is None
    assert found["wheel_tick", "odometer"]["statements"][0]["path"] == "car/bus.py"
    assert all(source != target for source, target in found)


def test_every_format_marks_a_violation_through_control_flow():
    folder = BUSES / "implicit_leak"
    assert any(flow["violation"] and flow["implicit"] for flow in flows(folder).values())
    assert "through control flow  VIOLATES bus" in flowlint(folder, "flows").out
    assert '-.->|"violates bus"|' in flowlint(folder, "flows", "--format", "mermaid").out
    dot = flowlint(folder, "flows", "--format", "dot").out
    assert any("violates bus" in row and "dashed" in row for row in dot.splitlines())


def test_statements_of_one_pair_are_gathered(tmp_path):
    project(tmp_path, {"app.py": LEAK + "sink(source())\n"})
    assert "╰─> out  app.py:2 and 1 more  VIOLATES probe" in flowlint(tmp_path, "flows").out


def test_one_interface_can_be_picked():
    folder = REPOSITORY / "fixtures/bus_design"
    assert list(flows(folder, "--interface", "sending")) == [("wheel_tick", "distw_f_s")]
    assert flowlint(folder, "flows", "--interface", "sendin").status == 2


def test_a_file_that_was_not_read_is_owned_up_to(tmp_path):
    _, out, err = flowlint(project(tmp_path, {"app.py": CLEAN, "bad.py": "def (\n"}), "flows")
    assert out == "No port reaches another.\n"
    assert "flows may be missing: bad.py:1" in err


@pytest.mark.parametrize("command", [["flows"], ["labels"], ["lattice", "probe"]])
def test_a_selector_that_names_nothing_is_remarked_on(command, tmp_path):
    files = {"app.py": "from probe import sink\nkey = 1\nsink(key)\n"}
    policy = POLICY.replace("probe.source()", "app.kye")
    status, _, err = flowlint(project(tmp_path, files, policy), *command)
    assert status == 0
    assert "IFC301 app.kye names nothing" in err
    for quiet in ('ignore = ["IFC301"]\n' + policy, policy.replace("kye", "key")):
        assert flowlint(project(tmp_path, files, quiet), *command).err == ""


def test_a_toml_file_that_is_named_is_the_policy(tmp_path):
    project(tmp_path, {"app.py": LEAK, "draft.toml": POLICY.replace("secret", "pin")})
    assert list(flows(tmp_path, "draft.toml")) == [("pin", "out")]
