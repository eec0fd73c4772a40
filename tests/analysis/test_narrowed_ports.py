"""`except-keys` on a place, and `minor` on a declassifier."""

import pytest

import flowlint
from flowlint.policy.loading import parse_policy

POLICY = """
{setting}
ports.secret = "lib.source()"
ports.out = ["lib.read(*)", "lib.erase(*)", {{ at = "lib.state", except-keys = "draft_*" }}]
interfaces.own = {{ guarantee = "secret -/-> out", doubtful = false }}

[[declassify]]
through = "lib.shorten"
at = "lib.read"
minor = true
"""

IN_CALLEES = """import lib
def read(value): lib.read(value)
def erase(value): lib.erase(value)
def view():
    lib.read(lib.shorten(lib.source()))
    read(lib.shorten(lib.source()))
    erase(lib.shorten(lib.source()))
    read(lib.source())
"""

UNDER_KEYS = """import lib
def view(key):
    lib.state["draft_1"] = lib.source()
    lib.state["draft_2"].append(lib.source())
    lib.state["final"] = lib.source()
    lib.state[key] = lib.source()
"""


@pytest.mark.parametrize(
    ("source", "setting", "flagged"),
    [
        (IN_CALLEES, "", [5, 7, 8]),
        (IN_CALLEES, "thorough = true", [5, 6, 7, 8]),
        (UNDER_KEYS, "", [5, 6]),
    ],
)
def test_only_what_is_named_is_left_out(tmp_path, source, setting, flagged):
    policy = parse_policy(POLICY.format(setting=setting), tmp_path / "flowlint.toml")

    findings = flowlint.check_source(source, tmp_path / "app.py", policy=policy)

    assert [each.line for each in findings] == flagged
