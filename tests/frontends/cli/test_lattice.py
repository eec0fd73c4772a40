import json
import os
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from flowlint import load_policy
from tests.commands import REPOSITORY, flowlint, found, project, write

FIXTURES = REPOSITORY / "fixtures"
CORRECT = FIXTURES / "bus/correct"
BUS = (CORRECT / "flowlint.toml").read_text()


def listing(folder, *arguments):
    status, out, err = flowlint(folder, "lattice", "--format", "json", *arguments)
    assert status == 0, err
    return json.loads(out)


def summary(folder, *arguments):
    return [(len(e["labels"]), e["fits_code"]) for e in listing(folder, *arguments)["lattices"]]


def test_with_no_code_the_smallest_comes_first_and_the_fit_is_null(tmp_path):
    document = listing(project(tmp_path, {}, BUS), "bus")
    assert (document["version"], document["interface"], document["complete"]) == (1, "bus", True)
    assert summary(tmp_path, "bus") == [(6, None), (7, None)]
    assert summary(tmp_path, "bus", "--assumption") == [(7, None)]
    second = document["lattices"][1]
    assert second["labels"][0] == {"name": "bottom", "ports": []}
    assert ["wheel_tick", "odometer"] in second["covers"]


def test_code_that_is_not_the_interfaces_is_no_code(tmp_path):
    assert summary(project(tmp_path, {"setup.py": "x = 1\n"}, BUS), "bus") == [(6, None), (7, None)]


def test_code_with_no_flows_fits_every_lattice(tmp_path):
    project(tmp_path, {"car/bus.py": "wheel_tick = odometer = 0\n"}, BUS)
    assert summary(tmp_path, "bus") == [(6, True), (7, True)]


def test_the_code_fits_one_lattice_and_leaking_code_fits_none():
    assert summary(CORRECT, "bus") == [(6, False), (7, True)]
    assert listing(CORRECT, "bus")["lattices"][0]["misfits"] == [["wheel_tick", "odometer"]]
    for leak in ("explicit_leak", "implicit_leak"):
        assert summary(FIXTURES / "bus" / leak, "bus") == [(6, False), (7, False)]
    assert summary(FIXTURES / "bus/assumption_leak", "bus", "--assumption") == [(7, False)]


def test_control_flow_counts_only_where_the_interface_says_so(tmp_path):
    folder = shutil.copytree(FIXTURES / "bus/implicit_leak", tmp_path / "car")
    write(folder, {"flowlint.toml": BUS + "implicit = false\n"})
    assert summary(folder, "bus") == [(6, False), (7, True)]


def test_a_short_list_keeps_the_lattice_that_fits():
    assert summary(CORRECT, "bus", "--limit", 1) == [(7, True)]
    assert not listing(CORRECT, "bus", "--limit", 1)["complete"]
    assert listing(CORRECT, "bus", "--limit", 2)["complete"]


def test_from_code_has_just_the_flows_of_the_code():
    (lattice,) = listing(CORRECT, "bus", "--from-code")["lattices"]
    assert lattice["fits_code"]
    assert sorted(edge for edge in lattice["covers"] if not {"top", "bottom"} & set(edge)) == [
        ["distw_b_s", "distw_b_t"],
        ["distw_f_s", "distw_f_t"],
        ["wheel_tick", "odometer"],
    ]


@pytest.mark.parametrize("options", [[], ["--assumption"]], ids=["guarantee", "assumption"])
@pytest.mark.parametrize(
    "table",
    [
        BUS.partition("\n")[2],
        'guarantee = ["card -/-> log", "email -/-> bank"]\nassume = ["log -/-> card"]\n',
        'guarantee = ["top -/-> a-b.c"]\n',
        'inputs = ["a"]\nproperty = ["a -/-> x"]\noutputs = ["x", "y"]\n',
        'outputs = ["alone"]\n',
    ],
    ids=["bus", "default ports", "odd names", "property", "one port"],
)
def test_pasting_any_choice_pins_it_and_keeps_the_ports(table, options, tmp_path):
    policy = f"[interfaces.it]\n{table}"
    before = load_policy(project(tmp_path, {}, policy)).interfaces["it"]
    for number, choice in enumerate(listing(tmp_path, "it", *options)["lattices"], 1):
        project(tmp_path, {}, policy)
        lines = flowlint(tmp_path, "lattice", "it", *options, "--pick", number, "--format", "toml")
        after = load_policy(project(tmp_path, {}, policy + lines.out)).interfaces["it"]
        assert (set(after.inputs), set(after.outputs)) == (set(before.inputs), set(before.outputs))
        assert listing(tmp_path, "it", *options)["lattices"] == [choice]


