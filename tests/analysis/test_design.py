import re
import subprocess
import sys

from flowlint.analysis.design import check_design
from flowlint.policy.loading import parse_policy
from tests.commands import REPOSITORY, project

SPLIT = (REPOSITORY / "fixtures/bus_design/split.toml").read_text()
ORIGINAL = """\
[interfaces.old]
inputs = ["a", "b"]
outputs = ["x", "y"]
assume = ["a, y -/-> b"]
guarantee = ["a -/-> x"]
property = ["a -/-> x"]

[interfaces.new]
refines = "old"
"""


def problems(text):
    return check_design(parse_policy(text, "flowlint.toml"))


def test_each_problem_stands_at_its_line_with_its_ports():
    assert [
        (p.code, p.position.line, p.interface, p.source, p.target) for p in problems(SPLIT)
    ] == [
        ("IFC203", 2, "car", "wheel_tick", "distw_b_t"),
        ("IFC203", 2, "car", "wheel_tick", "distw_f_t"),
        ("IFC202", 11, "bus", "wheel_tick", "distw_b_s"),
        ("IFC202", 11, "bus", "wheel_tick", "distw_f_s"),
        ("IFC201", 13, "bus", "wheel_tick", "distw_b_t"),
        ("IFC201", 13, "bus", "wheel_tick", "distw_f_t"),
    ]


def test_following_the_advice_repairs_the_design():
    text = SPLIT
    for _ in range(2):
        advice = re.search(r'add (".*") to (\w+) in (\w+)\.$', problems(text)[0].message)
        rule, key, name = advice.groups()
        head, header, rest = text.partition(f"[interfaces.{name}]\n")
        if f"{key} = [" in rest.split("\n\n")[0]:
            rest = rest.replace(f"{key} = [", f"{key} = [{rule}, ", 1)
        else:
            rest = f"{key} = [{rule}]\n{rest}"
        text = head + header + rest
    assert problems(text) == []


def test_an_assumption_that_the_outer_environment_breaks_is_left_to_the_whole():
    (problem,) = problems(
        'interfaces.part = {inputs = ["a", "b"], assume = ["a -/-> b"]}\n'
        'interfaces.whole.parts = ["part"]'
    )
    assert problem.message.endswith(
        "Route: a -> b (allowed by the environment of whole). "
        'To close it, add "a -/-> b" to assume in whole.'
    )


def test_pinned_lattices_count_as_guarantees_and_assumptions():
    pinned = '[interfaces.i]\ninputs = ["a", "b"]\ncan-flow = ["b -> x"]\nproperty = ["a -/-> x"]\n'
    assert problems(pinned + 'assume-can-flow = ["b -> a"]') == []
    (problem,) = problems(pinned + 'assume-can-flow = ["a -> b"]')
    assert problem.message.endswith("and take that flow out of its assume-can-flow.")


def test_a_refinement_may_assume_less_and_guarantee_more():
    better = 'assume = ["a -/-> b"]\nguarantee = ["a -/-> x, y"]\nproperty = ["a -/-> x"]'
    assert problems(ORIGINAL + better) == []


def test_each_way_to_fall_short_of_a_refinement_is_told():
    found = problems(ORIGINAL + 'assume = ["x -/-> a"]')
    assert {(p.code, p.position.line, p.interface) for p in found} == {("IFC203", 9, "new")}
    assert [p.message.removeprefix("interface new does not refine old, ") for p in found] == [
        "which does not assume x -/-> a. Route: x -> a (allowed by the environment of old). "
        'To close it, add "x -/-> a" to assume in old. Or drop that assumption from new.',
        "whose guarantee a -/-> x it lacks. Route: a -> x (allowed by new). "
        'To close it, add "a -/-> x" to guarantee in new.',
        "whose property a -/-> x it lacks. Route: a -> x (allowed by new). "
        'To close this route, add "a -/-> x" to guarantee in new. '
        'Add "a -/-> x" to the property of new.',
    ]


def test_parts_with_a_common_output_are_one_problem():
    (problem,) = problems(
        '[interfaces]\na.outputs = ["x"]\nb.outputs = ["x"]\nwhole.parts = ["a", "b"]'
    )
    assert (problem.code, problem.source, problem.position.line) == ("IFC203", None, 4)
    assert problem.message.endswith("a and b both output x")


def test_a_policy_that_claims_nothing_does_not_load_the_theory(tmp_path):
    script = (
        "import sys, flowlint, flowlint.analysis.design as design;"
        "print(design.check_design(flowlint.load_policy()), 'flowlint.theory' in sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=project(tmp_path, {}), capture_output=True, text=True
    )
    assert done.stdout == "[] False\n", done.stderr
