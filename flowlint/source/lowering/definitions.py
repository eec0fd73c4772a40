"""Lowers functions, lambdas and classes."""

from __future__ import annotations

import ast
from typing import Any

from flowlint.source import ir
from flowlint.source.lowering import expressions, statements
from flowlint.source.lowering.hints import pattern_in, read_hint, validated_fields
from flowlint.source.lowering.positions import Located, Place
from flowlint.source.lowering.scopes import (
    ClassScope,
    Lowering,
    UnitScope,
    called_name,
    dotted_name,
)

_MEMBER_DECORATORS = {
    "staticmethod": "static",
    "classmethod": "classmethod",
    "property": "property",
    "cached_property": "property",
    "abstractproperty": "property",
    "getter": "property",
    "setter": "setter",
    "deleter": "deleter",
}
_CACHING_DECORATORS = ("cache", "lru_cache")
_INERT_DECORATORS = {"abstractmethod", "override", "final"}
_IMPLICIT_CLASS_METHODS = {"__init_subclass__", "__class_getitem__"}

_Signature = list[tuple[ast.arg, str, ast.expr | None]]  # each parameter's kind and default


def heading(lowering: Lowering, node: Any) -> Located:
    """The first line of a definition, since its whole span would bury a report."""
    text = lowering.lines[node.lineno - 1].rstrip() if node.lineno <= len(lowering.lines) else ""
    return Place(node.lineno, node.col_offset, len(text.encode("utf-8", "surrogatepass")))


class _Inside:
    """While it is entered, code is lowered into the unit."""

    def __init__(self, lowering: Lowering, unit: UnitScope, node: Located) -> None:
        self._lowering = lowering
        self._unit = unit
        self._node = node

    def __enter__(self) -> None:
        lowering, unit = self._lowering, self._unit
        self._outer = lowering.unit, lowering.class_body, lowering.prefix, lowering.renamed
        self._statement = lowering.statement_lines, lowering.statement_marks
        lowering.unit, lowering.class_body, lowering.prefix = unit, None, unit.name + "."
        lowering.renamed, lowering.statement_marks = lowering.renamed.copy(), ()
        lowering.units[unit.name] = unit
        lowering.site(self._node)  # site 0 stands for the unit itself

    def __exit__(self, *_: object) -> None:
        lowering = self._lowering
        lowering.unit, lowering.class_body, lowering.prefix, lowering.renamed = self._outer
        lowering.statement_lines, lowering.statement_marks = self._statement


def _new_unit(lowering: Lowering, short_name: str) -> UnitScope:
    owner = lowering.class_body or lowering.unit.owner
    return UnitScope(lowering.unique_name(short_name), lowering.unit, owner)


def _signature(arguments: ast.arguments) -> _Signature:
    found: _Signature = [(each, "either", None) for each in arguments.args]
    if arguments.posonlyargs:
        found[:0] = [(each, "positional", None) for each in arguments.posonlyargs]
    for index, written in enumerate(arguments.defaults, len(found) - len(arguments.defaults)):
        found[index] = (*found[index][:2], written)
    if arguments.vararg:
        found.append((arguments.vararg, "*", None))
    for index, each in enumerate(arguments.kwonlyargs):
        found.append((each, "keyword", arguments.kw_defaults[index]))
    if arguments.kwarg:
        found.append((arguments.kwarg, "**", None))
    return found


def _lower_defaults(lowering: Lowering, signature: _Signature) -> dict[str, ir.Node]:
    return {
        lowering.mangle(argument.arg): expressions.lower(lowering, default)
        for argument, _, written in signature
        if (default := written or (argument.annotation and _call_in_metadata(argument.annotation)))
    }


def _call_in_metadata(annotation: ast.expr | None) -> ast.expr | None:
    """Frameworks read `Annotated[T, Call(...)]` as they read a default."""
    if (
        isinstance(annotation, ast.Subscript)
        and isinstance(annotation.slice, ast.Tuple)
        and dotted_name(annotation.value).rpartition(".")[2] == "Annotated"
    ):
        hinted, *metadata = annotation.slice.elts
        is_a_class = dotted_name(hinted).rpartition(".")[2][:1].isupper()  # a bare call may mean it
        calls = [each for each in metadata if isinstance(each, ast.Call)]
        return next((e for e in calls if e.args or (is_a_class and not e.keywords)), None)
    return None


