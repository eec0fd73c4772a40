import pytest

import flowlint
from tests.commands import IMPORTS, LEAK, POLICY, found, project

LATTICE = """\
[ports]
low = ["probe.low()"]
mid = ["probe.mid()"]
high = ["probe.high()"]

[interfaces.levels]
can-flow = ["low -> mid -> high"]
"""
LEVELS = "from probe import high, low, mid\nlow(), mid(), high()\n"


def test_a_finding_names_the_ports_the_rule_and_the_reason(tmp_path):
    [finding] = flowlint.check_paths([project(tmp_path, {"app.py": LEAK})])
    assert finding.message == "secret must not flow to out (guarantee of interface probe)"
    assert (finding.interface, finding.source, finding.target) == ("probe", "secret", "out")
    assert (finding.reason, finding.cwe) == ("it is private", 78)
    assert "# noqa: IFC101" in finding.help


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("sink(source())  # noqa: IFC101", []),
        ("sink(source())  # noqa:E501,IFC101 it is only a test key", []),
        ("sink(source())  # noqa: IFC101, IFC103", []),
        ("sink(source())  # NOQA", []),
        ("sink(source())  # noqa: IFC1", []),
        ("sink(source())  # type: ignore  # noqa: IFC101", []),
        ("sink(\n    source(),\n)  # noqa: IFC101", []),
        ("sink(  # noqa: IFC101\n    source(),\n)", []),
        ("sink(source())  # noqa: E501", ["2 IFC101"]),
        ("sink(source(), '# noqa: IFC101')", ["2 IFC101"]),
        ("sink(source())  # noqa: IFC102", ["2 IFC101", "2 IFC302"]),
        ("sink(source())  # noqa: ifc101", ["2 IFC101", "2 IFC302"]),
        ("# noqa: IFC101\nsink(source())", ["2 IFC302", "3 IFC101"]),
        ("if sink(source()):\n    pass  # noqa: IFC101", ["2 IFC101", "3 IFC302"]),
        ("sink(1), source()  # noqa", []),
        ("sink(1), source()  # noqa: IFC999", ["2 IFC302"]),
        ("sink(1), source()  # noqa: IFC101, IFC302", []),
    ],
)
def test_noqa(tmp_path, code, expected):
    project(tmp_path, {"app.py": f"{IMPORTS}{code}\n"})
    assert found(tmp_path) == [f"app.py:{line}" for line in expected]


def test_a_noqa_is_not_unused_when_its_code_is_off_or_its_file_is_broken(tmp_path):
    unused = IMPORTS + "sink(1), source()  # noqa: IFC101\n"
    project(tmp_path, {"app.py": unused, "broken.py": "x = (  # noqa: IFC101\n"})
    assert found(tmp_path) == ["app.py:2 IFC302", "broken.py:1 IFC901"]
    assert found(tmp_path, "--ignore", "IFC101") == ["broken.py:1 IFC901"]


def test_a_noqa_elsewhere_on_the_trace_silences_nothing(tmp_path):
    code = IMPORTS + "def show(x):\n    sink(x)  # noqa: IFC101\nshow(source())\n"
    assert found(project(tmp_path, {"app.py": code})) == ["app.py:3 IFC302", "app.py:4 IFC101"]


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("x = mid()  # flow-label: mid", []),
        ("x = low()  # flow-label: mid", []),
        ("x = high()  # flow-label: mid", ["3 IFC104"]),
        ("x = low() + mid()  # flow-label: bottom", ["3 IFC104"]),
        ("x = 0  # flow-label: mid\nx = low()\nx = high()", ["5 IFC104"]),
        ("x = 0  # flow-label: mid\nx = high()  # noqa: IFC104", []),
        ("x = [\n    high(),\n]  # flow-label: high", []),
        ("x = 0  # flow-label: hihg", ["3 IFC301"]),
        ("def f():\n    x = high()  # flow-label: low", ["4 IFC301"]),
    ],
)
def test_recorded_labels(tmp_path, code, expected):
    project(tmp_path, {"app.py": f"{LEVELS}{code}\n"}, LATTICE)
    assert found(tmp_path) == [f"app.py:{line}" for line in expected]


def test_a_recorded_label_holds_for_other_modules(tmp_path):
    files = {"state.py": "x = 0  # flow-label: low\n", "app.py": LEVELS + "import state\n"}
    files["app.py"] += "state.x = high()\n"
    [finding] = flowlint.check_paths([project(tmp_path, files, LATTICE)])
    assert finding.message == "high must not flow to state.x (its recorded label is low)"
    assert "state.py:1 to `# flow-label: high`" in finding.help
    [label] = flowlint.get_labels([tmp_path / "state.py"])
    assert (label.label, label.recorded, label.above_recorded) == (("high",), ("low",), ("high",))


def test_orders_that_disagree_keep_both_ports_in_a_label(tmp_path):
    policy = LATTICE + '[interfaces.trust]\ncan-flow = ["mid -> low"]\n'
    project(tmp_path, {"app.py": LEVELS + "x = low() + mid()\ny = 1\n"}, policy)
    assert [v.text for v in flowlint.get_labels([tmp_path])] == ["low | mid", "bottom"]


def test_a_finding_in_the_policy_spans_its_line(tmp_path):
    policy = POLICY.replace('secret = ["probe.source()"]', '  secret = ["app.gone"]')
    [finding] = flowlint.check_paths([project(tmp_path, {"app.py": LEAK}, policy)])
    assert (finding.code, finding.path.name) == ("IFC301", "flowlint.toml")
    assert (finding.line, finding.column, finding.end_column) == (2, 3, 24)


def test_files_that_cannot_be_checked_do_not_stop_the_others(tmp_path):
    project(tmp_path, {"app.py": LEAK, "binary.py": b"\0\1", "syntax.py": "\nx = )\n"})
    assert found(tmp_path) == ["app.py:2 IFC101", "binary.py:1 IFC901", "syntax.py:2 IFC901"]


@pytest.mark.parametrize(
    ("mark", "codes"), [("pin", ["IFC901"]), ("pin_length", ["IFC301", "IFC901"])]
)
def test_a_port_is_not_unbound_when_its_mark_is_in_a_broken_file(tmp_path, mark, codes):
    policy = '[ports]\nlog = "print(*)"\n[interfaces.a]\nguarantee = "pin -/-> log"\n'
    project(tmp_path, {"m.py": f"x = input()  # flow: {mark}\nhalf = (\n"}, policy)
    assert [each.split()[1] for each in found(tmp_path)] == codes
