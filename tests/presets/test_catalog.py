"""The presets as policy files, and `flowlint presets`."""

import tomllib

import pytest

from flowlint.policy.loading import parse_policy, preset_names
from tests.commands import REPOSITORY, flowlint


def loaded(text="", presets=()):
    return parse_policy(text, "flowlint.toml", presets=presets)


def selectors(policy):
    return {name: [p.selector.text for p in port.places] for name, port in policy.ports.items()}


@pytest.mark.parametrize("name", preset_names())
def test_a_printed_preset_is_the_same_policy(tmp_path, name):
    status, text, _ = flowlint(tmp_path, "presets", name)
    assert status == 0
    tomllib.loads(text)  # TOML 1.0, so that it can be pasted into a pyproject.toml
    printed, preset = loaded(text), loaded(presets=[name])
    assert selectors(printed) == selectors(preset)
    assert printed.rules == preset.rules
    assert len(printed.declassifiers) == len(preset.declassifiers)


def test_the_list_and_the_docs_name_every_interface_and_port(tmp_path):
    listing = flowlint(tmp_path, "presets").out
    docs = (REPOSITORY / "docs/presets.md").read_text()
    policy = loaded(presets=preset_names())
    for name in (*preset_names(), *policy.interfaces, *policy.ports):
        assert name in listing
        assert f"`{name}`" in docs


def test_a_misspelt_name(tmp_path):
    status, _, err = flowlint(tmp_path, "presets", "secret")
    assert status == 2
    assert "did you mean `secrets`" in err


def test_injection_covers_its_weaknesses():
    cwes = sorted(interface.cwe for interface in loaded(presets=["injection"]).interfaces.values())
    assert cwes == [22, 78, 79, 89, 90, 94, 501, 502, 601, 611, 643, 918, 1336]


@pytest.mark.parametrize("name", preset_names())
def test_a_preset_weakens_no_rule_but_its_own(name):
    policy = loaded(presets=[name])
    pairs = {rule[:2] for rule in policy.rules}
    for declassifier in policy.declassifiers:
        assert declassifier.sources <= {source for source, _ in pairs}
        assert declassifier.targets <= {target for _, target in pairs}
    assert not any(rule.implicit for rule in policy.rules)
    assert all(model.flows != () for model in policy.call_models)
