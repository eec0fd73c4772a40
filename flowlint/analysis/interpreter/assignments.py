"""Stores a value in each kind of target."""

from __future__ import annotations

from flowlint.analysis.domain import traces
from flowlint.analysis.domain.values import Value, noted
from flowlint.analysis.interpreter import (
    attribute_writes,
    attributes,
    declared_fields,
    expressions,
    items,
    iteration,
    operators,
    ports,
    slices,
    variables,
    verdicts,
)
from flowlint.analysis.interpreter.run import Run
from flowlint.source import ir


def assign(run: Run, target: ir.Node, value: Value) -> None:
    operation = target[0]
    if operation == ir.NAME:
        variables.store(run, target[1], value, target[2])
    elif operation == ir.UNPACK:
        _, parts, star, site = target
        values = iteration.unpack(run, value, len(parts), star, site)
        for index, (part, each) in enumerate(zip(parts, values, strict=True)):
            assign(run, part, each if 0 <= star <= index else verdicts.of_item(value, index, each))
    elif operation == ir.MARKED:
        assign(run, target[2], through_ports(run, target[1], value))
    else:
        base = expressions.evaluate(run, target[1])
        _store_in(run, target, base, _selector(run, target), value)


def through_ports(run: Run, mark: tuple[tuple[str, ...], int], value: Value) -> Value:
    marked, site = mark
    for port in marked:
        ports.write(run, port, value, site)
    for port in marked:
        value = ports.labelled(run, value, port, site)
    return value


def _selector(run: Run, target: ir.Node) -> list[Value]:
    """The key of an item, or the bounds of a slice."""
    if target[0] == ir.ATTRIBUTE:
        return []
    nodes = (target[2],) if target[0] == ir.ITEM else target[2]
    return [expressions.evaluate(run, node) for node in nodes]


def _store_in(run: Run, target: ir.Node, base: Value, selector: list[Value], value: Value) -> None:
    site = target[3]
    if value.bits:
        name = target[2] if target[0] == ir.ATTRIBUTE else ""
        value = noted(value, run.step(traces.ASSIGN, site, name))
    if target[0] == ir.ATTRIBUTE:
        attribute_writes.store_attribute(run, base, target[2], value, site)
    elif target[0] == ir.ITEM:
        if run.declaring:
            declared_fields.note_write(run, base, value)
        items.store_item(run, base, selector[0], value, site)
    else:
        slices.store_slice(run, base, selector, value, site)


def augment(run: Run, node: ir.Node) -> None:
    _, target, operator, expression, site = node
    if target[0] == ir.MARKED:
        change = (ir.BINARY, target[2], ((operator, expression, site),))
        assign(run, target, expressions.evaluate(run, change))
        return
    if target[0] == ir.NAME:
        old = variables.load(run, target)
        assign(
            run,
            target,
            operators.in_place(run, operator, old, expressions.evaluate(run, expression), site),
        )
        return
    base = expressions.evaluate(run, target[1])
    selector = _selector(run, target)
    if target[0] == ir.ATTRIBUTE:
        old = attributes.load_attribute(run, base, target[2], target[3])
    elif target[0] == ir.ITEM:
        old = items.load_item(run, base, selector[0], target[3])
    else:
        old = slices.load_slice(run, base, selector, target[3])
    new = operators.in_place(run, operator, old, expressions.evaluate(run, expression), site)
    _store_in(run, target, base, selector, new)


def delete(run: Run, target: ir.Node) -> None:
    if target[0] == ir.NAME:
        variables.delete(run, target[1], target[2])
    elif target[0] == ir.UNPACK:
        for part in target[1]:
            delete(run, part)
    else:
        base = expressions.evaluate(run, target[1])
        selector, site = _selector(run, target), target[3]
        if target[0] == ir.ATTRIBUTE:
            attribute_writes.delete_attribute(run, base, target[2], site)
        elif target[0] == ir.ITEM:
            items.delete_item(run, base, selector[0], site)
        else:
            slices.store_slice(run, base, selector, iteration.sequence(run, "list", [], site), site)
