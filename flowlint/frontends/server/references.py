"""Works out which module variable a name in the text stands for."""

from __future__ import annotations

import ast
from collections.abc import Iterator, Sequence
from pathlib import Path

from flowlint import VariableLabel
from flowlint.source.decoding import split_lines
from flowlint.source.errors import SourceError
from flowlint.source.parsing import parse

_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_SCOPES = (*_FUNCTIONS, *_COMPREHENSIONS, ast.ClassDef)


def variable_at(
    path: Path, text: str, line: int, offset: int, variables: Sequence[VariableLabel]
) -> VariableLabel | None:
    """`variables` are those of the whole project, and `path` is as they give it."""
    lines = split_lines(text)
    try:
        tree = parse(text)
    except SourceError:
        return None
    if line > len(lines):
        return None
    nodes = _nodes_around(tree, (line, len(lines[line - 1][:offset].encode())))
    names = _dotted(nodes[-1])
    if not names or _is_local(names[0], nodes):
        return None
    if len(names) == 1:
        own = (v for v in variables if v.path == path and v.name.rpartition(".")[2] == names[0])
        if found := next(own, None):
            return found
    for statement in ast.walk(tree):
        if isinstance(statement, ast.Import | ast.ImportFrom):
            for alias in statement.names:
                if found := _through_import(statement, alias, names, path, variables):
                    return found
    return None


def _nodes_around(tree: ast.AST, place: tuple[int, int]) -> list[ast.AST]:
    """The statements and expressions that hold the place, the outermost first."""
    around, pending = [tree], list(ast.iter_child_nodes(tree))
    while pending:
        node = pending.pop()
        if not isinstance(node, ast.expr | ast.stmt):
            pending += ast.iter_child_nodes(node)
        elif (node.lineno, node.col_offset) <= place < (node.end_lineno, node.end_col_offset):
            around.append(node)
            pending = list(ast.iter_child_nodes(node))
        else:
            pending += getattr(node, "decorator_list", ())  # these lie before their statement
    return around


def _dotted(node: ast.AST) -> list[str]:
    names: list[str] = []
    while isinstance(node, ast.Attribute):
        names.insert(0, node.attr)
        node = node.value
    return [node.id, *names] if isinstance(node, ast.Name) else []


def _is_local(name: str, around: list[ast.AST]) -> bool:
    scopes = [node for node in reversed(around) if isinstance(node, _SCOPES)]
    for scope in scopes:
        if isinstance(scope, ast.ClassDef) and scope is not scopes[0]:
            continue  # methods do not see the names of their class
        nodes = list(_own_nodes(scope))
        if any(isinstance(node, ast.Global) and name in node.names for node in nodes):
            return False
        if any(_binds(node, name) for node in nodes):
            return True
    return False


def _own_nodes(scope: ast.AST) -> Iterator[ast.AST]:
    pending = list(ast.iter_child_nodes(scope))
    while pending:
        yield (node := pending.pop())
        if not isinstance(node, _SCOPES):
            pending += ast.iter_child_nodes(node)


def _binds(node: ast.AST, name: str) -> bool:
    if isinstance(node, ast.Name):
        return node.id == name and not isinstance(node.ctx, ast.Load)
    if isinstance(node, ast.alias):
        return (node.asname or node.name.partition(".")[0]) == name
    return (node.arg if isinstance(node, ast.arg) else getattr(node, "name", None)) == name


def _through_import(
    statement: ast.Import | ast.ImportFrom,
    alias: ast.alias,
    names: list[str],
    path: Path,
    variables: Sequence[VariableLabel],
) -> VariableLabel | None:
    if not _binds(alias, names[0]):
        return None
    if isinstance(statement, ast.Import):
        parts = [*alias.name.split("."), *names[1:]] if alias.asname else names
    else:
        parts = [*filter(None, (statement.module or "").split(".")), alias.name, *names[1:]]
        if 0 < statement.level <= len(path.parents):
            module = path.parents[statement.level - 1].joinpath(*parts[:-1])
            files = Path(f"{module}.py"), module / "__init__.py"
            ending = f".{parts[-1]}"
            return next((v for v in variables if v.name.endswith(ending) and v.path in files), None)
    dotted = ".".join(parts)
    return next((variable for variable in variables if variable.name == dotted), None)
