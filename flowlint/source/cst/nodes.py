"""The node classes that Python 3.12 to 3.14 added or extended, on any interpreter."""

from __future__ import annotations

import ast
from typing import Any

_POSITIONS = ("lineno", "col_offset", "end_lineno", "end_col_offset")


def _node_class(name: str, base: type[ast.AST], *fields: str) -> Any:
    """The running Python's class if it has all these fields, or else one that does."""
    known: type[ast.AST] = getattr(ast, name, base)
    missing = tuple(field for field in fields if field not in known._fields)
    if known is not base and not missing:
        return known
    return type(name, (known,), {"_fields": known._fields + missing, "_attributes": _POSITIONS})


TypeAlias = _node_class("TypeAlias", ast.stmt, "name", "type_params", "value")
TypeVar = _node_class("TypeVar", ast.AST, "name", "bound", "default_value")
ParamSpec = _node_class("ParamSpec", ast.AST, "name", "default_value")
TypeVarTuple = _node_class("TypeVarTuple", ast.AST, "name", "default_value")
TemplateStr = _node_class("TemplateStr", ast.expr, "values")
Interpolation = _node_class("Interpolation", ast.expr, "value", "str", "conversion", "format_spec")
FunctionDef = _node_class("FunctionDef", ast.stmt, "type_params")
AsyncFunctionDef = _node_class("AsyncFunctionDef", ast.stmt, "type_params")
ClassDef = _node_class("ClassDef", ast.stmt, "type_params")
