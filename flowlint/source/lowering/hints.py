"""Reads what an annotation says about a value's class and ports."""

from __future__ import annotations

import ast
import re
import warnings
from collections.abc import Iterator

from flowlint.source import ir
from flowlint.source.lowering.scopes import Lowering, called_name, dotted_name

_TRANSPARENT = {"Optional", "Union", "Final", "ClassVar", "Required", "NotRequired", "InitVar"}
_TRANSPARENT |= {"Awaitable", "Mapped", "ReadOnly"}
_MARK = re.compile(r"\s*flow\s*:(.*)", re.DOTALL)
_VALIDATORS = ("field_validator", "validator")
_PATTERN_KEYWORDS = ("pattern", "regex")
_LONGEST_FORWARD_REFERENCE = 300


def read_hint(lowering: Lowering, annotation: ast.AST | None) -> ir.Hint:
    if annotation is None:
        return ()
    hint = tuple(dict.fromkeys(_parts(annotation, "is")))
    for role, name in hint:
        if role not in ("flow", "pattern"):
            lowering.unit.words.add(name.rpartition(".")[2])
    return hint


def pattern_in(node: ast.AST | None) -> ir.Hint:
    """The regular expression in a declaration such as `Field(pattern="^[a-z]+$")`."""
    given = (each.value for each in getattr(node, "keywords", ()) if each.arg in _PATTERN_KEYWORDS)
    texts = [each.value for each in given if isinstance(each, ast.Constant)]
    return tuple([("pattern", text) for text in texts if isinstance(text, str)])


def validated_fields(decorators: list[ast.expr]) -> list[str]:
    """Those that a method is declared to validate, as by pydantic's `@field_validator("name")`."""
    return [
        argument.value
        for each in decorators
        if isinstance(each, ast.Call) and called_name(each).rpartition(".")[2] in _VALIDATORS
        for argument in each.args
        if isinstance(argument, ast.Constant) and isinstance(argument.value, str)
    ]


def _parts(node: ast.AST, role: str) -> Iterator[tuple[str, str]]:
    if isinstance(node, ast.Constant):
        if isinstance(node.value, str) and (parsed := _forward_reference(node.value)):
            yield from _parts(parsed, role)
    elif isinstance(node, ast.BinOp):
        yield from _parts(node.left, role)
        yield from _parts(node.right, role)
    elif isinstance(node, ast.Subscript):
        yield from _generic_parts(node, role)
    elif isinstance(node, ast.Call):
        yield from pattern_in(node) if role == "is" else ()
    elif name := dotted_name(node):
        yield role, name


def _generic_parts(node: ast.Subscript, role: str) -> Iterator[tuple[str, str]]:
    name = dotted_name(node.value)
    generic = name.rpartition(".")[2]
    arguments = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
    if generic == "Annotated" and arguments:
        yield from _parts(arguments[0], role)
        for extra in arguments[1:]:
            if isinstance(extra, ast.Constant):
                if isinstance(extra.value, str) and (mark := _MARK.match(extra.value)):
                    for port in re.split(r"[,|]", mark[1]):
                        yield "flow", port.strip()
            elif called := called_name(extra):
                yield "meta", called
                yield from pattern_in(extra) if role == "is" else ()
                if role == "is" and called.endswith("AfterValidator"):
                    names = map(dotted_name, getattr(extra, "args", ()))
                    yield from (("validator", each) for each in names if each)
        return
    if generic == "InitVar":
        yield "meta", name
    if generic in _TRANSPARENT:
        inner = role
    elif generic in ("type", "Type"):
        inner = "class"
    else:
        inner = "holds"
        if name:
            yield role, name
    if generic not in ("Literal", "Callable"):
        for argument in arguments:
            yield from _parts(argument, inner)


def _forward_reference(text: str) -> ast.expr | None:
    if len(text) > _LONGEST_FORWARD_REFERENCE:
        return None
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text.strip(), mode="eval").body
    except (SyntaxError, ValueError, MemoryError):
        return None
