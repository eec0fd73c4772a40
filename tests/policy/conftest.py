from textwrap import dedent

import pytest

from flowlint.policy import catalog
from flowlint.policy.errors import PolicyError
from flowlint.policy.loading import parse_policy


@pytest.fixture
def load(tmp_path):
    def load(text, name="flowlint.toml", **options):
        return parse_policy(dedent(text).removeprefix("\n"), tmp_path / name, **options)

    return load


@pytest.fixture
def rejected(load):
    """Asserts that a policy fails on the line marked `# !`, and returns the cause."""

    def rejected(text, **options):
        with pytest.raises(PolicyError) as caught:
            load(text, **options)
        lines = text.removeprefix("\n").split("\n")
        marked = [number for number, line in enumerate(lines, 1) if line.endswith("# !")]
        assert [caught.value.line] == marked, caught.value
        return caught.value.cause

    return rejected


@pytest.fixture
def ship(tmp_path_factory, monkeypatch):
    """Writes a preset file, in a folder that stands in for the shipped one."""
    folder = tmp_path_factory.mktemp("presets")
    monkeypatch.setattr(catalog, "PRESET_FOLDER", folder)

    def ship(name, text):
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(dedent(text).removeprefix("\n"), encoding="utf-8")

    return ship
