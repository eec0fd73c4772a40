"""Compares syntax trees across parsers and interpreters. It needs only the standard library."""

import ast

POSITIONS = ("lineno", "col_offset", "end_lineno", "end_col_offset")


def flatten(tree):
    """One row for each node: its class, line, positions and plain fields.

    Positions inside an f-string, and its empty pieces of text, differ between versions of Python
    and are left out. So are empty fields, which one version has and another lacks.
    """
    rows = []
    pending = [("", tree, False)]
    while pending:
        field, node, in_string = pending.pop()
        if not isinstance(node, ast.AST):
            rows.append(f"{field}={node!a}")
            continue
        kind = type(node).__name__
        place = [] if in_string else [getattr(node, name, None) for name in POSITIONS]
        rows.append(f"{field}={kind}{place}")
        is_string = kind in ("JoinedStr", "TemplateStr")
        for name in reversed(node._fields):
            value = getattr(node, name, None)
            if value is None or (in_string and name == "kind"):
                continue
            for child in reversed(value) if isinstance(value, list) else [value]:
                if not (is_string and isinstance(child, ast.Constant) and child.value == ""):
                    pending.append((name, child, in_string or is_string))
    return rows


def first_difference(expected, actual):
    """None if two flattened trees are equal, or else the rows where they part."""
    if expected == actual:
        return None
    pairs = zip([*expected, "end"], [*actual, "end"], strict=False)
    index = next(index for index, (left, right) in enumerate(pairs) if left != right)
    around = slice(max(index - 2, 0), index + 1)
    return f"expected {expected[around]}, got {actual[around]}"
