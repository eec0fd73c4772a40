"""A run sees what its callees do to the objects that it has shared, also by summaries alone."""

import pytest

import flowlint
from flowlint.analysis.interpreter import following
from flowlint.policy.loading import parse_policy

POLICY = """
ports.secret = "probe.source()"
ports.out = "probe.sink(*)"
interfaces.own = { guarantee = "secret -/-> out", implicit = false }
"""
AT_THE_TOP = """\
from probe import sink, source

given, fetched, untouched, sizes = [], {"name": "ada"}, [], [1, 2]

def add(item):
    given.append(item)

def fetch():
    fetched["key"] = source()
    return source()

def shift(item):
    sizes.insert(0, 7)
    return item

add(source())
fetch()
sink(given)  # leak
sink(fetched["key"])  # leak
sink(fetched["name"])
sink(untouched)
secret = shift(source())
if sizes[1] != 2:
    sink(secret)  # leak
"""
IN_A_FUNCTION = """\
from probe import sink, source

def add(item):
    given.append(item)

def start():
    global given, untouched
    given, untouched = [], []
    add(source())
    sink(given)  # leak
    sink(untouched)
"""


@pytest.mark.parametrize("text", [AT_THE_TOP, IN_A_FUNCTION], ids=["module", "function"])
def test_writes_of_callees_are_seen(text, tmp_path, monkeypatch):
    monkeypatch.setattr(following, "is_affordable", lambda *_: False)
    policy = parse_policy(POLICY, tmp_path / "flowlint.toml")
    findings = flowlint.check_source(text, tmp_path / "app.py", policy=policy)
    leaks = {n for n, line in enumerate(text.splitlines(), 1) if line.endswith("# leak")}
    assert {finding.line for finding in findings} == leaks
