"""Lowers statements."""

from __future__ import annotations

import ast
import re
from collections.abc import Callable, Sequence
from typing import Any

from flowlint.source import ir
from flowlint.source.lowering import definitions, expressions, patterns
from flowlint.source.lowering.dispatch import ByClass
from flowlint.source.lowering.hints import pattern_in, read_hint
from flowlint.source.lowering.scopes import Lowering, dotted_name

_Lowered = ir.Node | list[ir.Node] | None
# The field of a compound statement that ends its header. An empty name is for none.
_HEADER_ENDS: ByClass[str | None] = ByClass(
    {
        **dict.fromkeys(("If", "While"), "test"),
        **dict.fromkeys(("For", "AsyncFor"), "iter"),
        **dict.fromkeys(("FunctionDef", "AsyncFunctionDef"), "returns"),
        **dict.fromkeys(("With", "AsyncWith"), "items"),
        **dict.fromkeys(("ClassDef", "Try", "TryStar", "ExceptHandler"), ""),
        "Match": "subject",
    },
    None,
)


def lower_block(lowering: Lowering, nodes: Sequence[ast.stmt]) -> ir.Block:
    block: list[ir.Node] = []
    for node in nodes:
        _begin(lowering, node)
        lowered = _BY_CLASS[type(node)](lowering, node)
        if isinstance(lowered, list):
            block += lowered
        elif lowered is not None:
            block.append(lowered)
    return tuple(block)


def _begin(lowering: Lowering, node: Any) -> None:
    lowering.statement_marks = ()
    field = _HEADER_ENDS[type(node)]
    if field is None:
        last = node
    elif field == "items":
        last = node.items[-1].optional_vars or node.items[-1].context_expr
    else:
        last = field and getattr(node, field)
    lowering.statement_lines = (node.lineno, last.end_lineno if last else node.lineno)


def _targets(lowering: Lowering, nodes: Sequence[ast.AST]) -> tuple[ir.Node, ...]:
    """Lowers targets, to which the statement's `# flow:` comments apply."""
    if len(nodes) == 1 and not lowering.marks:
        return (expressions.lower_target(lowering, nodes[0]),)
    lowering.statement_marks = marks = lowering.take_marks(*lowering.statement_lines)
    declared = len(lowering.declarations)
    targets = tuple([expressions.lower_target(lowering, node) for node in nodes])
    lowering.statement_marks = ()
    if marks and len(lowering.declarations) == declared:
        return tuple((ir.MARKED, _ports(lowering, marks, nodes[0]), each) for each in targets)
    return targets


def _ports(lowering: Lowering, marks: ir.Hint, node: ast.AST) -> tuple[tuple[str, ...], int]:
    lowering.declare("expression", lowering.unit.name, "", marks, node)
    return tuple(port for _, port in marks), lowering.site(node)


def _unhandled(lowering: Lowering, node: ast.stmt) -> _Lowered:
    children = list(ast.iter_child_nodes(node))
    value = expressions.lower(lowering, node)
    nested = [child for child in children if isinstance(child, ast.stmt)]
    return [(ir.EVALUATE, value), *lower_block(lowering, nested)]


def _expression(lowering: Lowering, node: ast.Expr) -> _Lowered:
    if isinstance(node.value, ast.Constant):
        return None
    value = expressions.lower(lowering, node.value)
    if value[0] in (ir.CALL, ir.METHOD):
        _note_module_changes(lowering, node.value)
        if marks := lowering.take_marks(*lowering.statement_lines):
            *call, arguments, keywords, site = value
            ports = _ports(lowering, marks, node)
            arguments = tuple(
                (ir.STAR, (ir.MARKED, ports, each[1]))
                if each[0] == ir.STAR
                else (ir.MARKED, ports, each)
                for each in arguments
            )
            keywords = tuple((name, (ir.MARKED, ports, each)) for name, each in keywords)
            value = (*call, arguments, keywords, site)
    return (ir.EVALUATE, value)


def _strings(node: ast.AST) -> list[str]:
    constants = (part.value for part in ast.walk(node) if isinstance(part, ast.Constant))
    return [value for value in constants if isinstance(value, str)]


def _note_module_changes(lowering: Lowering, call: Any) -> None:
    changed = dotted_name(call.func.value) if isinstance(call.func, ast.Attribute) else ""
    if changed == "__all__":
        _note_exports(lowering, call.args)
    elif changed == "sys.path":
        _note_search_folders(lowering, call)


def _note_search_folders(lowering: Lowering, node: ast.AST) -> None:
    folders = {folder for text in _strings(node) for folder in re.split(r"[/\\]", text)}
    lowering.search_folders = (lowering.search_folders or set()) | folders


def _note_exports(lowering: Lowering, values: Sequence[ast.expr]) -> None:
    """Adds to `__all__`. A "*" records that part of it cannot be worked out."""
    exported = lowering.exported = lowering.exported or []
    for value in values:
        exported += _strings(value)
        if any(isinstance(part, ast.Name) for part in ast.walk(value)):
            exported.append("*")


