"""What the lowering keeps track of: scopes, names, positions and declarations."""

from __future__ import annotations

import ast
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from flowlint.source import ir
from flowlint.source.lowering.positions import Located, Site, column_of


class UnitScope:
    """A function or module that is being lowered."""

    def __init__(self, name: str, parent: UnitScope | None, owner: ClassScope | None) -> None:
        self.name = name
        self.parent = parent
        self.owner = owner
        self.role = "module" if parent is None else "function"
        self.self_name: str | None = None
        self.parameters: list[tuple[Any, ...]] = []
        self.body: ir.Block = ()
        self.result_hint: ir.Hint = ()
        self.is_generator = False
        self.is_async = False
        self.is_cached = False  # with no parameters, so that it has just one result
        self.bound: set[str] = set()
        self.used: set[str] = set()
        self.globals: set[str] = set()
        self.nonlocals: set[str] = set()
        self.cells: set[str] = set()
        self.captured: set[str] = set()
        self.words: set[str] = set()
        self.local_classes: dict[str, str] = {}
        self.sites: list[Site] = []
        self.temporaries = 0

    def temporary(self, name: str = "") -> str:
        """A variable that no source text can name. It is local even in a module body."""
        self.temporaries += 1
        hidden = f"{name}${self.temporaries}"
        self.bound.add(hidden)
        return hidden

    def resolve_captures(self) -> None:
        for name in (self.used | self.nonlocals) - self.bound - self.globals:
            chain = [self]
            outer = self.parent
            while outer is not None and name not in outer.bound and name not in outer.globals:
                chain.append(outer)
                outer = outer.parent
            if outer is None or name in outer.globals:
                self.words.add(name)
                continue
            outer.cells.add(name)
            for scope in chain:
                scope.captured.add(name)
        self.words |= self.globals


class ClassScope:
    """A class whose body is being lowered, inside the unit around it."""

    def __init__(self, name: str, short_name: str, variable: str, is_local: bool) -> None:
        self.name = name
        self.short_name = short_name
        self.variable = variable
        self.is_local = is_local
        self.bases: tuple[str, ...] = ()
        self.metaclass = ""
        self.has_options = False
        self.decorators: tuple[str, ...] = ()
        self.members: dict[str, list[ir.Binding]] = {}
        self.fields: list[str] = []
        self.hints: dict[str, ir.Hint] = {}
        self.stored: dict[str, list[str]] = {}


