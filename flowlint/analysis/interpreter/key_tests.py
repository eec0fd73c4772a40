"""Tests that pick the items of a dictionary by their keys, as a function that masks secrets does.

They rest on likelihoods, so they are only worked out where doubt counts and branching does not.
"""

from __future__ import annotations

from typing import Any

from flowlint.analysis.domain.values import (
    CONSTANT,
    CONTAINERS,
    DICT,
    FRESH,
    LENGTH,
    NOT_CONSTANT,
    SHARED,
    SOME_CONSTANT,
    TUPLE,
    Value,
    constant_of,
    present,
)
from flowlint.analysis.interpreter import doubts, heap, iteration, truth
from flowlint.analysis.interpreter.run import Run, State
from flowlint.source import ir


def are_worked_out(run: Run) -> bool:
    return run.precise and bool(run.atoms.ports) and run.rules.goes_by_likelihood


def constants_in(run: Run, table: Value) -> list[Any]:
    """Constants that a collection has. One at module level may get more through an alias."""
    if len(table.refs) != 1 or table.bits:
        return []
    obj = table.refs[0]
    if obj.home == SHARED and obj.kind != TUPLE:
        name = run.container_names.get(obj)
        if name is None or obj in run.state.heap or run.ask(("is_changed_in_place", name)):
            return []
    if obj.kind in CONTAINERS:
        members = truth.members(run, obj)
        is_whole = len(members) == _only_constant(heap.read(run, obj, LENGTH))
    else:
        members, is_whole = iteration.listed_items(run, table) or [], True
    found = [_only_constant(each) for each in members] if is_whole else []
    return [each for each in found if each is not NOT_CONSTANT]


def _only_constant(value: Value) -> Any:
    """What a shared object holds is never certain, so it comes with `SOME_CONSTANT`."""
    refs = [ref for ref in value.refs if ref is not SOME_CONSTANT]
    is_one = len(refs) == 1 and refs[0].kind == CONSTANT and not value.bits
    return refs[0].what if is_one else NOT_CONSTANT


def refine(run: Run, test: ir.Node, if_true: State, if_false: State) -> None:
    """Where `key in table` or `table.get(key)` is false, the item is not there or is empty."""
    if test[0] == ir.COMPARE and test[1] in ("in", "not in"):
        table, key, side = test[3], test[2], if_false if test[1] == "in" else if_true
    elif test[0] == ir.METHOD and test[2] == "get" and len(test[3]) == 1:
        table, key, side = test[1], test[3][0], if_false
    else:
        return
    holder = side.variables.get(table[1]) if table[0] == ir.NAME else None
    obj = heap.only(holder) if holder else None
    if obj is None or obj.kind != DICT or obj.home != FRESH:
        return
    field, record = (_constant_in(side, key),), side.heap.get(obj, {})
    if field in record and present(record[field]).bits:
        side.heap[obj] = {**record, field: doubts.doubted(run, record[field])}


def _constant_in(state: State, node: ir.Node) -> Any:
    if node[0] == ir.NAME and node[1] in state.variables:
        return constant_of(state.variables[node[1]])
    return node[1] if node[0] == ir.CONSTANT else NOT_CONSTANT