def _assignment(lowering: Lowering, targets: Sequence[ast.expr], node: ast.expr) -> ir.Node:
    value = expressions.lower_kept(lowering, node)
    lowered = _targets(lowering, targets)
    name = dotted_name(targets[0]) if lowering.unit.parent is None else ""
    if name == "sys.path":
        _note_search_folders(lowering, node)
    elif name in lowering.bindings and lowering.class_body is None:
        if name == "__all__":
            _note_exports(lowering, [node])
        elif alias := dotted_name(node):
            lowering.bindings[name][-1] = ("alias", alias)
        if isinstance(node, ast.Subscript | ast.BinOp | ast.Name | ast.Attribute):
            lowering.declare("alias", "", name, read_hint(lowering, node), targets[0])
    return (ir.ASSIGN, lowered, value)


def _assign(lowering: Lowering, node: ast.Assign) -> _Lowered:
    return _assignment(lowering, node.targets, node.value)


def _annotated(lowering: Lowering, node: ast.AnnAssign) -> _Lowered:
    hint = read_hint(lowering, node.annotation)
    if node.value is None:
        hint += lowering.take_marks(*lowering.statement_lines)
    target, unit, body = node.target, lowering.unit, lowering.class_body
    if isinstance(target, ast.Name):
        name = lowering.mangle(target.id)
        if body is not None:
            body.hints[name] = hint + pattern_in(node.value)
            if "ClassVar" not in ast.dump(node.annotation) and name not in body.fields:
                body.fields.append(name)
            lowering.declare("attribute", body.name, name, hint, target)
        elif unit.parent is None:
            lowering.bindings.setdefault(name, [])
            lowering.declare("variable", "", name, hint, target)
            if node.value is None:
                lowering.note_variable(name, target, at_top=False)
        else:
            unit.bound.add(name)
            lowering.declare("local", unit.name, name, hint, target)
    elif (
        isinstance(target, ast.Attribute)
        and unit.owner is not None
        and expressions.is_own_attribute(lowering, target)
    ):
        name = lowering.mangle(target.attr)
        unit.owner.hints.setdefault(name, hint)
        lowering.declare("attribute", unit.owner.name, name, hint, target)
    if node.value is None:
        return None
    assignment = _assignment(lowering, [target], node.value)
    if isinstance(target, ast.Name) and body is None and hint:
        return (ir.ASSIGN, assignment[1], (ir.HINTED, assignment[2], hint, lowering.site(target)))
    return assignment


def _type_alias(lowering: Lowering, node: Any) -> _Lowered:
    hint = read_hint(lowering, node.value)
    if lowering.unit.parent is None:
        lowering.declare("alias", "", node.name.id, hint, node.name)
    target = lowering.store(node.name.id, node.name)
    return (ir.ASSIGN, (target,), (ir.UNKNOWN, (), lowering.site(node)))


def _augment(lowering: Lowering, node: ast.AugAssign) -> _Lowered:
    name = dotted_name(node.target)
    if name == "__all__":
        _note_exports(lowering, [node.value])
    elif name == "sys.path":
        _note_search_folders(lowering, node.value)
    if isinstance(node.target, ast.Name):
        lowering.load(node.target.id, node.target)
    value = expressions.lower(lowering, node.value)
    (target,) = _targets(lowering, [node.target])
    operator = expressions.OPERATORS[type(node.op).__name__]
    return (ir.AUGMENT, target, operator, value, lowering.site(node))


def _delete(lowering: Lowering, node: ast.Delete) -> _Lowered:
    return [(ir.DELETE, expressions.lower_target(lowering, each)) for each in node.targets]


def _if(lowering: Lowering, node: ast.If) -> _Lowered:
    arms = []
    while True:
        test, site = expressions.lower(lowering, node.test), lowering.site(node.test)
        arms.append((test, lower_block(lowering, node.body), site))
        if len(node.orelse) != 1 or not isinstance(node.orelse[0], ast.If):
            return (ir.IF, tuple(arms), lower_block(lowering, node.orelse))
        node = node.orelse[0]
        _begin(lowering, node)


def _while(lowering: Lowering, node: ast.While) -> _Lowered:
    test, site = expressions.lower(lowering, node.test), lowering.site(node.test)
    body = lower_block(lowering, node.body)
    return (ir.WHILE, test, body, lower_block(lowering, node.orelse), site)


def _for(lowering: Lowering, node: ast.For | ast.AsyncFor) -> _Lowered:
    iterable, site = expressions.lower_kept(lowering, node.iter), lowering.site(node.iter)
    (target,) = _targets(lowering, [node.target])
    body = lower_block(lowering, node.body)
    return (ir.FOR, target, iterable, body, lower_block(lowering, node.orelse), site)


def _with(lowering: Lowering, node: ast.With | ast.AsyncWith) -> _Lowered:
    items = [
        (
            expressions.lower(lowering, item.context_expr),
            _targets(lowering, [item.optional_vars])[0] if item.optional_vars else None,
            lowering.site(item.context_expr),
        )
        for item in node.items
    ]
    block = lower_block(lowering, node.body)
    for manager, target, site in reversed(items):
        block = ((ir.WITH, manager, target, block, isinstance(node, ast.AsyncWith), site),)
    return block[0]


