import ast
import random
import subprocess
import sys
import sysconfig
import warnings
from pathlib import Path

import pytest

from flowlint.source.cst import splicing
from flowlint.source.decoding import decode, split_lines
from flowlint.source.errors import SourceError
from flowlint.source.limits import MAX_DEPTH
from flowlint.source.parsing import parse, parse_with_libcst
from tests.source.lowered import unpacked
from tests.source.trees import first_difference, flatten

LIBRARY = Path(sysconfig.get_path("stdlib"))
SAMPLE = ["dataclasses.py", "asyncio/taskgroups.py", "json/decoder.py", "tomllib/_parser.py"]

EVERY_FORM = r'''
import a.b as c, d; from .. import (e as f, g,); from ...h.i import *
@ (deco) . rator (1)  # ( a comment with "quotes
async def é(a, /, b: (int) = -1, *c: *Ts, d, e=(2), **ﬁ) -> (None):
    "doc" 'more'
    global x, y;
    async with (a as b, c as (d, e),): pass
    async for (i), in 1, *z,: await (i)
    else: yield
    x = y = (yield from a), - - b - -c, not not d, a is not b not in c, 1 if a else 2
    x -= -1; x **= 2; x[1:2, ::3, ..., :, (a):(b):] @= x[*a], x[a,], x[()], x[(a, b)]
    return [i async for i in a if i if (j := i) for k in i], {**a, b: c}, {*a}, ((a, b))
class K(A, *b, metaclass=M, **k): x: int = 1; y.z: "é"; del a, (b), [c, d],; del (a, b)
class L(): f(x for x in y), f((x for x in y), *a, k=1, **b), {a: b for a, b in c};
try: raise A from (b)
except* (A, B) as e: assert a and b and (c and d) or e, "why"
finally: lambda *, a=1, **b: (lambda: 0), 0x_f, 1.e3, 2j, b"\xff" rb"\n", u"é" "€"
if a: pass
elif (b): \
    pass
else:
    if c: pass
while (a):
	with (a), b as c.d: break
else: f"{a!r:>{w}.{p}} {{x}} \N{EM DASH}\t{b = } {c=:5}" 'z' rf"\{d}" f"""{"a"}
{(lambda: 1)()}{a != b}{ {1: 2}[1] }{a, b}"""
match a, *b:
    case 1 | (-2) | 3 + 4j | "s" "t" | None | (True) | a.b: pass
    case [a, *_], (b, *c), (), [], (d), ([e]) as f, if g: pass
    case {"k": _, a.b: P(1, x=(y), z=[_]), **rest}: pass
    case _: pass
'''


def assert_same(tree, expected):
    assert first_difference(flatten(expected), flatten(tree)) is None


def texts():
    return [EVERY_FORM] + [decode((LIBRARY / name).read_bytes()) for name in SAMPLE]


@pytest.mark.parametrize("text", texts(), ids=["every form", *SAMPLE])
def test_both_parsers_give_the_same_tree_positions_and_ir(text):
    from flowlint.source.lowering import lower_module

    ours, theirs = parse_with_libcst(text), ast.parse(text)
    assert_same(ours, theirs)
    lines = split_lines(text)
    assert unpacked(lower_module(ours, lines, {}, ())) == unpacked(
        lower_module(theirs, lines, {}, ())
    )


