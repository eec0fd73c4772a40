"""`flowlint annotate`, on files."""

import os
import subprocess
import sys

import pytest

from tests.commands import flowlint, found, project

POLICY = """\
[ports]
card = ["bank.card()"]
email = ["bank.email()"]
log = ["print(*)"]
low = ["bank.low()"]
high = ["bank.high()"]

[interfaces.payments]
guarantee = ["card, email -/-> log"]

[interfaces.clearance]
can-flow = ["low -> high"]
"""
HEAD = "from bank import card, email, high, low\n"
LABEL = "  # flow-label: card"

# Each as it should be after the command. `@` stands for the label `card`.
PLACEMENTS = {
    "plain": "x = card()@\ny = 1\n",
    "first assignment": "x = None@\ndef f():\n    global x\n    x = card()\n",
    "several lines": "x = [\n    card(),  # why\n]@\n",
    "string": 'x = card() + """\n# not a comment\n"""@\n',
    "f-string": 'x = f"""{\ncard()}\n"""@\n',
    "backslash": "x = 1 + \\\n    card()@\n",
    "other comments": "x = card()  # type: ignore[misc]  # noqa: E501@\n",
    "trailing blanks": "x = card()@ \t\ny = card()  # why@  \n",
    "no last line end": "x = card()@",
    "loop": "for x in card():@\n    pass\n",
    "with": "with card() as x:@\n    pass\n",
    "one-line block": "if len(__name__): x = card()@\n",
    "tabs and form feed": "\f\ntry:\n\tx = card()@\nfinally:\n\tpass\n",
    "semicolons": "x = card(); y = card();@\n",
    "label in a string": 'x = card() + "# flow-label: email"@\n',
    "line separator in a string": 'y = "\u2028\x85"\nx = card()@\n',
    "long sum": "x = card()" + " + 1" * 900 + "@\n",
}


def annotated(folder, text, *arguments):
    project(folder, {"app.py": (HEAD + text).encode()}, POLICY)
    outcome = flowlint(folder, "annotate", *arguments)
    return outcome, (folder / "app.py").read_text().removeprefix(HEAD)


def assert_round_trip(folder, before, after):
    path = project(folder, {"app.py": before}, POLICY) / "app.py"
    assert flowlint(folder, "annotate").status == 0
    assert path.read_bytes() == after
    assert found(folder) == []
    assert flowlint(folder, "annotate", "--check").status == 0
    assert flowlint(folder, "annotate", "--remove").status == 0
    assert path.read_bytes() == before


@pytest.mark.parametrize("text", PLACEMENTS.values(), ids=PLACEMENTS)
def test_a_label_is_placed_once_and_removed_exactly(tmp_path, text):
    before, after = ((HEAD + text).replace("@", label).encode() for label in ("", LABEL))
    assert_round_trip(tmp_path, before, after)


@pytest.mark.parametrize(
    "content",
    [
        b"\xef\xbb\xbfimport bank; x = '\xc3\xa9' + bank.card()@\r\n",
        b"# coding: latin-1\nimport bank\nx = '\xe9' + bank.card()  # \xe9\xa0@\n",
        b"# coding: cp932\nimport bank\nx = '\x87\x90' + bank.card()@\n",  # encodes back as 81 e0
        b"import bank\rx = bank.card()@\ry = 1\r",
        b"import bank\r\nx = bank.card()@\ny = bank.card()@\r\n",
    ],
)
def test_encodings_and_line_ends_stay(tmp_path, content):
    assert_round_trip(tmp_path, content.replace(b"@", b""), content.replace(b"@", LABEL.encode()))


def test_variables_that_share_a_statement_get_the_join_of_their_labels(tmp_path):
    _, text = annotated(tmp_path, "a, b = card(), email()\nc, d = low(), high()\n")
    assert [line.partition("#")[2] for line in text.splitlines()] == [
        " flow-label: card | email",
        " flow-label: high",
    ]
    assert flowlint(tmp_path, "annotate", "--check").status == 0


def test_a_label_is_raised_only_when_asked(tmp_path):
    before = "x = card()  # flow-label: card  # why\nx = email()\ny = email()\n"
    outcome, text = annotated(tmp_path, before)
    assert text == before[:-1] + "  # flow-label: email\n"
    assert outcome.status == 1
    assert "app.py:3:1: IFC104" in outcome.err
    assert "--raise" in outcome.err
    assert found(tmp_path) == ["app.py:3 IFC104"]

    outcome, text = annotated(tmp_path, before, "--raise")
    assert text.startswith("x = card()  # flow-label: card | email  # why\n")
    assert (outcome.status, found(tmp_path)) == (0, [])


@pytest.mark.parametrize(
    ("value", "before", "after"),
    [
        ("card()", "card | email", "card"),
        ("low()", "high", "low"),
        ("1", "card", "bottom"),
        ("high()", "low", "low"),
        ("email()", "card", "card"),
        ("card()", "bottom", "bottom"),
        ("1", "crad", "crad"),
        ("card() + email()", "email,card", "email,card"),
    ],
)
def test_a_recorded_label_only_goes_down(tmp_path, value, before, after):
    line = f"x = {value}  # flow-label: {{}}\n"
    assert annotated(tmp_path, line.format(before))[1] == line.format(after)


