"""The path that a label took, read back from a value.

A step is `(kind, unit, site, text)`.
"""

from __future__ import annotations

from collections.abc import Iterator

from flowlint.analysis import bounds
from flowlint.analysis.domain.labels import Atoms
from flowlint.analysis.domain.values import Step, Value

Trace = tuple[Step, ...]

ENTER = "enter"  # text: the port
ASSIGN = "assign"  # the variable
PASS = "pass"  # the function that is called
THROUGH = "through"  # the function whose summary was used
LEAVE = "leave"  # the function whose `return` this is
RETURN = "return"  # the function that was called here
GUESS = "guess"  # the outside function, which has no model
MODEL = "model"  # the outside function
BRANCH = "branch"
RAISE = "raise"
WRITE = "write"  # the port
MINOR_WRITE = "minor write"  # the port
CARRY = "carry"  # not shown: the label is only inside an object that the next call is given
EARLIER = "earlier"  # (EARLIER, trace): steps that another run has worked out


def trace_of(atoms: Atoms, value: Value, bit: int) -> Trace:
    """How this one bit came to be in the value."""
    steps: list[Step] = []
    for step, _ in _history(atoms, value, bit):
        if step is not None:
            if step[0] == EARLIER:
                steps += reversed(step[1])
            elif not steps or steps[-1] != step:
                steps.append(step)
    steps.reverse()
    return shortened(tuple(steps))


def earlier_forms(atoms: Atoms, value: Value, bit: int) -> int:
    """The bits that this label has had on its way, where it had other marks."""
    found = 0
    for each in {bit, *(earlier for _, earlier in _history(atoms, value, bit))}:
        found |= atoms.alike(*atoms.atom(each))
    return found


def beginnings(atoms: Atoms, value: Value, bit: int) -> Iterator[Value]:
    """The values in which this label began, by any way that it has come."""
    family = atoms.by_origin[atoms.origin_of(bit)]
    pending, seen = [value], {value}
    while pending:
        value = pending.pop()
        earlier = [each for each in (value.left, value.right) if each and each.bits & family]
        if not earlier:
            yield value
        pending += [each for each in earlier if each not in seen]
        seen.update(earlier)


def _history(atoms: Atoms, value: Value, bit: int) -> Iterator[tuple[Step | None, int]]:
    """The latest first."""
    family = atoms.by_origin[atoms.origin_of(bit)]
    while True:
        yield value.step, bit
        left, right = value.left, value.right
        # Where the bit itself is in neither, it was marked or made implicit here.
        for wanted in (bit, bit >> 1 & family, family):
            if left is not None and left.bits & wanted:
                value = left
            elif right is not None and right.bits & wanted:
                value = right
            else:
                continue
            bit = value.bits & wanted
            bit &= -bit
            break
        else:
            return


def shortened(trace: Trace) -> Trace:
    if len(trace) <= bounds.TRACE_HEAD + bounds.TRACE_TAIL:
        return trace
    return trace[: bounds.TRACE_HEAD] + trace[-bounds.TRACE_TAIL :]