@pytest.mark.parametrize("text", texts()[:3], ids=["every form", *SAMPLE[:2]])
def test_any_statement_can_be_spliced_in(text, monkeypatch):
    outline = splicing.Outline(text)
    starts = [line.start for line in outline.logical_lines()]
    chooser = random.Random(0)
    for _ in range(40 if text is EVERY_FORM else 3):
        chosen = chooser.sample(starts, len(starts) // 8)
        monkeypatch.setattr(splicing, "_newer_clauses", lambda _, chosen=chosen: chosen)
        excerpts = splicing.newer_statements(outline)
        tree = ast.parse(splicing.without(text, excerpts))
        splicing.splice(tree, outline, excerpts)
        assert_same(tree, ast.parse(text))


@pytest.mark.parametrize(
    ("newer", "older"),
    [
        ('x = f"{d["k"]}", y', """x = f"{d['k']}", y"""),
        ('def f():\n  if a: g(f"é{d["k"]}");\nz', """def f():\n  if a: g(f"é{d['k']}");\nz"""),
        ('x = f"{f"{a}"!r:{w["k"]}}" "b"', '''x = f"{f'{a}'!r:{w['k']}}" "b"'''),
        ('x = [f"{a # }"\n  }", b]', 'x = [f"""{a\n}""", b]'),
    ],
)
def test_newer_f_strings(newer, older):
    assert_same(parse(newer), ast.parse(older))


def test_type_parameters_and_aliases():
    text = "type A[T: int = str, *Ts = *U, **P] = list[T]\nclass B[T]:\n  def f[V](x: V): ...\n"
    alias, generic = parse(text).body
    assert type(alias).__name__ == "TypeAlias"
    assert (alias.name.id, ast.unparse(alias.value)) == ("A", "list[T]")
    assert [(type(p).__name__, p.name, p.col_offset) for p in alias.type_params] == [
        ("TypeVar", "T", 7),
        ("TypeVarTuple", "Ts", 21),
        ("ParamSpec", "P", 31),
    ]
    assert alias.type_params[0].default_value.id == "str"
    assert isinstance(generic, ast.ClassDef)
    assert [p.name for p in generic.type_params + generic.body[0].type_params] == ["T", "V"]


def test_template_strings():
    template = parse('t"a{b!r:>{w}}" t"c{ d = }"').body[0].value
    assert type(template).__name__ == "TemplateStr"
    a, b, c, d = template.values
    assert (a.value, c.value) == ("a", "c d = ")
    assert (type(b).__name__, b.value.id, b.str, b.conversion) == ("Interpolation", "b", "b", 114)
    assert isinstance(b.format_spec.values[1], ast.FormattedValue)
    assert (d.value.id, d.conversion) == ("d", ord("r"))


@pytest.mark.parametrize("star", ["", "*"])
def test_several_exceptions_without_parentheses(star):
    (statement,) = parse(f"try: pass\nexcept{star} A, b.C: pass\n").body
    assert ast.unparse(statement.handlers[0].type) == "(A, b.C)"


NEWER = 'type T = t"{x}"\n'


@pytest.mark.parametrize("before", ["\n", NEWER])
@pytest.mark.parametrize(
    "mistake",
    ["x = (1,", "print 'a'", "1 = x", "  x", 'x = f"{a', 'x = f"{d["k"]}" +', 't"a" "b"', "x = $"],
)
def test_a_syntax_error_is_reported_on_its_own_line(before, mistake):
    with pytest.raises(SourceError, match="syntax error") as raised:
        parse(f"{before}a = 1\n{mistake}\n")
    assert raised.value.line == 3


def test_damaged_code_parses_or_is_a_clear_error():
    chooser = random.Random(0)
    whole = NEWER + EVERY_FORM.replace("pass", 'f"{p["k"]}"').replace("class K", "class K[T]")
    parsed = 0
    for _ in range(300):
        cut = chooser.randrange(len(whole))
        insert = chooser.choice(["", *"\"'(){}[]\\\n#:,; ", 'f"', "\\\n", "\f"])
        try:
            parse(whole[:cut] + insert + whole[cut + chooser.randrange(3) :])
            parsed += 1
        except SourceError as error:
            assert 1 <= error.line <= whole.count("\n") + 2
    assert 20 < parsed < 280


def test_warnings_about_the_checked_code_are_neither_shown_nor_raised():
    with warnings.catch_warnings(record=True) as shown:
        for action in ("always", "error"):
            warnings.simplefilter(action)
            assert len(parse('x = "\\d"; y = 1if x else 2\nt"{x}\\d", "\\d"\n').body) == 3
    assert not shown


GENERATED = {
    "sum": "x = " + " + ".join(["a"] * 900),
    "elif": "if a: pass\n" + "elif a: pass\n" * 400,
    "table": "x = [\n" + "-1,\n" * 50_000 + "]",
    "methods": "x = a" + ".f()" * 400,
    "brackets": "x = " + "[" * 150 + "]" * 150,
}


@pytest.mark.parametrize("name", GENERATED)
def test_generated_code_parses(name):
    text = GENERATED[name]
    assert isinstance(parse(text).body[0], ast.Assign | ast.If)
    if name == "table":
        text = text.replace("-1,\n", "", 44_000)  # still more tokens than the depth limit
    assert_same(parse_with_libcst(text), parse(text))


PAST_A_LIMIT = """
from flowlint.source.errors import SourceError
from flowlint.source.parsing import parse, parse_with_libcst
n = 50_000
for text in [
    "[" * n + "]" * n, "(" * n, "-" * n + "a", "not " * n + "a", "a+" * n + "a", "a" + ".b" * n,
    "a" + "()" * n, "a**" * n + "a", "a if a else " * n + "a", "lambda a, b: " * n + "a",
    "if a: pass\\n" + "elif a: pass\\n" * n, 'f"{' * n + "a" + '}"' * n, 'f"' + "{a:" * n + '"',
    "(" * 100 + "a" + ("+a" * 900 + ")") * 100, "t'{" + "-" * n + "a}'", "a" + "+\\\\\\na" * n,
]:
    for reader in parse, parse_with_libcst:
        try:
            reader(text)
        except SourceError as error:
            assert "nested" in error.cause, (text[:20], error.cause)
        else:
            raise AssertionError(text[:20])
"""


def test_code_past_a_limit_is_an_error_and_never_a_crash():
    run = subprocess.run([sys.executable, "-c", PAST_A_LIMIT], capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")


def test_the_depth_limit_holds_and_the_recursion_limit_is_restored():
    limit = sys.getrecursionlimit()
    with pytest.raises(SourceError, match="nested too deeply"):
        parse("x = " + "a+" * MAX_DEPTH + "a")
    assert sys.getrecursionlimit() == limit