@pytest.mark.parametrize("options", [[], ["--from-code"], ["--assumption", "--from-code"]])
def test_the_whole_output_can_be_pasted_and_the_code_still_passes(options, tmp_path):
    folder = shutil.copytree(CORRECT, tmp_path / "car")
    lines = flowlint(folder, "lattice", "bus", "--format", "toml", *options).out
    write(folder, {"flowlint.toml": BUS + lines})
    assert found(folder) == []
    write(
        folder, {"more.py": "from car import bus\nbus.distw_f_t = bus.distw_f_s = bus.odometer\n"}
    )
    assert len(found(folder)) >= 2


def test_a_lattice_that_breaks_the_rules_is_not_offered_for_pasting():
    arguments = "lattice", "bus", "--from-code", "--format", "toml"
    status, out, err = flowlint(FIXTURES / "bus/explicit_leak", *arguments)
    assert (status, out) == (2, "")
    assert "breaks `wheel_tick -/-> distw_f_t`" in err


def crown(folder, code):
    numbers = range(30)
    rules = json.dumps([f"in{n} -/-> out{n}" for n in numbers])
    lines = [f"in{n} = 0" for n in numbers]
    lines += [f"out{n} = {' + '.join(f'in{m}' for m in numbers if m != n)}" for n in numbers]
    policy = f'[interfaces.crown]\nmodule = "app"\nguarantee = {rules}\n'
    return project(folder, {"app.py": "\n".join(lines)} if code else {}, policy)


def test_an_endless_list_stops_at_its_limit_and_says_so(tmp_path):
    document = listing(crown(tmp_path, code=False), "crown")
    sizes = [len(lattice["labels"]) for lattice in document["lattices"]]
    assert (len(sizes), document["complete"]) == (10, False)
    assert sizes == sorted(sizes)
    assert "Stopped at the limit of 10 lattices" in flowlint(tmp_path, "lattice", "crown").out


def test_a_lattice_of_a_billion_labels_is_checked_and_pinned_but_not_drawn(tmp_path):
    assert found(crown(tmp_path, code=True)) == []
    text = flowlint(tmp_path, "lattice", "crown", "--from-code")
    assert "past the limit of 5000 labels" in text.out
    document = listing(tmp_path, "crown", "--from-code")
    assert (document["lattices"], document["complete"]) == ([], False)
    assert flowlint(tmp_path, "lattice", "crown", "--from-code", "--format", "dot").status == 2
    lines = flowlint(tmp_path, "lattice", "crown", "--format", "toml").out
    write(tmp_path, {"flowlint.toml": (tmp_path / "flowlint.toml").read_text() + lines})
    assert found(tmp_path) == []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["buss"], "did you mean `bus`?"), (["bus", "--pick", "3"], "the list has 2 lattices")],
)
def test_mistakes_are_explained(arguments, message, tmp_path):
    status, out, err = flowlint(project(tmp_path, {}, BUS), "lattice", *arguments)
    assert (status, out) == (2, "")
    assert message in err


def test_the_drawing_falls_back_to_ascii(tmp_path):
    done = subprocess.run(
        [sys.executable, "-m", "flowlint", "lattice", "bus"],
        cwd=project(tmp_path, {}, BUS),
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        capture_output=True,
    )
    assert b"*-+-'  bottom" in done.stdout


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_the_picture_in_the_manual_shows_what_the_command_draws():
    def words(svg):
        return sorted(ElementTree.fromstring(svg).itertext(), key=str.strip)

    drawn = flowlint(CORRECT, "lattice", "bus", "--format", "svg").out
    kept = (REPOSITORY / "docs/images/bus-lattice.svg").read_text()
    assert [w for w in words(drawn) if w.strip()] == [w for w in words(kept) if w.strip()]


def test_the_lattice_of_leaking_code_is_said_to_break_the_interface():
    out = flowlint(FIXTURES / "bus/explicit_leak", "lattice", "bus", "--from-code").out
    assert "does not allow this lattice: the code links wheel_tick to distw_f_t" in out
    assert "fits no lattice" not in out
