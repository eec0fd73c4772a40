"""`through = '*["key"]'`, with the keys that narrow a declassifier."""

import pytest

import flowlint
from flowlint.policy.loading import parse_policy

POLICY = """
ports.secret = ['lib.public["*"]', 'lib.private["*"]']
ports.out = "lib.sink(*)"
interfaces.own.guarantee = "secret -/-> out"

[[declassify]]
through = '*["name"]'
"""


@pytest.mark.parametrize("read", ['["{}"]', '.get("{}")'])
@pytest.mark.parametrize(
    ("key", "flagged"),
    [
        ("", [4]),
        ('when = { self = "lib.public" }', [3, 4]),
        ('unless = { self = "lib.private" }', [3, 4]),
        ('except = "lib.private"', [3, 4]),
        ('when = { "0" = "other" }', [2, 3, 4]),
    ],
)
def test_it_clears_only_where_its_conditions_hold(tmp_path, read, key, flagged):
    source = f"""from lib import private, public, sink
sink(public{read.format("name")})
sink(private{read.format("name")})
sink(public{read.format("other")})
"""
    policy = parse_policy(POLICY + key, tmp_path / "flowlint.toml")

    findings = flowlint.check_source(source, tmp_path / "app.py", policy=policy)

    assert [each.line for each in findings] == flagged