def test_a_new_label_does_not_raise_that_of_a_neighbour(tmp_path):
    before = "a = (  # flow-label: card\n    email()); b = email()\n"
    outcome, text = annotated(tmp_path, before)
    assert text == before
    assert "no room for the label of app.b" in outcome.err


def test_a_silenced_ifc104_is_neither_raised_nor_a_failure(tmp_path):
    before = "x = email()  # noqa: IFC104  # flow-label: card\n"
    outcome, text = annotated(tmp_path, before)
    assert (outcome.status, text) == (0, before)


def test_nothing_is_lowered_while_a_file_is_broken(tmp_path):
    (tmp_path / "broken.py").write_text("def (\n")
    outcome, text = annotated(tmp_path, "x = 1  # flow-label: card\ny = card()\n")
    assert text == f"x = 1{LABEL}\ny = card(){LABEL}\n"
    assert outcome.status == 1
    assert "broken.py:1:5: IFC901" in outcome.err


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("x = 1  # flow-label: card  # noqa: E501\n", "x = 1  # noqa: E501\n"),
        ("x = 1  # flow-label: card -- agreed\n", "x = 1  # -- agreed\n"),
        ("x = 1#flow-label:card.\n", "x = 1\n"),
        ("x = [\n    # flow-label: card\n]\n", "x = [\n]\n"),
        ("x = 1  # flow-label: card  # flow-label: email\n", "x = 1\n"),
        ("x = 1  # flow: card  # flow-label: card\n", "x = 1  # flow: card\n"),
    ],
)
def test_remove_keeps_what_people_wrote_around_a_label(tmp_path, before, after):
    assert annotated(tmp_path, before, "--remove")[1] == after


def test_check_and_diff_write_nothing_and_the_diff_applies(tmp_path):
    before = "x = card()\r\ny = card()"
    outcome, _ = annotated(tmp_path, before, "--check")
    assert (outcome.status, outcome.out) == (1, "app.py: would change 2 labels\n")
    command = [sys.executable, "-m", "flowlint", "annotate", "--diff"]
    diff = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout
    assert (tmp_path / "app.py").read_bytes() == (HEAD + before).encode()
    subprocess.run(["git", "apply", "-p0"], cwd=tmp_path, input=diff, check=True)
    expected = f"{HEAD}x = card(){LABEL}\r\ny = card(){LABEL}"
    assert (tmp_path / "app.py").read_bytes() == expected.encode()


def test_only_named_files_of_this_project_change(tmp_path):
    text = HEAD + "x = card()\n"
    names = ["a.py", "b.py", "old/c.py", "inner/d.py"]
    project(tmp_path, dict.fromkeys(names, text), 'exclude = ["old/"]\n' + POLICY)
    project(tmp_path / "inner", {}, "")

    def changed():
        return [name for name in names if (tmp_path / name).read_text() != text]

    flowlint(tmp_path, "annotate", "a.py", "old/c.py")
    assert changed() == ["a.py"]
    assert "inner/d.py" in flowlint(tmp_path, "annotate").err
    assert changed() == ["a.py", "b.py"]


def test_mode_and_links_stay(tmp_path):
    project(tmp_path, {"real.py": HEAD + "x = card()\n"}, POLICY)
    (tmp_path / "real.py").chmod(0o751)
    (tmp_path / "link.py").symlink_to("real.py")
    assert flowlint(tmp_path, "annotate", "link.py").status == 0
    assert (tmp_path / "link.py").is_symlink()
    assert LABEL in (tmp_path / "real.py").read_text()
    assert (tmp_path / "real.py").stat().st_mode & 0o777 == 0o751


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_an_interrupted_run_leaves_the_file_whole(tmp_path, monkeypatch, step):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(os, step, interrupt)
    with pytest.raises(KeyboardInterrupt):
        annotated(tmp_path, "x = card()\n", "--no-cache")
    assert (tmp_path / "app.py").read_text() == HEAD + "x = card()\n"
    assert sorted(os.listdir(tmp_path)) == ["app.py", "flowlint.toml"]


def test_an_edit_during_the_run_is_not_overwritten(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: (tmp_path / "app.py").write_text("mine = 1\n"))
    outcome, text = annotated(tmp_path, "x = card()\n", "--no-cache")
    assert (outcome.status, text) == (2, "mine = 1\n")
    assert "app.py: left as it is: it was edited" in outcome.err


def test_a_label_that_the_encoding_cannot_hold_stops_only_that_file(tmp_path):
    text = HEAD + "x = card()\n"
    policy = POLICY.replace("card =", '"карта" =').replace("card,", "карта,")
    project(tmp_path, {"a.py": "# coding: ascii\n" + text, "b.py": text}, policy)
    outcome = flowlint(tmp_path, "annotate")
    assert outcome.status == 2
    assert "a.py:3: left as it is" in outcome.err
    assert "карта" in (tmp_path / "b.py").read_text(encoding="utf-8")
