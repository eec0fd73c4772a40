"""Conditions: whether a value is true, and the states on the two sides of a test."""

from __future__ import annotations

from flowlint.analysis.domain import traces
from flowlint.analysis.domain.values import (
    ANY,
    BOUND,
    CLASS,
    CONSTANT,
    CONTAINERS,
    DICT,
    FUNCTION,
    GAP,
    INSTANCE,
    ITERATOR,
    KEYS,
    LENGTH,
    MODULE,
    NOTHING,
    OUTSIDE,
    OVERWRITTEN,
    PLACE,
    TEXT,
    Checks,
    Obj,
    Value,
    derived,
    mix,
    present,
    with_refs,
)
from flowlint.analysis.interpreter import (
    checks,
    declassifying,
    doubts,
    expressions,
    heap,
    key_tests,
    keying,
    leading,
    merging,
    special_methods,
)
from flowlint.analysis.interpreter.run import Run, State, Unreachable
from flowlint.source import ir

Sides = tuple[State | None, State | None]


def of_constants(value: Value) -> bool | None:
    answers = {bool(ref.what) if ref.kind == CONSTANT else None for ref in value.refs}
    return answers.pop() if len(answers) == 1 else None


def test(run: Run, value: Value, site: int) -> tuple[bool | None, Value]:
    """The value's truth if that is certain, and the labels that decide it."""
    answers: set[bool | None] = set()
    labels = value
    for ref in value.refs:
        kind = ref.kind
        if kind == CONSTANT:
            answers.add(bool(ref.what))
        elif kind in (FUNCTION, CLASS, MODULE, BOUND, ITERATOR):
            answers.add(True)
        elif kind == TEXT:
            answers.add(True if ref.what.strip(GAP) else None)
        elif kind <= PLACE:
            answers.add(None)
        else:
            answer, deciding = _of_object(run, ref, value, site)
            answers.add(answer)
            labels = mix(labels, deciding)
    answer = answers.pop() if len(answers) == 1 else None
    # What is read from a port can be anything, whatever was stored there.
    if answer is not None and value.bits & run.atoms.ports and of_constants(value) is None:
        answer = None if any(ref.kind in CONTAINERS for ref in value.refs) else answer
    return answer, labels


def _of_object(run: Run, obj: Obj, value: Value, site: int) -> tuple[bool | None, Value]:
    if obj.kind == INSTANCE:
        for name in ("__bool__", "__len__"):
            result = special_methods.call(run, with_refs(value, (obj,)), name, [], site)
            if result is not None:
                return of_constants(result), result
        if not run.cls(obj.what).facts.outside_bases:
            return True, NOTHING
    length = heap.read(run, obj, LENGTH)
    if obj.kind <= OUTSIDE:
        return None, heap.content(run, obj, length)
    answer = of_constants(length)
    if answer is None and leading.items_of(run, Value(0, (obj,))):
        return True, NOTHING
    return answer, length


def members(run: Run, container: Obj) -> list[Value]:
    """The values that `in` looks among."""
    found = []
    for field, held in heap.fields(run, container).items():
        if type(field) is tuple:
            found.append(
                keying.value_of(run, field[0]) if container.kind == DICT else present(held)
            )
        elif field == KEYS if container.kind == DICT else field in (ANY, OVERWRITTEN):
            found.append(present(held))
    return [value for value in found if value.refs]


def with_checks_of_length(run: Run, value: Value) -> Value:
    """A list of errors shows by being empty that no test has added to it."""
    if len(value.refs) != 1 or value.refs[0].kind not in CONTAINERS or value.refs[0].many:
        return value
    known = run.state.heap.get(value.refs[0], {}).get(LENGTH, NOTHING).checks
    return value if known is None else checks.adding(value, Checks({}, known.if_false, {}, {}))


def split(run: Run, value: Value, site: int) -> Sides:
    """The states where the value is true and false. They take over the current one."""
    answer, labels = test(run, value, site)
    value = with_checks_of_length(run, value)
    state = run.state
    if answer is None and run.implicit and labels.bits:
        decided = run.controlling(labels, run.step(traces.BRANCH, site))
        state.condition = mix(state.condition, decided)
    sides = (state, state.copy()) if answer is None else (state, None) if answer else (None, state)
    if value.checks is not None or value.bits:
        for side, outcome in zip(sides, (True, False), strict=True):
            if side is not None:
                side.shown = checks.both(side.shown, checks.when(value, outcome))
    return sides


def branch(run: Run, node: ir.Node, site: int) -> Sides:
    """Evaluates a condition. Neither state is there if that never ends normally."""
    operation = node[0]
    if operation == ir.NOT:
        if_true, if_false = branch(run, node[1], site)
        return if_false, if_true
    if operation == ir.AND or operation == ir.OR:
        region = merging.Region(run)
        sides = _branch_on_each(run, node[1], site, goes_on=operation == ir.OR)
        if None in sides and (only := sides[0] or sides[1]):  # then nothing has decided it
            only.condition = region.condition()
        return sides
    try:
        sides = split(run, expressions.evaluate(run, node), site)
    except Unreachable:
        return None, None
    if sides[0] is not None and sides[1] is not None:
        _refine(node, sides[0], sides[1])
        if key_tests.are_worked_out(run):
            key_tests.refine(run, node, sides[0], sides[1])
    return sides


def _branch_on_each(run: Run, nodes: tuple[ir.Node, ...], site: int, goes_on: int) -> Sides:
    """`goes_on` is the index of the side on which the next operand is tested."""
    decided: State | None = None
    going: State | None = run.state
    for node in nodes:
        if going is None:
            break
        run.state = going
        sides = branch(run, node, site)
        going = sides[goes_on]
        decided = merging.merge(run, decided, sides[1 - goes_on])
    if decided is not None and going is not None:
        decided.condition = going.condition = mix(decided.condition, going.condition)
    return (decided, going) if goes_on else (going, decided)


def _refine(node: ir.Node, if_true: State, if_false: State) -> None:
    """Drops `None` from a variable on the side where it has been ruled out."""
    side = if_true
    if node[0] == ir.COMPARE and node[1] in ("is", "is not") and node[3] == (ir.CONSTANT, None):
        side = if_false if node[1] == "is" else if_true
        node = node[2]
    if node[0] == ir.NAME and (value := side.variables.get(node[1])) and len(value.refs) > 1:
        kept = tuple([ref for ref in value.refs if ref.kind != CONSTANT or ref.what is not None])
        if kept != value.refs:
            token = value.token or value
            side.variables[node[1]] = Value(
                value.bits, kept, None, value, None, token, value.checks
            )


def known_to_be(run: Run, value: Value, outcome: bool) -> Value:
    """The value on the side of a test where its truth is `outcome`."""
    kept = tuple([ref for ref in value.refs if ref.kind != CONSTANT or bool(ref.what) == outcome])
    value = with_refs(value, kept)
    if not run.atoms.any:
        return value
    if not outcome and heap.is_plain(run, value):
        value = doubts.doubted(run, value)  # as in `password and "set"`, it is empty
    never = {checks.IMPOSSIBLE: 1}
    return checks.adding(value, Checks({}, never, {}, {}) if outcome else Checks(never, {}, {}, {}))


def as_boolean(run: Run, labels: Value) -> Value:
    """A truth value that depends on these labels. The policy sees it as a call of `bool`."""
    result = derived(labels)
    marks = run.rules.boolean_marks
    if marks and result.bits:
        return declassifying.marked(run, result, marks)
    return result
