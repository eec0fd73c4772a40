"""Lowers expressions and assignment targets."""

from __future__ import annotations

import ast
import re
from collections.abc import Callable, Iterable
from typing import Any

from flowlint.source import ir
from flowlint.source.lowering import definitions
from flowlint.source.lowering.dispatch import ByClass
from flowlint.source.lowering.scopes import Lowering, dotted_name

NONE: ir.Node = (ir.CONSTANT, None)
LONGEST_LITERAL = 64  # items; a longer literal of constants becomes a TABLE
LONGEST_TEXT = 2000

OPERATORS = {
    "Add": "add", "Sub": "sub", "Mult": "mul", "MatMult": "matmul", "Div": "truediv",
    "FloorDiv": "floordiv", "Mod": "mod", "Pow": "pow", "LShift": "lshift", "RShift": "rshift",
    "BitOr": "or", "BitXor": "xor", "BitAnd": "and", "Invert": "invert", "UAdd": "pos",
    "USub": "neg", "Eq": "eq", "NotEq": "ne", "Lt": "lt", "LtE": "le", "Gt": "gt", "GtE": "ge",
    "Is": "is", "IsNot": "is not", "In": "in", "NotIn": "not in",
}  # fmt: skip
_CHANGING_METHODS = {"append", "add", "extend", "insert", "update", "setdefault", "appendleft"}
_CHANGING_METHODS |= {"remove", "discard", "clear", "pop", "difference_update"}
_STOPPING_EARLY = ("any", "all", "next")
_KEEPING = {"iter", "enumerate", "zip", "map", "filter", "chain", "islice", "takewhile"}
_ITERATOR = (ir.COMPREHEND, "iterator")
_FORMAT_FIELD = re.compile(r"(?:\{|%\(|\[)([^\W\d]\w*)")
_LOOKUPS_BY_NAME = {"getattr": 1, "import_module": 0, "__import__": 0}


def lower(lowering: Lowering, node: Any) -> ir.Node:
    return _BY_CLASS[type(node)](lowering, node)


def lower_optional(lowering: Lowering, node: ast.AST | None) -> ir.Node:
    return NONE if node is None else lower(lowering, node)


def lower_all(lowering: Lowering, nodes: Iterable[ast.AST]) -> tuple[ir.Node, ...]:
    lowered = []
    for node in nodes:  # for the usual one or two, a comprehension is slower
        lowered.append(_BY_CLASS[type(node)](lowering, node))
    return tuple(lowered)


def lower_target(lowering: Lowering, node: ast.AST) -> ir.Node:
    if isinstance(node, ast.Name):
        return lowering.store(node.id, node)
    if isinstance(node, (ast.Tuple, ast.List)):
        starred = [n for n, part in enumerate(node.elts) if isinstance(part, ast.Starred)]
        targets = tuple(lower_target(lowering, part) for part in node.elts)
        return (ir.UNPACK, targets, starred[0] if starred else -1, lowering.site(node))
    if isinstance(node, ast.Starred):
        return lower_target(lowering, node.value)
    if isinstance(node, ast.Attribute):
        _note_attribute_store(lowering, node)
    elif isinstance(node, ast.Subscript):
        _note_change(lowering, node.value)
    return lower(lowering, node)


def is_own_attribute(lowering: Lowering, node: ast.Attribute) -> bool:
    return isinstance(node.value, ast.Name) and node.value.id == lowering.unit.self_name


def _note_attribute_store(lowering: Lowering, node: ast.Attribute) -> None:
    unit = lowering.unit
    name = lowering.mangle(node.attr)
    if unit.owner is not None and is_own_attribute(lowering, node):
        unit.owner.stored.setdefault(name, []).append(unit.name)
        lowering.declare("attribute", unit.owner.name, name, lowering.statement_marks, node)
        if unit.role == "method":
            return
    unit.words.add("=" + name)
    root = dotted_name(node.value).partition(".")[0]
    if root not in unit.bound or "<import>" in unit.words:  # it may well be a module
        unit.words.add("^" + name)
    _note_change(lowering, node.value)


def _note_change(lowering: Lowering, node: ast.AST) -> None:
    while isinstance(node, ast.Subscript):
        node = node.value
    if name := dotted_name(node):
        lowering.unit.words.add("!" + name.rpartition(".")[2])


def _unhandled(lowering: Lowering, node: ast.AST) -> ir.Node:
    lowering.unhandled.append(type(node).__name__)
    parts = [part for part in ast.iter_child_nodes(node) if isinstance(part, ast.expr)]
    return (ir.UNKNOWN, lower_all(lowering, parts), lowering.site(node))


