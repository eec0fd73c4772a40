"""Spread a program over many modules, where flowlint leans on summaries and skips calls.

Each function and class gets a module of its own, unless it uses a variable that is bound again.
Every line keeps its number, so the marks still hold. The result is for checking, not for running.
"""

import ast
from collections import Counter

MAIN = "program"
_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_IMPORTS = (ast.Import, ast.ImportFrom)


def spread(text):
    """The text of each module, by file name."""
    body = ast.parse(text).body
    counts = Counter(name for statement in body for name in _bound(statement))
    rebound = {name for name, count in counts.items() if count > 1}
    rebound |= {
        name
        for node in ast.walk(ast.Module(body, []))
        if isinstance(node, ast.Global)
        for name in node.names
    }
    homes = [
        f"{statement.name}_module"
        if isinstance(statement, _DEFINITIONS)
        and rebound.isdisjoint({statement.name, *_used(statement)})
        else MAIN
        for statement in body
    ]
    lines = text.split("\n")
    return {f"{home}.py": _module(home, body, homes, lines) for home in dict.fromkeys(homes)}


def _module(name, body, homes, lines):
    own = [statement for statement, home in zip(body, homes, strict=True) if home == name]
    used = {each for statement in own for each in _used(statement)}
    kept = [""] * len(lines)
    for statement, home in zip(body, homes, strict=True):
        first = min(each.lineno for each in (statement, *getattr(statement, "decorator_list", ())))
        if home == name or isinstance(statement, _IMPORTS):
            kept[first - 1 : statement.end_lineno] = lines[first - 1 : statement.end_lineno]
        elif wanted := sorted(used & _bound(statement)):
            kept[first - 1] = f"from {home} import {', '.join(wanted)}"
    return "\n".join(kept)


def _used(statement):
    return {node.id for node in ast.walk(statement) if isinstance(node, ast.Name)}


def _bound(statement):
    if isinstance(statement, _DEFINITIONS):
        return {statement.name}
    names = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
    return {node.id for node in names if isinstance(node.ctx, ast.Store)}
