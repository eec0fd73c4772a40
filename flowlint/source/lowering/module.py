"""Lowers a whole module and packs it."""

from __future__ import annotations

import ast
import marshal
import zlib
from collections.abc import Collection, Mapping, Sequence
from hashlib import blake2b
from typing import Any

from flowlint.source import ir
from flowlint.source.lowering import statements
from flowlint.source.lowering.scopes import ClassScope, Lowering, UnitScope

# Later formats record which objects are shared, which varies from one run to the next.
_REPEATABLE_FORMAT = 2


def lower_module(
    tree: ast.Module,
    lines: Sequence[str],
    marks: Mapping[int, tuple[str, ...]],
    recorded: Collection[int],
) -> bytes:
    """The packed `ir.Header` of a module.

    `marks` holds the ports of each line's `# flow:` comment, and `recorded` the lines that have a
    `# flow-label:` comment.
    """
    lowering = Lowering(lines, marks, recorded)
    lowering.unit.positions += (1, 1, 1, 1, 1, 1)
    lowering.unit.body = statements.lower_block(lowering, tree.body)
    for line, ports in lowering.marks.items():
        text = lines[line - 1].rstrip()
        span = (line, text.rfind("#") + 1, line, len(text) + 1)
        lowering.declarations.append(("stray", "", "", tuple(("flow", p) for p in ports), span))
    words: dict[str, list[str]] = {}
    for unit in lowering.units.values():
        unit.resolve_captures()
        for word in sorted(unit.words):
            words.setdefault(word, []).append(unit.name)
    packed = {name: _pack(_unit(unit)) for name, unit in lowering.units.items()}
    details = ir.Details(
        {name: unit.positions for name, unit in lowering.units.items()},
        lowering.declarations,
        lowering.variables,
        lowering.unhandled,
    )
    folders = lowering.search_folders
    header = ir.Header(
        bindings={name: tuple(found) for name, found in lowering.bindings.items()},
        star_imports=tuple(lowering.star_imports),
        before_a_star=tuple(
            name
            for name, count in lowering.before_a_star.items()
            if len(lowering.bindings[name]) == count
        ),
        exported=None if lowering.exported is None else tuple(lowering.exported),
        classes={name: _class(scope) for name, scope in lowering.classes.items()},
        imported_packages=tuple(sorted(lowering.imported_packages)),
        search_folders=None if folders is None else tuple(sorted(folders)),
        has_marks=any(role == "flow" for each in lowering.declarations for role, _ in each[3]),
        recorded=tuple(sorted(lowering.recorded)),
        words={word: tuple(units) for word, units in words.items()},
        outline=b"",
        digests={name: blake2b(data, digest_size=12).digest() for name, data in packed.items()},
        packed_units=zlib.compress(_pack((packed,)), 1),
        packed_details=zlib.compress(_pack(tuple(details)), 1),
    )
    outline = (
        header[: ir.Header._fields.index("words")],
        sorted(word for word in words if word[:1] in "=^" or word == "'__main__"),
        [each[:4] for each in lowering.declarations],
        list(packed),
    )
    return _pack(tuple(header._replace(outline=blake2b(_pack(outline), digest_size=12).digest())))


def _pack(data: tuple[Any, ...]) -> bytes:
    return marshal.dumps(data, _REPEATABLE_FORMAT)


def _unit(unit: UnitScope) -> tuple[Any, ...]:
    """The fields of `ir.Unit`."""
    return (
        unit.name,
        tuple(unit.parameters),
        unit.body,
        len(unit.positions) // 6,
        tuple(sorted(unit.bound - unit.cells)),
        tuple(sorted(unit.cells)),
        tuple(sorted(unit.captured)),
        unit.owner and unit.owner.name,
        unit.role,
        unit.is_generator,
        unit.is_async,
        unit.result_hint,
        tuple(sorted(word for word in unit.words if word.isidentifier())),
    )


def _class(scope: ClassScope) -> tuple[Any, ...]:
    return tuple(
        ir.ClassInfo(
            scope.bases,
            scope.decorators,
            {name: tuple(found) for name, found in scope.members.items()},
            tuple(scope.fields),
            scope.hints,
            {name: tuple(dict.fromkeys(units)) for name, units in scope.stored.items()},
            scope.is_local,
            scope.metaclass,
        )
    )