def _try(lowering: Lowering, node: ast.Try | ast.TryStar) -> _Lowered:
    site = lowering.site(definitions.heading(lowering, node))
    body = lower_block(lowering, node.body)
    handlers = []
    for handler in node.handlers:
        _begin(lowering, handler)
        caught = handler.type and expressions.lower(lowering, handler.type)
        title = definitions.heading(lowering, handler)
        target = lowering.store(handler.name, title) if handler.name else None
        handlers.append((caught, target, lower_block(lowering, handler.body)))
    otherwise, final = lower_block(lowering, node.orelse), lower_block(lowering, node.finalbody)
    return (ir.TRY, body, tuple(handlers), otherwise, final, isinstance(node, ast.TryStar), site)


def _return(lowering: Lowering, node: ast.Return) -> _Lowered:
    if lowering.marks:
        marks = lowering.take_marks(*lowering.statement_lines)
        lowering.declare("result", lowering.unit.name, "", marks, node)
    value = expressions.lower_kept(lowering, node.value) if node.value else expressions.NONE
    if lowering.unit.is_cached:
        value = (ir.CACHED, value, lowering.site(node))
    return (ir.RETURN, value, lowering.site(node))


def _raise(lowering: Lowering, node: ast.Raise) -> _Lowered:
    exception = node.exc and expressions.lower(lowering, node.exc)
    cause = node.cause and expressions.lower(lowering, node.cause)
    return (ir.RAISE, exception, cause, lowering.site(node))


def _assert(lowering: Lowering, node: ast.Assert) -> _Lowered:
    site, test_site = lowering.site(node), lowering.site(node.test)
    test = (ir.NOT, expressions.lower(lowering, node.test), test_site)
    message = (expressions.lower(lowering, node.msg),) if node.msg else ()
    error = (ir.CALL, (ir.IMPORT, "builtins", 0, "AssertionError", site), message, (), site)
    return (ir.IF, ((test, ((ir.RAISE, error, None, site),), test_site),), ())


def _bind_import(lowering: Lowering, name: str, source: ir.Node, node: ast.stmt) -> ir.Node:
    module, level, member = source
    if not level:
        lowering.imported_packages.add(module.partition(".")[0])
    if lowering.unit.parent is not None:
        lowering.unit.words.update([*module.split("."), member or "", "<import>"])
    target = lowering.store(name, node, ("import", *source))
    return (ir.DEFINE, target, (ir.IMPORT, *source, target[-1]))


def _import(lowering: Lowering, node: ast.Import) -> _Lowered:
    lowered = []
    for alias in node.names:
        module = alias.name if alias.asname else alias.name.partition(".")[0]
        lowered.append(_bind_import(lowering, alias.asname or module, (module, 0, None), node))
    return lowered


def _import_from(lowering: Lowering, node: ast.ImportFrom) -> _Lowered:
    module = node.module or ""
    if node.names[0].name == "*":
        lowering.star_imports.append((module, node.level))
        lowering.before_a_star = {name: len(each) for name, each in lowering.bindings.items()}
        if not node.level:
            lowering.imported_packages.add(module.partition(".")[0])
        return None
    return [
        _bind_import(lowering, alias.asname or alias.name, (module, node.level, alias.name), node)
        for alias in node.names
    ]


def _global(lowering: Lowering, node: ast.Global) -> _Lowered:
    lowering.unit.globals.update(map(lowering.mangle, node.names))
    return None


def _nonlocal(lowering: Lowering, node: ast.Nonlocal) -> _Lowered:
    lowering.unit.nonlocals.update(map(lowering.mangle, node.names))
    return None


_LOWERERS: dict[str, Callable[[Lowering, Any], _Lowered]] = {
    "AnnAssign": _annotated,
    "Assert": _assert,
    "Assign": _assign,
    "AsyncFor": _for,
    "AsyncFunctionDef": lambda lowering, node: definitions.lower_function(lowering, node),
    "AsyncWith": _with,
    "AugAssign": _augment,
    "Break": lambda lowering, node: (ir.BREAK,),
    "ClassDef": lambda lowering, node: definitions.lower_class(lowering, node),
    "Continue": lambda lowering, node: (ir.CONTINUE,),
    "Delete": _delete,
    "Expr": _expression,
    "For": _for,
    "FunctionDef": lambda lowering, node: definitions.lower_function(lowering, node),
    "Global": _global,
    "If": _if,
    "Import": _import,
    "ImportFrom": _import_from,
    "Match": lambda lowering, node: patterns.lower_match(lowering, node),
    "Nonlocal": _nonlocal,
    "Pass": lambda lowering, node: None,
    "Raise": _raise,
    "Return": _return,
    "Try": _try,
    "TryStar": _try,
    "TypeAlias": _type_alias,
    "While": _while,
    "With": _with,
}
_BY_CLASS = ByClass(_LOWERERS, _unhandled)