def _add_parameters(
    lowering: Lowering, node: Any, signature: _Signature, defaults: dict[str, ir.Node]
) -> None:
    unit = lowering.unit
    for argument, kind, default_node in signature:
        name = lowering.mangle(argument.arg)
        lowering.renamed.pop(name, None)
        hint = read_hint(lowering, argument.annotation)
        hint += pattern_in(default_node) if hint else ()
        if argument.lineno != node.lineno and not isinstance(node, ast.Lambda):
            hint += lowering.take_marks(argument.lineno, argument.end_lineno or argument.lineno)
        default = defaults.get(name)
        if default is not None and default[0] != ir.CONSTANT:
            default = (ir.UNKNOWN, (), 0)
        default_name = called_name(default_node) if default_node else ""
        unit.bound.add(name)
        unit.words.add("(" + name)
        unit.words.add(default_name and default_name.rpartition(".")[2])
        unit.parameters.append((name, kind, default, default_name, hint, lowering.site(argument)))
        lowering.declare("parameter", unit.name, name, hint, argument)


def _function_node(unit: UnitScope, defaults: dict[str, ir.Node], site: int) -> ir.Node:
    stored = [pair for pair in defaults.items() if pair[1][0] != ir.CONSTANT]
    return (ir.FUNCTION, unit.name, tuple(stored), site)


def lower_lambda(lowering: Lowering, node: ast.Lambda) -> ir.Node:
    signature = _signature(node.args)
    defaults = _lower_defaults(lowering, signature)
    unit = _new_unit(lowering, "<lambda>")
    with _Inside(lowering, unit, node):
        _add_parameters(lowering, node, signature, defaults)
        result = expressions.lower(lowering, node.body)
        unit.body = ((ir.RETURN, result, lowering.site(node.body)),)
    return _function_node(unit, defaults, lowering.site(node))


def lower_lazy_generator(lowering: Lowering, node: ast.GeneratorExp) -> ir.Node:
    """A generator expression that is kept for later, so what it reads may change first."""
    iterable = expressions.lower(lowering, node.generators[0].iter)
    unit = _new_unit(lowering, "<generator>")
    with _Inside(lowering, unit, node):
        parameter = unit.temporary()
        unit.parameters.append((parameter, "positional", None, "", (), 0))
        unit.is_generator = True
        unit.body = expressions.comprehension_loops(
            lowering,
            node,
            (ir.NAME, parameter, -1),
            lambda: (ir.EVALUATE, (ir.YIELD, expressions.lower(lowering, node.elt), 0)),
        )
    site = lowering.site(node)
    return (ir.CALL, (ir.FUNCTION, unit.name, (), site), (iterable,), (), site)


def _sort_decorators(lowering: Lowering, node: Any) -> tuple[str, list[ast.expr]]:
    """How a function is bound in its class, and the decorators that are left to apply."""
    kind = "def"
    remaining = []
    for decorator in node.decorator_list:
        last = dotted_name(decorator).rpartition(".")[2]
        if lowering.class_body is not None and last in _MEMBER_DECORATORS:
            kind = _MEMBER_DECORATORS[last]
        elif last not in _INERT_DECORATORS:
            remaining.append(decorator)
    if lowering.class_body is not None and node.name in _IMPLICIT_CLASS_METHODS:
        kind = "classmethod"
    elif lowering.class_body is not None and node.name == "__new__":
        kind = "static"
    return kind, remaining


def _decorated(lowering: Lowering, decorators: list[ast.expr], value: ir.Node) -> ir.Node:
    for decorator in reversed(decorators):
        lowered = expressions.lower(lowering, decorator)
        value = (ir.DECORATE, lowered, value, lowering.site(decorator))
    return value


def _decorator_words(decorators: list[ast.expr]) -> set[str]:
    callees = [each.func if isinstance(each, ast.Call) else each for each in decorators]
    options = {f"@={each.arg}" for call in decorators for each in getattr(call, "keywords", ())}
    return {"@" + getattr(each, "attr", getattr(each, "id", "")) for each in callees} | options


