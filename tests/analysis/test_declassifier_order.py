"""The keys that tie a declassifier to what a value goes through before or after it."""

import pytest

import flowlint
from flowlint.policy.loading import parse_policy

POLICY = """
ports.secret = "lib.source()"
ports.out = "lib.sink(*)"
interfaces.own.guarantee = "secret -/-> out"

[[declassify]]
through = "lib.clean"
"""


@pytest.mark.parametrize(
    ("key", "safe", "leak"),
    [
        ('not-after = "lib.step"', "step(clean(source()))", "clean(step(source()))"),
        ('undone-by = "lib.step"', "clean(step(source()))", "step(clean(source()))"),
        ('following = "*<"', "'a<' + clean(source())", "'a>' + clean(source())"),
        ('not-following = "*<"', "'a>' + clean(source())", "'a<' + clean(source())"),
    ],
)
def test_it_clears_only_in_the_right_order_and_place(tmp_path, key, safe, leak):
    source = f"from lib import clean, sink, source, step\nsink({safe})\nsink({leak})\n"
    policy = parse_policy(POLICY + key, tmp_path / "flowlint.toml")

    findings = flowlint.check_source(source, tmp_path / "app.py", policy=policy)

    assert [each.line for each in findings] == [3]