def _constant(lowering: Lowering, node: ast.Constant) -> ir.Node:
    value = node.value
    if isinstance(value, (str, bytes)):
        if len(value) > LONGEST_TEXT:
            return (ir.UNKNOWN, (), lowering.site(node))
        if isinstance(value, str) and len(value) < 60 and value.replace("-", "_").isidentifier():
            lowering.unit.words.add("'" + value)
    return (ir.CONSTANT, value)


def _name(lowering: Lowering, node: ast.Name) -> ir.Node:
    if node.id == lowering.unit.self_name:
        lowering.unit.words.add("<self>")
    return lowering.load(node.id, node)


def _owner(lowering: Lowering, node: ast.expr) -> ir.Node:
    """What stands before a dot, which is no use of `self` as a whole."""
    if type(node) is ast.Name:
        return lowering.load(node.id, node)
    return _BY_CLASS[type(node)](lowering, node)


def _attribute(lowering: Lowering, node: ast.Attribute) -> ir.Node:
    name, base = node.attr, node.value
    if "__" in name:
        name = lowering.mangle(name)
    lowering.unit.words.add(name)
    if name == "modules":
        lowering.unit.words.add("<import>")
    return (ir.ATTRIBUTE, _owner(lowering, base), name, lowering.site(node))


def _subscript(lowering: Lowering, node: ast.Subscript) -> ir.Node:
    base = lower(lowering, node.value)
    if isinstance(node.slice, ast.Slice):
        return (ir.SLICE, base, _bounds(lowering, node.slice), lowering.site(node))
    return (ir.ITEM, base, lower(lowering, node.slice), lowering.site(node))


def _bounds(lowering: Lowering, node: ast.Slice) -> tuple[ir.Node, ...]:
    return tuple(lower_optional(lowering, bound) for bound in (node.lower, node.upper, node.step))


def _slice(lowering: Lowering, node: ast.Slice) -> ir.Node:
    return (ir.UNKNOWN, _bounds(lowering, node), lowering.site(node))


def lower_kept(lowering: Lowering, node: ast.expr) -> ir.Node:
    """A value that is not used up at once, which matters if it is a generator expression."""
    if type(node) is ast.GeneratorExp and not any(
        isinstance(part, ast.NamedExpr) for part in ast.walk(node)
    ):
        return definitions.lower_lazy_generator(lowering, node)
    return lower(lowering, node)


def _call(lowering: Lowering, node: ast.Call) -> ir.Node:
    function = node.func
    is_method = isinstance(function, ast.Attribute)
    if isinstance(function, ast.Attribute):
        name, function = function.attr, function.value
    else:
        name = getattr(function, "id", "")
    callee = _owner(lowering, function)
    if name in _KEEPING:
        arguments = tuple([lower_kept(lowering, each) for each in node.args])
    else:
        arguments = lower_all(lowering, node.args) if node.args else ()
    keywords = _keywords(lowering, node.keywords) if node.keywords else ()
    if name in _LOOKUPS_BY_NAME:
        if name != "getattr":
            lowering.unit.words.add("<import>")
        _note_lookup(lowering, node.args[_LOOKUPS_BY_NAME[name] :])
    if not is_method:
        if name in _STOPPING_EARLY and arguments and arguments[0][:2] == _ITERATOR:
            arguments = ((ir.COMPREHEND, ir.STOPPED_EARLY, *arguments[0][2:]), *arguments[1:])
        elif name == "super" and not arguments and (self_name := _enclosing_self(lowering)):
            arguments = (NONE, lowering.load(self_name, node))
        elif callee[0] == ir.METHOD and len(arguments) == 1:
            lowering.unit.words.add(")" + callee[2])
        return (ir.CALL, callee, arguments, keywords, lowering.site(node))
    if "__" in name:
        name = lowering.mangle(name)
    lowering.unit.words.add(name)
    if name in ("format", "format_map") and callee[0] == ir.CONSTANT:
        _note_fields(lowering, callee[1])
    if name in _CHANGING_METHODS:
        _note_change(lowering, function)
        if dotted_name(function) == "sys.path" and lowering.search_folders is None:
            lowering.search_folders = set()
    return (ir.METHOD, callee, name, arguments, keywords, lowering.site(node))


def _keywords(lowering: Lowering, keywords: list[ast.keyword]) -> tuple[ir.Node, ...]:
    return tuple([(each.arg, lower(lowering, each.value)) for each in keywords])