class Lowering:
    """The state of lowering one module."""

    def __init__(
        self, lines: Sequence[str], marks: Mapping[int, tuple[str, ...]], recorded: Collection[int]
    ) -> None:
        self.lines = lines
        self.marks = dict(marks)
        self.recorded_lines = recorded
        self.unit = UnitScope(ir.MODULE_UNIT, None, None)
        self.units = {self.unit.name: self.unit}
        self.classes: dict[str, ClassScope] = {}
        self.class_body: ClassScope | None = None
        self.private_prefix = ""
        self.prefix = ""
        self.renamed: dict[str, str] = {}  # the variables of the comprehensions around here
        self.statement_lines = (1, 1)
        self.statement_marks: ir.Hint = ()
        self.pinned: Located | None = None  # parsers disagree on positions inside f-strings
        self.bindings: dict[str, list[ir.Binding]] = {}
        self.star_imports: list[tuple[str, int]] = []
        self.before_a_star: dict[str, int] = {}  # how often each name was bound by the last one
        self.exported: list[str] | None = None
        self.imported_packages: set[str] = set()
        self.search_folders: set[str] | None = None
        self.declarations: list[tuple[Any, ...]] = []
        self.variables: dict[str, tuple[int, ...]] = {}
        self.recorded: set[str] = set()
        self.unhandled: list[str] = []
        self.name_counts: dict[str, int] = {}

    def span(self, node: Located) -> tuple[int, int, int, int]:
        node = self.pinned or node
        line, end_line = node.lineno, node.end_lineno
        column = column_of(self.lines, line, node.col_offset)
        return line, column, end_line, column_of(self.lines, end_line, node.end_col_offset)

    def site(self, node: Located) -> int:
        sites = self.unit.sites
        sites.append((self.pinned or node, self.statement_lines))
        return len(sites) - 1

    def unique_name(self, short_name: str) -> str:
        name = self.prefix + short_name
        count = self.name_counts[name] = self.name_counts.get(name, 0) + 1
        return name if count == 1 else f"{name}#{count}"

    def mangle(self, name: str) -> str:
        if self.private_prefix and "__" in name and name[:2] == "__" and name[-2:] != "__":
            return self.private_prefix + name
        return name

    def load(self, name: str, node: Located) -> ir.Node:
        if "__" in name:
            name = self.mangle(name)
        unit = self.unit
        body = self.class_body
        if name in self.renamed:
            name = self.renamed[name]
        elif body is not None and name in body.members:
            return (ir.ATTRIBUTE, (ir.NAME, body.variable, -1), name, self.site(node))
        if name in unit.bound:
            return (ir.NAME, name, -1)
        unit.used.add(name)
        return (ir.NAME, name, self.site(node))

    def store(self, name: str, node: Located, binding: ir.Binding = ("value",)) -> ir.Node:
        name = self.mangle(name)
        unit = self.unit
        site = self.site(node)
        if name in self.renamed:
            return (ir.NAME, self.renamed[name], site)
        body = self.class_body
        if body is not None and name not in unit.globals:
            body.members.setdefault(name, []).append(binding)
            self.declare("attribute", body.name, name, self.statement_marks, node)
            return (ir.ATTRIBUTE, (ir.NAME, body.variable, -1), name, site)
        if unit.parent is None or name in unit.globals:
            self._bind_global(name, node, binding)
        else:
            if name not in unit.nonlocals:
                unit.bound.add(name)
            if self.statement_marks:
                self.declare("local", unit.name, name, self.statement_marks, node)
        return (ir.NAME, name, site)

    def _bind_global(self, name: str, node: Located, binding: ir.Binding) -> None:
        at_top = self.unit.parent is None
        if not at_top:
            binding = ("value",)
            self.unit.words.add("^" + name)
        self.bindings.setdefault(name, []).append(binding)
        self.declare("variable", "", name, self.statement_marks, node)
        if binding[0] in ("value", "alias"):
            self.note_variable(name, node, at_top)

    def note_variable(self, name: str, node: Located, at_top: bool) -> None:
        known = self.variables.get(name)
        if known is None or (at_top and not known[6]):
            self.variables[name] = (*self.span(node), *self.statement_lines, at_top)
        first, last = self.statement_lines
        if self.recorded_lines and any(n in self.recorded_lines for n in range(first, last + 1)):
            self.recorded.add(name)

    def declare(self, kind: str, scope: str, name: str, hint: ir.Hint, node: Located) -> None:
        if hint:
            self.declarations.append((kind, scope, name, hint, self.span(node)))

    def take_marks(self, first: int, last: int) -> ir.Hint:
        """The `# flow:` comments on these lines. Each is given out once."""
        if not self.marks:
            return ()
        lines = range(first, last + 1)
        return tuple(("flow", port) for line in lines for port in self.marks.pop(line, ()))


def dotted_name(node: ast.AST | None) -> str:
    """`a.b.c` for that expression, else the empty string."""
    if isinstance(node, ast.Name):
        return node.id
    parts = []
    while isinstance(node, ast.Attribute):
        parts.append(node.attr)
        node = node.value
    if not isinstance(node, ast.Name):
        return ""
    return ".".join([node.id, *reversed(parts)])


def called_name(node: ast.AST | None) -> str:
    """Like `dotted_name`, but also for a call of that name."""
    return dotted_name(node.func if isinstance(node, ast.Call) else node)
