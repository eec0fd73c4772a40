"""Operands (`0|sql`, `self[*]`), and the conditions and transfers that are made of them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache

from flowlint.policy.document import Node
from flowlint.policy.errors import PolicyError, quoted
from flowlint.policy.model import Access, Condition, Operand, Position, Scalar, Transfer
from flowlint.policy.selectors import as_python_reads

_NAME = r"(?:[A-Za-z_]|[^\x00-\x7f\s])(?:\w|[^\x00-\x7f\s])*+"
_ROOT = re.compile(rf"\s*(?:([0-9]{{1,9}})(:?)|({_NAME}|\*))\s*(\|?)")
_ACCESS = re.compile(rf"""(?:\.({_NAME})|\[\s*(?:(-?[0-9]{{1,9}})|("[^"]*"|'[^']*')|\*)\s*\])\s*""")
_OPERAND_FORM = (
    "an operand is a position, a name, `self`, `return`, `*` or `2:` (several may be joined by "
    '`|`), and then any of `.name`, `["key"]`, `[0]` and `[*]`'
)
_TRANSFER_FORM = "write one arrow between operands, as in `0 -> return`"


class _Malformed(Exception):
    """Carries the offset at which reading stopped, and the form that was expected."""


def parse_operand(text: str, position: Position) -> Operand:
    """Parse one operand, or raise a `PolicyError` at `position`."""
    try:
        operand, end = _read_operand(text, 0)
        if end < len(text):
            raise _Malformed(end, _OPERAND_FORM)
    except _Malformed as problem:
        raise _error("operand", text, problem, position) from None
    return operand


def parse_transfers(text: str, position: Position) -> list[Transfer]:
    """Parse `0, 1 -> return` into a transfer from each operand on the left to each on the right."""
    try:
        sources, end = _read_operands(text, 0)
        if not text.startswith("->", end):
            raise _Malformed(end, _TRANSFER_FORM)
        targets, end = _read_operands(text, end + 2)
        if end < len(text):
            raise _Malformed(end, _TRANSFER_FORM)
    except _Malformed as problem:
        raise _error("flow", text, problem, position) from None
    return [Transfer(source, target) for source in sources for target in targets]


def read_conditions(fields: dict[str, Node], key: str) -> tuple[Condition, ...]:
    """Read the table of `when` or `unless`."""
    if key not in fields:
        return ()
    return tuple(
        Condition(
            Node(operand, values.keys, values.document).parse(parse_operand),
            tuple(map(_scalar, values.some_items())),
        )
        for operand, values in _flattened(fields[key])
    )


def _flattened(table: Node) -> Iterator[tuple[str, Node]]:
    """TOML reads an unquoted `parser.resolve = true` as nested tables, so join their keys again."""
    pending = list(table.entries().items())[::-1]
    while pending:
        key, node = pending.pop()
        if isinstance(node.value, dict) and node.value:
            pending += [(f"{key}.{name}", inner) for name, inner in node.entries().items()][::-1]
        else:
            yield key, node


def _scalar(node: Node) -> Scalar:
    if not isinstance(node.value, str | int | float):
        raise node.type_error("a string, a number, true or false")
    return node.value


def _error(what: str, text: str, problem: _Malformed, position: Position) -> PolicyError:
    offset, form = problem.args
    rest = text[offset:].strip()
    found = f"unexpected {quoted(rest)}" if rest else "it ends too soon"
    return PolicyError(position.path, position.line, f"bad {what} {quoted(text)}: {found}; {form}")


def _read_operands(text: str, offset: int) -> tuple[list[Operand], int]:
    operands = []
    while True:
        operand, offset = _read_operand(text, offset)
        operands.append(operand)
        if not text.startswith(",", offset):
            return operands, offset
        offset += 1


@lru_cache(maxsize=1024)
def _read_operand(text: str, offset: int) -> tuple[Operand, int]:
    roots: list[int | str] = []
    bar = "|"
    while bar:
        root = _ROOT.match(text, offset)
        if root is None:
            raise _Malformed(offset, _OPERAND_FORM)
        number, onward, name, bar = root.groups()
        if name:
            roots.append(name if name == "*" else _identifier(name, offset))
        else:
            roots.append(f"{int(number)}:" if onward else int(number))
        offset = root.end()
    path = []
    while access := _ACCESS.match(text, offset):
        attribute, index, key = access.groups()
        if attribute:
            path.append(Access("attribute", _identifier(attribute, offset)))
        elif index or key:
            path.append(Access("item", int(index) if index else key[1:-1]))
        else:
            path.append(Access("elements"))
        offset = access.end()
    return Operand(tuple(roots), tuple(path)), offset


def _identifier(name: str, offset: int) -> str:
    if not name.isidentifier():
        raise _Malformed(offset, _OPERAND_FORM)
    return as_python_reads(name)
