"""`doubtful = false` drops a flow that rests on a guess about parts, and no other."""

import pytest

import flowlint
from flowlint.analysis.interpreter import following
from flowlint.policy.loading import parse_policy

POLICY = """
ports.secret = "probe.source()"
ports.out = "probe.sink(*)"
interfaces.own = { guarantee = "secret -/-> out", implicit = false, doubtful = %s }
"""
SOURCE = """\
import library
from probe import sink, source

STORE = {}

def in_a_library():
    client = library.Client(host="here", password=source())
    sink(client)  # certain
    sink(client.password)  # certain
    sink(client.region)  # doubtful
    sink(client.list_regions())  # doubtful
    sink(client.to_text())  # certain

def all_of_it():
    parsed = library.parse(source())
    sink(parsed.path)  # certain
    sink(parsed["query"].anything())  # certain

def through_a_record():
    checked = library.check({"password": source(), "user": "me"})
    sink(checked)  # certain
    sink(checked["user"])  # doubtful

def remember(key):
    STORE[key] = source()

def recall(key):
    sink(STORE[key])  # certain
    sink(STORE["colour"])  # doubtful

def by_name(target, name):
    setattr(target, name, source())
    sink(getattr(target, name))  # certain
    sink(target.colour)  # doubtful

def chosen_by_the_sender(target):
    for name, value in source().items():
        setattr(target, name, value)
    sink(target.colour)  # certain
"""


def marked(*words):
    return {n for n, line in enumerate(SOURCE.splitlines(), 1) if line.endswith(words)}


@pytest.mark.parametrize(
    ("policy", "words"),
    [
        (POLICY % "false", ["certain"]),
        (POLICY % "true", ["certain", "doubtful"]),
        ("thorough = true" + POLICY % "false", ["certain", "doubtful"]),
        (
            POLICY % "false" + 'interfaces.all.guarantee = "secret -/-> out"',
            ["certain", "doubtful"],
        ),
    ],
)
def test_which_flows_are_reported(tmp_path, policy, words):
    loaded = parse_policy(policy, tmp_path / "flowlint.toml")
    findings = flowlint.check_source(SOURCE, tmp_path / "app.py", policy=loaded)
    assert {finding.line for finding in findings} == marked(*words)


THROUGH_SUMMARIES = """\
import library
from probe import sink, source

class Box:
    def __init__(self, held):
        self.held = held

def deep(held):
    return Box(Box(Box(Box(Box(held)))))

def show(box, other):
    sink(box)

def ask(box, other):
    sink(library.prompt(box))

def exact():
    box = Box(source())
    show(box, 0)
    ask(box, 0)

def smeared():
    show(deep(source()), source())
    ask(deep(source()), source())
"""


@pytest.fixture
def by_summaries_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(following, "is_affordable", lambda *_: False)
    (tmp_path / "main.py").write_text(THROUGH_SUMMARIES)
    policy = parse_policy(POLICY % "false", tmp_path / "flowlint.toml")
    findings = flowlint.Project(policy, cache=False).check()
    return {THROUGH_SUMMARIES.splitlines()[each.line - 1].strip(): each for each in findings}


def test_a_smeared_label_is_doubtful_after_a_guess_in_a_callee(by_summaries_alone):
    assert by_summaries_alone.keys() == {
        "show(deep(source()), source())",
        "show(box, 0)",
        "ask(box, 0)",
    }


def test_a_trace_shows_the_call_that_passes_a_label_inside_an_object(by_summaries_alone):
    notes = [step.note for step in by_summaries_alone["ask(box, 0)"].trace]
    assert notes.count("passed to ask()") == 1
