import pytest

from flowlint.report.text import annotated, concise_line, summary
from tests.report.samples import finding, step


def render(subject, files, **options):
    return annotated(subject, lambda path: files.get(path.name, "").split("\n"), **options)


def test_a_trace_across_files():
    files = {
        "app.py": "\n" * 8 + "text = mask(card)\naudit(text)",
        "audit.py": "def audit(line):\n    log(line)",
    }
    trace = (
        step("app.py", 9, 13, 17, "card enters here"),
        step("app.py", 9, 8, 18, "assumed to pass through mask()", guessed=True),
        step("app.py", 10, 7, 11, "passed to audit()"),
        step("audit.py", 2, 5, 14, "and reaches log here"),
    )
    subject = finding("app.py", 10, 7, 11, trace=trace, reason="PCI", help="leave it out")
    assert render(subject, files).split("\n") == [
        "IFC101 a must not flow to b",
        "  --> app.py:10:7",
        "   |",
        " 9 | text = mask(card)",
        "   |             ---- card enters here",
        "   |        ---------- assumed to pass through mask()",
        "10 | audit(text)",
        "   |       ^^^^ passed to audit()",
        "   |",
        "  ::: audit.py:2:5",
        "   |",
        " 2 |     log(line)",
        "   |     --------- and reaches log here",
        "   = reason: PCI",
        "   = help: leave it out",
    ]


@pytest.mark.parametrize(
    ("line", "shown", "indent"),
    [
        ("\tf(KEY)", "    f(KEY)", 6),
        ("f('日本', KEY)", "f('日本', KEY)", 10),
        ("f('e\u0301', KEY)", "f('e\u0301', KEY)", 7),
        ("f('\x1b[2J', KEY)", "f('\\x1b[2J', KEY)", 13),
        ("f('\u202e', KEY)", "f('\\u202e', KEY)", 12),
    ],
)
def test_marks_stand_under_the_span(line, shown, indent):
    column = line.index("KEY") + 1
    rows = render(finding(column=column, end_column=column + 3), {"app.py": line}).split("\n")
    assert rows[3:] == [f"1 | {shown}", f"  | {' ' * indent}^^^"]


def test_a_long_line_is_cut_around_the_span():
    line = "a + " * 5000 + "KEY" + " + b" * 5000
    source, marks = render(finding(column=20001, end_column=20004), {"app.py": line}).split("\n")[
        3:
    ]
    assert len(source) < 160
    assert source.index("KEY") == marks.index("^^^")


def test_a_long_trace_keeps_its_ends_and_the_finding():
    trace = tuple(step("app.py", line, 1, 2, f"step {line};") for line in range(1, 101))
    text = render(finding(line=50, trace=trace), {"app.py": "x\n" * 100})
    shown = [line for line in range(1, 101) if f"step {line};" in text]
    assert shown == [*range(1, 7), 50, *range(95, 101)]
    assert "43 more steps" in text
    assert "^ step 50;" in text


def test_a_file_that_cannot_be_read_still_shows_its_notes():
    subject = finding(line=7, trace=(step("app.py", 7, 1, 2, "a enters here"),))
    assert render(subject, {}).endswith("7 | a enters here")


def test_users_text_cannot_drive_the_terminal():
    evil = "\x1b]0;x\x07\r"
    trace = (step(f"b{evil}.py", 1, 1, 2, evil),)
    subject = finding(f"a{evil}.py", message=evil, reason=evil, trace=trace)
    assert render(subject, {}).replace("\n", "").isprintable()
    assert concise_line(subject).isprintable()


def test_colour_is_only_used_when_asked_for():
    assert "\x1b[" in render(finding(), {"app.py": "x"}, colour=True)
    assert concise_line(finding(line=3, column=5)) == "app.py:3:5: IFC101 a must not flow to b"


def test_the_summary_counts_codes():
    findings = [finding(), finding(code="IFC301"), finding(code="IFC301")]
    assert summary(findings).startswith("3 findings (1 IFC101, 2 IFC301).")
    assert summary([]) == "No findings."


def test_a_long_design_message_is_wrapped_but_stays_one_line_when_concise():
    message = "a reaches b, " * 12 + "so add `a -/-> b`"
    subject = finding(code="IFC201", message=message)
    headline = render(subject, {}).partition("\n -->")[0].split("\n")
    assert len(headline) == 3
    assert headline[1].startswith(" " * len("IFC201 "))
    assert " ".join(line.strip() for line in headline) == f"IFC201 {message}"
    assert concise_line(subject).endswith(message)


def test_the_summary_names_a_place_where_many_findings_end():
    shared = (step("audit.py", 2, 5, 14, "reaches log here"),)
    findings = [finding("app.py", line, 1, 2, trace=shared) for line in (1, 2, 3)]
    findings.append(finding("app.py", 4, 1, 2, trace=(step("app.py", 4, 1, 2, ""),)))
    assert summary(findings).split("\n")[:-1] == [
        "3 findings end at audit.py:2:5, so they may have one cause."
    ]
    assert "\n" not in summary(findings[1:])
