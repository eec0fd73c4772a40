"""Whatever parses is lowered and analysed."""

import ast
import warnings

import pytest

from flowlint import Project, load_policy
from flowlint.source import ir
from flowlint.source.lowering import lower_module
from tests.analysis.random_trees import Trees, kinds_of
from tests.commands import project

SEEDS = range(40)

EVERY_NODE = """\
import a.b as c
from . import d
global g
x: int = +a + -b - ~c * d @ e / f % g ** h << i >> j | k ^ l & m // n
x += a if not b and c or d else (y := a == b != c < d <= e > f >= g is h is not i in j not in k)
x = 1
del x[1:2], x.y
@d
class C(B, k=1):
    def f(self, *, k=lambda: [*a, (1,), {2}, {3: 4}, f"{a!r:{b}}"]):
        nonlocal n
        yield [a for a in b if c], {a for a in b}, {a: b for a in b}, (a for a in b)
        yield from f(*a, **b)
        return
async def f():
    async for a in b:
        async with a as b:
            await b
for a in b:
    while a:
        if a:
            break
        continue
with a:
    try:
        assert a, b
    except E as e:
        raise F from e
try:
    pass
except* E:
    pass
match a:
    case 1 | None | [_, *r] | {1: b, **r} | C(b, k=c) as d if e:
        pass
"""
NEWER_NODES = {"TypeAlias": "type A[T, *U, **P] = T\n", "TemplateStr": "t'{a}'\n"}
SYMBOLS = ("stmt", "expr", "pattern", "operator", "unaryop", "cmpop", "boolop", "type_param")


def unhandled_in(text):
    with warnings.catch_warnings(action="ignore"):
        lowered = lower_module(ast.parse(text), text.split("\n"), {}, ())
    return ir.read_details(ir.read_header(lowered)).unhandled


def test_every_node_class_of_this_python_is_lowered():
    text = EVERY_NODE + "".join(code for name, code in NEWER_NODES.items() if hasattr(ast, name))
    bases = [getattr(ast, symbol) for symbol in SYMBOLS if hasattr(ast, symbol)]
    wanted = {kind for base in bases for kind in kinds_of(base)}
    assert len(wanted) > 80
    assert wanted - set(map(type, ast.walk(ast.parse(text)))) == set()
    assert unhandled_in(text) == []


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_tree_is_checked_to_the_end(tmp_path, monkeypatch, seed):
    monkeypatch.setenv("FLOWLINT_TRACEBACK", "1")
    text = Trees(seed).module()
    assert unhandled_in(text) == []
    checked = Project(load_policy(project(tmp_path, {"tree.py": text})), cache=False)
    assert [each.message for each in checked.check(select=["IFC901"])] == []