def _enclosing_self(lowering: Lowering) -> str | None:
    parameters = lowering.unit.parameters
    return parameters[0][0] if lowering.unit.owner is not None and parameters else None


def _note_lookup(lowering: Lowering, names: list[ast.expr]) -> None:
    if names and not isinstance(names[0], ast.Constant | ast.Attribute):
        parameters = [parameter[0] for parameter in lowering.unit.parameters]
        if not (isinstance(names[0], ast.Name) and names[0].id in parameters):
            lowering.unit.words.add("<computed>")


def _starred(lowering: Lowering, node: ast.Starred) -> ir.Node:
    return (ir.STAR, lower(lowering, node.value))


def _binary(lowering: Lowering, node: ast.expr) -> ir.Node:
    chain = []
    while isinstance(node, ast.BinOp):
        chain.append(node)
        node = node.left
    first = lower(lowering, node)
    rest = [
        (OPERATORS[type(link.op).__name__], lower(lowering, link.right), lowering.site(link))
        for link in reversed(chain)
    ]
    if first[0] == ir.CONSTANT and rest[0][0] == "mod":
        _note_fields(lowering, first[1])
    return (ir.BINARY, first, tuple(rest))


def _note_fields(lowering: Lowering, template: object) -> None:
    """A format names the keys that it reads."""
    if isinstance(template, str):
        lowering.unit.words.update("'" + key for key in _FORMAT_FIELD.findall(template))


def _unary(lowering: Lowering, node: ast.UnaryOp) -> ir.Node:
    operand = lower(lowering, node.operand)
    if isinstance(node.op, ast.Not):
        return (ir.NOT, operand, lowering.site(node))
    is_number = operand[0] == ir.CONSTANT and isinstance(operand[1], int | float)
    if is_number and isinstance(node.op, ast.USub):
        return (ir.CONSTANT, -operand[1])
    return (ir.UNARY, OPERATORS[type(node.op).__name__], operand, lowering.site(node))


def _compare(lowering: Lowering, node: ast.Compare) -> ir.Node:
    site = lowering.site(node)
    left = lower(lowering, node.left)
    if len(node.ops) == 1:
        right = lower(lowering, node.comparators[0])
        return (ir.COMPARE, OPERATORS[type(node.ops[0]).__name__], left, right, site)
    tests = []
    for index, (operator, operand) in enumerate(zip(node.ops, node.comparators, strict=True)):
        right = following = lower(lowering, operand)
        if index < len(node.ops) - 1:
            following = (ir.NAME, lowering.unit.temporary(), -1)
            right = (ir.BIND, following, right)
        tests.append((ir.COMPARE, OPERATORS[type(operator).__name__], left, right, site))
        left = following
    return (ir.AND, tuple(tests), site)


def _boolean(lowering: Lowering, node: ast.BoolOp) -> ir.Node:
    operation = ir.AND if isinstance(node.op, ast.And) else ir.OR
    return (operation, lower_all(lowering, node.values), lowering.site(node))


def _choose(lowering: Lowering, node: ast.IfExp) -> ir.Node:
    parts = lower_all(lowering, (node.test, node.body, node.orelse))
    return (ir.CHOOSE, *parts, lowering.site(node.test))


def _formatted(lowering: Lowering, node: Any) -> ir.Node:
    outer, lowering.pinned = lowering.pinned, lowering.pinned or node
    parts: list[tuple[Any, ...]] = []
    for part in node.values:
        if isinstance(part, ast.Constant):
            if part.value:
                parts.append(((ir.CONSTANT, str(part.value)[:LONGEST_TEXT]), -1, None))
        else:
            value = lower(lowering, part.value)
            specification = part.format_spec and lower(lowering, part.format_spec)
            parts.append((value, part.conversion, specification))
    site = lowering.site(node)
    lowering.pinned = outer
    if type(node).__name__ == "TemplateStr":
        return (ir.UNKNOWN, ((ir.FORMAT, tuple(parts), site),), site)
    return (ir.FORMAT, tuple(parts), site)


def _count_constants(node: ast.AST | None) -> int:
    """How many constants a literal holds, or -1 if it holds anything else."""
    if isinstance(node, ast.UnaryOp):
        node = node.operand
    if isinstance(node, ast.Constant):
        return 1
    if isinstance(node, ast.Dict):
        parts = [*node.keys, *node.values]
    elif isinstance(node, ast.List | ast.Tuple | ast.Set):
        parts = [*node.elts]
    else:
        return -1
    total = 0
    for part in parts:
        count = _count_constants(part)
        if count < 0:
            return -1
        total += count
    return total


