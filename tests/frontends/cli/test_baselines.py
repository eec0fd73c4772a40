import json

import pytest

from flowlint.api.fingerprints import fingerprint, statement_text
from tests.commands import CLEAN, IMPORTS, LEAK, flowlint, found, project, write

OLD = IMPORTS + "before = 1\nsink(source(), 'a')\nafter = 2\n"
KNOWN = ("--baseline", "known.json")


@pytest.fixture
def root(tmp_path):
    project(tmp_path, {"app.py": OLD, "clean.py": CLEAN})
    outcome = flowlint(tmp_path, "check", "--write-baseline", "known.json")
    assert outcome == (0, "", "flowlint: recorded 1 finding in known.json\n")
    return tmp_path


def test_a_baseline_survives_moves_and_reformatting(root):
    write(root, {"app.py": IMPORTS + '\n\nsink(  # why not\n    source(),\n    "a",\n)\n'})
    assert found(root, *KNOWN) == []
    assert "stale" not in flowlint(root, "check", *KNOWN).err
    assert found(root.parent, root.name, "--baseline", root / "known.json") == []


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (OLD + "sink(source(), 'a')\n", 5),
        (OLD.replace("before", "sink(source(), 'a')\nbefore"), 2),
        (OLD.replace("'a'", "'b'"), 3),
        (IMPORTS + "def moved():\n    sink(source(), 'a')\n", 3),
    ],
)
def test_a_new_finding_is_reported_even_if_it_looks_like_an_old_one(root, text, line):
    assert found(write(root, {"app.py": text}), *KNOWN) == [f"app.py:{line} IFC101"]


def test_stale_entries_are_reported_only_where_they_were_looked_for(root):
    write(root, {"app.py": CLEAN})
    status, _, err = flowlint(root, "check", *KNOWN)
    assert status == 0
    assert "1 stale entry" in err
    assert "app.py: IFC101 secret must not flow to out" in err
    assert "stale" not in flowlint(root, "check", *KNOWN, "clean.py").err
    assert "stale" not in flowlint(root, "check", *KNOWN, "--ignore", "IFC101").err
    assert "stale" not in flowlint(write(root, {"app.py": "("}), "check", *KNOWN).err


def test_the_file_is_versioned_sorted_and_holds_no_source(root):
    write(root, {"a.py": LEAK})
    assert flowlint(root, "check", *KNOWN, "--write-baseline").status == 0
    text = (root / "known.json").read_text()
    assert json.loads(text)["version"] == 1
    assert [entry["path"] for entry in json.loads(text)["baseline"]] == ["a.py", "app.py"]
    assert "sink" not in text


def test_version_1_fingerprints_never_change(root):
    assert statement_text(["f('a # b',  # c", "  x)"], 1, 2) == 'f"a#b"x'
    [entry] = json.loads((root / "known.json").read_text())["baseline"]
    identity = ("IFC101", "app.py", "app", "secret", "out", 'sinksource"a"')
    assert entry["fingerprint"] == fingerprint(*identity) == "f4a5a63e017dd0ed36b3"


def test_writing_replaces_nothing_but_a_baseline(root):
    status, _, err = flowlint(root, "check", "--write-baseline", "app.py")
    assert status == 2
    assert "app.py exists and is not a baseline" in err
    assert (root / "app.py").read_text() == OLD


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "no such baseline"),
        ("<<<<<<< HEAD", "it is not JSON"),
        ('{"version": 1, "findings": []}', "not a flowlint baseline"),
        ('{"version": 2, "baseline": {}}', "needs a newer flowlint"),
        ('{"version": 1, "baseline": [{"path": 1}]}', 'entry 1 needs a string for "path"'),
    ],
)
def test_a_bad_baseline_is_status_2(root, content, message):
    write(root, {"bad.json": content} if content else {})
    status, out, err = flowlint(root, "check", "--baseline", "bad.json")
    assert (status, out) == (2, "")
    assert "bad.json" in err
    assert message in err


def test_a_baseline_above_several_projects_keeps_them_apart(root):
    project(root / "inner", {"app.py": OLD})
    assert found(root, *KNOWN) == found(root, *KNOWN, "inner") == ["inner/app.py:3 IFC101"]
    flowlint(root, "check", *KNOWN, "--write-baseline")
    assert flowlint(root, "check", *KNOWN) == (
        0,
        "No findings.\n",
        "flowlint: not shown: 2 findings that known.json records\n",
    )
    assert "stale" not in flowlint(root / "inner", "check", "--baseline", "../known.json").err
    status, _, err = flowlint(root, "check", "--write-baseline", "inner/known.json")
    assert status == 2
    assert "must be in a folder above them all" in err


def test_an_accepted_file_that_is_not_checked_is_named_on_every_run(root):
    write(root, {"bad.py": "def (\n"})
    for options in (("--write-baseline", "known.json"), KNOWN):
        status, _, err = flowlint(root, "check", *options)
        assert status == 0
        assert "new leaks go unseen\n  bad.py:1:5: IFC901" in err
