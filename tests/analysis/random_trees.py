"""Random syntax trees, drawn from the grammar that the `ast` classes document themselves with.

They mean nothing and would fail if they ran, so they reach what sensible programs do not.
"""

import ast
import random
import re
import warnings
from functools import cache

_NAMES = (
    "a", "b", "c", "f", "C", "self", "source", "sink", "len", "dict", "list", "getattr", "super",
    "zip", "map", "sorted", "isinstance", "type", "str", "next", "property", "setattr", "range",
)  # fmt: skip
_ATTRIBUTES = ("a", "f", "append", "pop", "get", "update", "format", "join", "__dict__", "items")
_CONSTANTS = (0, 1, 2, 10**20, 1.5, 2j, "", "a", "{}{0}", "%s", b"b", None, True, ...)
_ASSIGNED = {"target", "targets", "optional_vars"}
# These stand only in certain places, or in other versions of Python.
_NOT_DRAWN = ("FormattedValue", "Interpolation", "Slice", "MatchStar", "Num", "Str", "Bytes")
_PRELUDE = "from probe import sink, source\na = source()\nb = [a, {'a': 1}]\n"


@cache
def fields_of(node_class):
    """(type, `*`, `?` or nothing, name) for each field."""
    return re.findall(r"(\w+)(?:\?(?=\*))?([*?]?) (\w+)[,)]", node_class.__doc__ or "")


@cache
def kinds_of(base):
    """The classes that the parser can give for a symbol of the grammar."""
    named = set(re.findall(r"[=|] (\w+)", base.__doc__ or ""))
    return [kind for kind in base.__subclasses__() if kind.__name__ in named] or [base]


class Trees:
    def __init__(self, seed):
        self._random = random.Random(seed)

    def module(self, statements=12):
        """Text that parses."""
        parts = []
        while len(parts) < statements:
            try:
                text = ast.unparse(ast.fix_missing_locations(self._node("stmt", 4)))
                with warnings.catch_warnings(action="ignore"):
                    ast.parse(text)
            except (SyntaxError, ValueError, TypeError, AttributeError, IndexError):
                continue
            if self._random.random() < 0.6:  # so that a `raise` does not end the whole module
                body = "".join(f"    {line}\n" for line in text.split("\n"))
                text = f"def f{len(parts)}(a, b, c):\n{body}    sink(a, b, c)\n"
                text += f"if input():\n    c = f{len(parts)}(source(), b, lambda *x: x)"
            parts.append(text)
        return _PRELUDE + "\n".join(sorted(parts, key=lambda part: part[:5] != "def f")) + "\n"

    def _node(self, symbol, depth, only=()):
        kinds = [k for k in kinds_of(getattr(ast, symbol)) if k.__name__ not in _NOT_DRAWN]
        if symbol == "expr":
            kinds += [ast.Call] * 5 + [ast.Attribute, ast.Subscript, ast.Name] * 3
        if depth <= 0:
            only = {"expr": only[:1] or (ast.Name, ast.Constant), "stmt": (ast.Expr, ast.Assign)}
            only = only.get(symbol, (ast.MatchSingleton,) if symbol == "pattern" else ())
        kind = self._random.choice(only or kinds)
        values = {}
        for child, count, name in fields_of(kind):
            if count == "*":
                sizes = (1, 1, 2) if name in ("body", "targets", "generators") else (0, 1, 1, 2)
                size = self._random.choice(sizes)
                values[name] = [self._field(kind, child, name, depth) for _ in range(size)]
            elif count == "?" and self._random.random() < 0.5:
                values[name] = None
            else:
                values[name] = self._field(kind, child, name, depth)
        return kind(**values)

    def _field(self, parent, symbol, name, depth):
        choice = self._random.choice
        if symbol == "identifier":
            return choice(_ATTRIBUTES if name == "attr" else _NAMES)
        if symbol == "constant":
            return choice((None, True) if parent is ast.MatchSingleton else _CONSTANTS)
        if symbol == "int":
            return choice((-1, ord("r")) if name == "conversion" else (0, 1))
        if symbol == "string":
            return None
        only = ()
        if name in _ASSIGNED:
            only = (ast.Name, ast.Name, ast.Attribute, ast.Subscript, ast.Tuple)
        elif parent is ast.JoinedStr:
            only = (ast.FormattedValue,)
        elif name == "format_spec":
            only = (ast.JoinedStr,)
        elif name == "slice" and self._random.random() < 0.3:
            only = (ast.Slice,)
        elif parent is ast.MatchValue or (parent is ast.MatchMapping and name == "keys"):
            only = (ast.Constant,)
        elif parent is ast.MatchClass and name == "cls":
            only = (ast.Name,)
        elif parent is ast.MatchSequence and self._random.random() < 0.3:
            only = (ast.MatchStar,)
        return self._node(symbol, depth - 1 if depth > 0 else 0, only)
