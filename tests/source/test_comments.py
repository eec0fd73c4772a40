import io
import sysconfig
import tokenize
from pathlib import Path
from types import SimpleNamespace

import pytest
from flake8.processor import FileProcessor
from flake8.violation import Violation
from hypothesis import given, settings
from hypothesis import strategies as st

from flowlint.source.comments import Comments, Noqa, PortComment, read_comments
from flowlint.source.scanning import scan

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=200)


@pytest.mark.parametrize(
    ("comment", "ports"),
    [
        ("# flow: card", ("card",)),
        ("#flow:card", ("card",)),
        ("# flow: card, email | card", ("card", "email")),
        ("# flow: user-input, größe", ("user-input", "größe")),
        ("# type: ignore  # flow: card  # noqa: E501", ("card",)),
        ("# flow: card -- the whole number", ("card",)),
        ("# flow: card (the whole number)", ("card",)),
        ("# flow: first we do this", None),
        ("# flow: log in, then log out", None),
        ("# flow: a -> b", None),
        ("# control flow: simple", None),
        ("# overflow: hidden", None),
        ("# flow:", None),
    ],
)
def test_marks(comment, ports):
    marks = read_comments(f"x = 1  {comment}\n").marks
    assert [mark.ports for mark in marks] == ([ports] if ports else [])


def test_positions_count_characters():
    text = "\né = 1  # flow-label: card | email  # noqa: IFC101, E1 why\nb = 2 # flow-label: bottom"
    assert read_comments(text) == Comments(
        labels=(PortComment(2, 8, 34, ("card", "email")), PortComment(3, 7, 27, ())),
        noqas=(Noqa(2, 36, 54, ("IFC101", "E1"), 2, 2),),
    )


@pytest.mark.parametrize(
    "text",
    [
        'x = "# flow: card # noqa"',
        'x = """\n# flow: card\n# noqa\n"""',
        'x = "\\" # flow: card # noqa"',
        'x = f"{d["# flow: card # noqa"]}"',
        'x = f"{a:# noqa}"',
        'x = t"{{ # noqa {f"{1}# noqa"}"',
        "# pin = ask()  # flow: card",
    ],
)
def test_strings_and_disabled_code_say_nothing(text):
    assert read_comments(text) == Comments()


def test_a_comment_after_a_newer_f_string_is_found():
    assert read_comments("""x = f"{d['"']}{e["'"]}"  # flow: card""").marks[0].ports == ("card",)


NOQAS = """\
a = 1  # noqa
a = 1  # NOQA:IFC101
a = 1  # noqa: E501,IFC101 because
a = 1  # noqa: E501 IFC1
a = 1  # noqa: IFC102
a = 1  # noqa: ifc101
a = 1  # noqa : E501
a = 1  # noqa:  E501
a = 1  #noqa
a = 1  # noqa: E501  # noqa: IFC101
a = 1  # type: ignore # noqa: IFC101 - a reason
a = f(
    b,  # noqa: IFC101
)
a = '''
''' + '''
'''  # noqa: IFC101
a = 1 + \\
    2  # noqa: IFC101
a = 1  # not joined \\
a = 1  # noqa
"""


def test_noqa_silences_the_lines_that_it_does_in_flake8():
    lines = NOQAS.splitlines(keepends=True)
    options = SimpleNamespace(
        hang_closing=False, indent_size=4, max_line_length=79, max_doc_length=None, verbose=0
    )
    flake8 = FileProcessor("x.py", options, lines)
    noqas = read_comments(NOQAS).noqas
    for line in range(1, len(lines) + 1):
        violation = Violation("IFC101", "x.py", line, 1, "", flake8.noqa_line_for(line))
        silenced = any(noqa.silences("IFC101", line) for noqa in noqas)
        assert silenced == violation.is_inline_ignored(False), lines[line - 1]


@pytest.mark.parametrize("name", ["tokenize.py", "dataclasses.py", "shlex.py"])
def test_the_scanner_finds_the_comments_that_tokenize_does(name):
    text = (Path(sysconfig.get_path("stdlib")) / name).read_text("utf-8")
    tokens = tokenize.generate_tokens(io.StringIO(text).readline)
    expected = [token.string for token in tokens if token.type == tokenize.COMMENT]
    assert [text[start:end] for kind, start, end in scan(text) if kind == "comment"] == expected


@seeded
@given(
    st.lists(st.text("abZ_9é名ी", min_size=1), min_size=1, unique=True),
    st.sampled_from([",", ", ", "|", " | ", "\t,"]),
    st.sampled_from(["", " ", "  # noqa", " -- why"]),
)
def test_any_list_of_ports_is_read_back(ports, separator, rest):
    (mark,) = read_comments(f"x = 1  # flow: {separator.join(ports)}{rest}").marks
    assert mark.ports == tuple(ports)


WORDS = ["# flow:", "# flow-label:", "# noqa", "card", "E1", 'f"', '"""', *" \n\\#:,|'\"{}-é"]


@seeded
@given(st.lists(st.sampled_from(WORDS), max_size=30).map("".join))
def test_whatever_is_found_in_noise_points_at_its_own_text(text):
    lines = text.split("\n")
    for start, found in zip(
        ("# flow:", "# flow-label:", "# noqa"), read_comments(text), strict=True
    ):
        for comment in found:
            written = lines[comment.line - 1][comment.column - 1 : comment.end_column - 1]
            assert written.startswith(start)
            assert all(name in written for name in comment[3])