def _sequence(lowering: Lowering, node: ast.List | ast.Tuple | ast.Set) -> ir.Node:
    kind = type(node).__name__.lower()
    if len(node.elts) > LONGEST_LITERAL and _count_constants(node) > 0:
        return (ir.TABLE, kind, lowering.site(node))
    return (ir.SEQUENCE, kind, lower_all(lowering, node.elts), lowering.site(node))


def _dict(lowering: Lowering, node: ast.Dict) -> ir.Node:
    if len(node.keys) > LONGEST_LITERAL and _count_constants(node) > 0:
        return (ir.TABLE, "dict", lowering.site(node))
    pairs = [
        (key and lower(lowering, key), lower(lowering, value))
        for key, value in zip(node.keys, node.values, strict=True)
    ]
    return (ir.DICT, tuple(pairs), lowering.site(node))


def comprehension_loops(
    lowering: Lowering, node: Any, first: ir.Node, innermost: Callable[[], ir.Node]
) -> ir.Block:
    """The nested loops of a comprehension, whose variables get names of their own."""
    outer = lowering.renamed, lowering.class_body
    lowering.renamed, lowering.class_body = dict(lowering.renamed), None
    clauses = []
    for index, clause in enumerate(node.generators):
        iterable = lower(lowering, clause.iter) if index else first
        for part in ast.walk(clause.target):
            if isinstance(part, ast.Name) and isinstance(part.ctx, ast.Store):
                lowering.renamed[lowering.mangle(part.id)] = lowering.unit.temporary(part.id)
        target = lower_target(lowering, clause.target)
        tests = [(lower(lowering, test), lowering.site(test)) for test in clause.ifs]
        clauses.append((target, iterable, tests, lowering.site(clause.iter)))
    block: ir.Block = (innermost(),)
    for target, iterable, tests, site in reversed(clauses):
        for test, test_site in reversed(tests):
            block = ((ir.IF, ((test, block, test_site),), ()),)
        block = ((ir.FOR, target, iterable, block, (), site),)
    lowering.renamed, lowering.class_body = outer
    return block


def _comprehension(lowering: Lowering, node: Any) -> ir.Node:
    kind = {"SetComp": "set", "DictComp": "dict", "ListComp": "list"}.get(
        type(node).__name__, "iterator"
    )
    result = lowering.unit.temporary()
    site = lowering.site(node)

    def collect() -> ir.Node:
        if kind == "dict":
            return (ir.COLLECT, result, *lower_all(lowering, (node.key, node.value)), site)
        return (ir.COLLECT, result, None, lower(lowering, node.elt), site)

    first = lower(lowering, node.generators[0].iter)
    return (ir.COMPREHEND, kind, result, comprehension_loops(lowering, node, first, collect), site)


def _walrus(lowering: Lowering, node: ast.NamedExpr) -> ir.Node:
    value = lower(lowering, node.value)
    return (ir.BIND, lower_target(lowering, node.target), value)


def _yield(lowering: Lowering, node: ast.Yield | ast.YieldFrom) -> ir.Node:
    lowering.unit.is_generator = True
    operation = ir.YIELD if isinstance(node, ast.Yield) else ir.YIELD_FROM
    return (operation, lower_optional(lowering, node.value), lowering.site(node))


def _await(lowering: Lowering, node: ast.Await) -> ir.Node:
    return (ir.AWAIT, lower(lowering, node.value), lowering.site(node))


def _lambda(lowering: Lowering, node: ast.Lambda) -> ir.Node:
    return definitions.lower_lambda(lowering, node)


_LOWERERS: dict[str, Callable[[Lowering, Any], ir.Node]] = {
    "Attribute": _attribute,
    "Await": _await,
    "BinOp": _binary,
    "BoolOp": _boolean,
    "Call": _call,
    "Compare": _compare,
    "Constant": _constant,
    "Dict": _dict,
    "DictComp": _comprehension,
    "GeneratorExp": _comprehension,
    "IfExp": _choose,
    "JoinedStr": _formatted,
    "Lambda": _lambda,
    "List": _sequence,
    "ListComp": _comprehension,
    "Name": _name,
    "NamedExpr": _walrus,
    "Set": _sequence,
    "SetComp": _comprehension,
    "Slice": _slice,
    "Starred": _starred,
    "Subscript": _subscript,
    "TemplateStr": _formatted,
    "Tuple": _sequence,
    "UnaryOp": _unary,
    "Yield": _yield,
    "YieldFrom": _yield,
}
_BY_CLASS = ByClass(_LOWERERS, _unhandled)