def lower_function(lowering: Lowering, node: Any) -> ir.Node | None:
    for decorator in node.decorator_list:
        if dotted_name(decorator).rpartition(".")[2] == "overload":
            return None
    kind, decorators = _sort_decorators(lowering, node)
    signature = _signature(node.args)
    defaults = _lower_defaults(lowering, signature)
    unit = _new_unit(lowering, node.name)
    unit.is_async = isinstance(node, ast.AsyncFunctionDef)
    if decorators:
        unit.words |= _decorator_words(decorators)
        names = {called_name(each).rpartition(".")[2] for each in decorators}
        unit.is_cached = not signature and not names.isdisjoint(_CACHING_DECORATORS)
    if lowering.class_body is not None and (kind != "static" or node.name == "__new__"):
        unit.role = "classmethod" if kind in ("classmethod", "static") else "method"
    if decorators and (body := lowering.class_body) is not None:
        for field in filter(body.hints.__contains__, validated_fields(node.decorator_list)):
            body.hints[field] += (("validator", ":" + unit.name),)
    title = heading(lowering, node)
    with _Inside(lowering, unit, title):
        _add_parameters(lowering, node, signature, defaults)
        if unit.role != "function" and unit.parameters:
            unit.self_name = unit.parameters[0][0]
        unit.result_hint = read_hint(lowering, node.returns)
        marks = lowering.take_marks(*lowering.statement_lines)
        lowering.declare("result", unit.name, "", unit.result_hint + marks, title)
        unit.body = statements.lower_block(lowering, node.body)
    value = _decorated(lowering, decorators, _function_node(unit, defaults, lowering.site(title)))
    target = lowering.store(node.name, title, (kind, unit.name, bool(decorators)))
    if kind in ("setter", "deleter"):
        target = (*target[:2], f"{target[2]}.{kind}", target[3])
    return (ir.DEFINE, target, value)


def _base_name(lowering: Lowering, node: ast.expr) -> str:
    name = dotted_name(node.value if isinstance(node, ast.Subscript) else node)
    body = lowering.class_body
    if body is not None and body.members.get(name, [("",)])[-1][0] == "class":
        return ":" + str(body.members[name][-1][1])
    scope: UnitScope | None = lowering.unit
    while scope is not None:
        if name in scope.local_classes:
            return ":" + scope.local_classes[name]
        if name in scope.bound:
            return ""
        scope = scope.parent
    return name


def lower_class(lowering: Lowering, node: ast.ClassDef) -> ir.Node:
    unit = lowering.unit
    name = lowering.unique_name(node.name)
    scope = ClassScope(name, node.name, unit.temporary(), is_local=unit.parent is not None)
    scope.bases = tuple(_base_name(lowering, base) for base in node.bases)
    scope.decorators = tuple(called_name(each) for each in node.decorator_list)
    for keyword in node.keywords:
        if keyword.arg == "metaclass":
            scope.metaclass = _base_name(lowering, keyword.value)
        else:
            scope.has_options = True
    lowering.classes[name] = scope
    plain_bases = [base.value if isinstance(base, ast.Subscript) else base for base in node.bases]
    bases = expressions.lower_all(lowering, plain_bases)
    keywords = tuple((each.arg, expressions.lower(lowering, each.value)) for each in node.keywords)
    outer = lowering.class_body, lowering.prefix, lowering.private_prefix, lowering.statement_lines
    lowering.class_body, lowering.prefix = scope, name + "."
    lowering.private_prefix = "_" + node.name.lstrip("_")
    block = statements.lower_block(lowering, node.body)
    lowering.class_body, lowering.prefix, lowering.private_prefix, lowering.statement_lines = outer
    lowering.statement_marks = ()
    if lowering.class_body is None:
        unit.local_classes[node.name] = name
    title = heading(lowering, node)
    value = (ir.CLASS, name, scope.variable, bases, keywords, block, lowering.site(title))
    value = _decorated(lowering, node.decorator_list, value)
    binding = ("class", name, bool(node.decorator_list))
    return (ir.DEFINE, lowering.store(node.name, title, binding), value)
