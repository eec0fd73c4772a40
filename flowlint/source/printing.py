"""Prints a module's IR: `python -m flowlint.source.printing FILE`."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from flowlint.source import ir
from flowlint.source.lowering import lower_module
from flowlint.source.parsing import parse

_FIRST_STATEMENT = ir.EVALUATE


def _is_node(part: Any) -> bool:
    return type(part) is tuple and bool(part) and type(part[0]) is int


def _is_block(part: Any) -> bool:
    return (
        type(part) is tuple and bool(part) and _is_node(part[0]) and part[0][0] >= _FIRST_STATEMENT
    )


def _show(part: Any, indent: str) -> str:
    if _is_block(part):
        inner = indent + "    "
        return "".join(f"\n{inner}{_show(node, inner)}" for node in part) + "\n" + indent
    if not _is_node(part):
        is_tuple = type(part) is tuple
        return f"[{' '.join(_show(each, indent) for each in part)}]" if is_tuple else repr(part)
    if part[0] == ir.CONSTANT:
        return repr(part[1])
    if part[0] == ir.NAME:
        return str(part[1])
    operands = (_show(each, indent) for each in part[1:])
    return f"({' '.join([ir.OPERATION_NAMES[part[0]], *operands])})"


def listing(text: str) -> Iterator[str]:
    """Each unit's heading, and then its statements."""
    header = ir.read_header(lower_module(parse(text), text.split("\n"), {}, ()))
    for packed in ir.read_packed_units(header).values():
        unit = ir.read_unit(packed)
        yield f"{unit.name}({', '.join(each.name for each in unit.parameters)}):"
        yield from (f"    {_show(node, '    ')}" for node in unit.body)


if __name__ == "__main__":
    print(*listing(Path(sys.argv[1]).read_text(encoding="utf-8")), sep="\n")
