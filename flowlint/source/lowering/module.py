"""Lowers a whole module and packs it."""

from __future__ import annotations

import ast
import marshal
from collections.abc import Collection, Mapping, Sequence
from hashlib import sha256
from itertools import chain
from typing import Any

from flowlint.source import ir
from flowlint.source.lowering import statements
from flowlint.source.lowering.positions import Place, pack_positions
from flowlint.source.lowering.scopes import ClassScope, Lowering, UnitScope

# Later formats are smaller and keep names interned, but they record which objects are shared, and
# that varies from one run to the next. So they are stored, and this one is digested.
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
    lowering.site(Place(1, 0, 0))
    lowering.unit.body = statements.lower_block(lowering, tree.body)
    for line, ports in lowering.marks.items():
        text = lines[line - 1].rstrip()
        span = (line, text.rfind("#") + 1, line, len(text) + 1)
        lowering.declarations.append(("stray", "", "", tuple(("flow", p) for p in ports), span))
    words: dict[str, list[str]] = {}
    units = {}
    for unit in lowering.units.values():
        unit.resolve_captures()
    for name, unit in lowering.units.items():
        own = sorted(unit.words)
        units[name] = _unit(unit, own)
        for word in own:
            if word in words:
                words[word].append(name)
            else:
                words[word] = [name]
    structure = _structure(lowering)
    outline = (
        structure,
        sorted([word for word in words if word[:1] in "=^" or word == "'__main__"]),
        [each[:4] for each in lowering.declarations],
        list(units),
    )
    users = dict(zip(words, map(tuple, words.values()), strict=True))
    digests = {name: _digest(unit) for name, unit in units.items()}
    header = marshal.dumps((*structure, users, _digest(outline), digests))
    packed_units = list(map(marshal.dumps, units.values()))
    packed_units.insert(0, marshal.dumps(list(map(len, packed_units))))
    header_end = ir.ENDS.size + len(header)
    ends = ir.ENDS.pack(header_end, header_end + sum(map(len, packed_units)))
    return b"".join((ends, header, *packed_units, _details(lowering)))


def _structure(lowering: Lowering) -> tuple[Any, ...]:
    """The fields of `ir.Header` that come before `words`."""
    bindings = {name: tuple(found) for name, found in lowering.bindings.items()}
    counts, folders = lowering.before_a_star, lowering.search_folders
    return (
        bindings,
        tuple(lowering.star_imports),
        tuple([name for name, count in counts.items() if len(bindings[name]) == count]),
        None if lowering.exported is None else tuple(lowering.exported),
        {name: _class(scope) for name, scope in lowering.classes.items()},
        tuple(sorted(lowering.imported_packages)),
        None if folders is None else tuple(sorted(folders)),
        any(role == "flow" for each in lowering.declarations for role, _ in each[3]),
        tuple(sorted(lowering.recorded)),
    )


def _digest(data: Any) -> bytes:
    return sha256(marshal.dumps(data, _REPEATABLE_FORMAT)).digest()[:12]


def _details(lowering: Lowering) -> bytes:
    sites = [unit.sites for unit in lowering.units.values()]
    table = pack_positions(list(chain.from_iterable(sites)), lowering.lines)
    positions = (*table, list(map(len, sites)))
    return marshal.dumps((positions, lowering.declarations, lowering.variables, lowering.unhandled))


def _unit(unit: UnitScope, words: list[str]) -> tuple[Any, ...]:
    """The fields of `ir.Unit`."""
    return (
        unit.name,
        tuple(unit.parameters),
        unit.body,
        len(unit.sites),
        tuple(sorted(unit.bound - unit.cells)),
        tuple(sorted(unit.cells)),
        tuple(sorted(unit.captured)),
        unit.owner and unit.owner.name,
        unit.role,
        unit.is_generator,
        unit.is_async,
        unit.result_hint,
        tuple([word for word in words if word.isidentifier() or word[:2] == "@="]),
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
            scope.has_options,
        )
    )
