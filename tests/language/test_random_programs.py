"""flowlint against random programs, and the tools that make and shrink them."""

import ast
from collections import Counter

import pytest

from tests.language.generated.comparing import FALSE_ALARM_LIMIT, annotate, flagged_in, observe
from tests.language.generated.programs import generate
from tests.language.generated.shrinking import shrink

# In the last, a closure's summary takes the length of a list that is known not to be empty.
SEEDS = [*range(200), 606125]


@pytest.fixture(scope="module")
def programs():
    """Observing raises if a program ends in an uncaught exception."""
    return [(program, observe(program)) for program in map(generate, SEEDS)]


@pytest.fixture(scope="module")
def verdicts(programs):
    return [(flagged_in(program), behaviour) for program, behaviour in programs]


def false_alarm_share(verdicts):
    alarms = sum(len(flagged - behaviour.differing) for flagged, behaviour in verdicts)
    return alarms / sum(len(behaviour.steady) for _, behaviour in verdicts)


def test_flowlint_misses_nothing(verdicts):
    missed = [
        (seed, line)
        for seed, (flagged, behaviour) in zip(SEEDS, verdicts, strict=True)
        for line in sorted(behaviour.differing - flagged)
    ]
    assert not missed, "see `python benchmarks/random_programs.py --shrink SEED --line LINE`"


def test_false_alarms_meet_the_goal(verdicts):
    assert false_alarm_share(verdicts) < FALSE_ALARM_LIMIT


def test_a_seed_always_gives_the_same_program(programs):
    assert generate(7) == programs[7][0] != programs[8][0]


def test_most_sinks_run_and_both_kinds_are_common(programs):
    sinks, ran, differing = (
        sum(len(getattr(behaviour, name)) for _, behaviour in programs)
        for name in ("sinks", "ran", "differing")
    )
    assert ran / sinks > 0.85
    assert 0.3 < differing / sinks < 0.7


def test_the_programs_use_much_of_the_language(programs):
    used = Counter(
        type(node).__name__ for program, _ in programs for node in ast.walk(ast.parse(program))
    )
    expected = (
        "Assert AugAssign BoolOp Break ClassDef Continue Delete DictComp For Global IfExp "
        "JoinedStr Lambda ListComp Match MatchClass MatchMapping NamedExpr Nonlocal Raise Set "
        "Starred Try While With Yield YieldFrom"
    )
    assert [name for name in expected.split() if not used[name]] == []


SAMPLE = """\
from probe import sink, source
secret = source()
left = 3
while left:
    left -= 1
    sink(left)
if secret > 2:
    sink(0)
if left:
    sink(secret)
sink(secret + left)
"""


def test_sinks_differ_by_value_or_by_running():
    behaviour = observe(SAMPLE)
    assert behaviour.differing == {8, 11}
    assert behaviour.sinks - behaviour.ran == {10}
    lines = annotate(SAMPLE, behaviour, {6, 11}).split("\n")
    marks = [lines[line - 1].partition("# ")[2] for line in sorted(behaviour.sinks)]
    assert marks == ["false alarm", "leak (missed)", "unreachable", "leak"]


def test_shrinking_keeps_a_miss_and_survives_endless_loops():
    small = shrink(SAMPLE, 8, flagged_in=lambda program: set())
    assert small == "from probe import sink, source\nsecret = source()\nif secret:\n    sink(0)\n"


def test_shrinking_keeps_a_false_alarm():
    small = shrink(SAMPLE, 6, flagged_in=lambda program: range(100))
    assert small == "from probe import sink, source\nsink(1)\n"
