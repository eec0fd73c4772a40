"""Arithmetic and the other binary and unary operators."""

from __future__ import annotations

import operator as python
from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain.values import (
    CONSTANT,
    DICT,
    EXTENDED,
    INPUT,
    INSTANCE,
    LIST,
    NOTHING,
    OUTSIDE,
    PLACE,
    SCALAR,
    SET,
    TEXT,
    TUPLE,
    Elements,
    Value,
    constant_of,
    derived,
    join,
    mix,
    remainder,
    with_refs,
)
from flowlint.analysis.interpreter import (
    arranging,
    checks,
    declassifying,
    exceptions,
    folding,
    heap,
    holdings,
    iteration,
    leading,
    special_methods,
    text,
    views,
)
from flowlint.analysis.interpreter.arguments import Arguments, Call
from flowlint.analysis.interpreter.library import mappings, sequences, sets
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.rules.outside_names import is_of_python_itself

_ERRORS = {  # that the right operand may cause
    **dict.fromkeys(("floordiv", "mod"), "ZeroDivisionError"),
    **dict.fromkeys(("truediv", "pow"), "ArithmeticError"),
    **dict.fromkeys(("lshift", "rshift"), "ValueError"),
}
_NUMERIC = ("add", "sub", "truediv", "floordiv", "pow")  # with a number, a text would fail
_PATH = "pathlib.Path()"
_MAY_MAKE_CONTAINERS = ("add", "mul", "or", "and", "sub", "xor")


def binary(run: Run, operator: str, left: Value, right: Value, site: int) -> Value:
    def reflected(rest: Value) -> Value:
        found = special_methods.call(
            run,
            right,
            f"__r{operator}__",
            [rest],
            site,
            lambda r: _plain(run, operator, rest, r, site),
        )
        return found or _plain(run, operator, rest, right, site)

    return special_methods.call(
        run, left, f"__{operator}__", [right], site, reflected
    ) or reflected(left)


def _plain(run: Run, operator: str, left: Value, right: Value, site: int) -> Value:
    def compute(first: Any, second: Any) -> Any:
        folding.check_size(operator, first, second)
        return getattr(python, f"__{operator}__")(first, second)

    folded = folding.fold(run, compute, (left, right), site)
    if folded is not None:
        return folded
    if operator == "mod" and text.is_text(left):
        return text.percent(run, left, right, site)
    if operator == "add" and (text.is_text(left) or text.is_text(right)):
        exceptions.may_stumble(run, site)
        return text.concatenate(run, [holdings.deep(run, left), holdings.deep(run, right)], site)
    if operator in _ERRORS and not _is_positive(right):
        exceptions.may_fail(run, _ERRORS[operator], right, site)
    elif any(ref.kind == CONSTANT and ref.what is None for ref in (*left.refs, *right.refs)):
        exceptions.may_fail(run, "TypeError", mix(left, right), site)
    else:
        exceptions.may_stumble(run, site)
    combined = _of_containers(run, operator, left, right, site)
    if combined is not None:
        return combined
    added = declassifying.placed_anywhere(run, holdings.deep(run, right))
    labels = mix(_as_extended(run, operator, holdings.deep(run, left), right, site), added)
    if right.bits and len(left.refs) == 1 and left.refs[0].kind == OUTSIDE:
        matches = run.world.outside.match(f"{left.refs[0].what}.__{operator}__")
        marks = declassifying.result_marks(run, matches, Call(Arguments(site, [right])))
        labels = declassifying.marked(run, labels, marks) if marks else labels
    if operator in _NUMERIC and any(type(constant_of(v)) in (int, float) for v in (left, right)):
        labels = declassifying.as_a_number(run, labels)
    divisor = constant_of(right)
    if operator == "mod" and type(divisor) is int and divisor > 0:
        return derived(labels, (remainder(divisor),))
    if operator == "add" and not right.bits and left.checks is not None:
        return checks.standing_for(heap.opaque(run, labels, site), left, checks.ALL_MARKS)
    if operator == "truediv" and _may_join_a_path(run, left, right):
        result = derived(labels, (heap.allocate(run, OUTSIDE, _PATH, site, None),))
        return checks.made_from(run, result, (left, right))
    if all(ref.kind <= PLACE for ref in left.refs):
        is_sequence = operator == "mul" or all(ref.kind == SCALAR for ref in left.refs)
        if not is_sequence or all(ref.kind <= PLACE for ref in right.refs):
            return derived(labels)
    for ref in (*left.refs, *right.refs):
        for view in views.known(ref):
            if view.kind == OUTSIDE:  # as with `Path / "name"`
                name = view.what if view.what.endswith("()") else view.what + "()"
                result = derived(labels, (heap.allocate(run, OUTSIDE, name, site, None),))
                return checks.made_from(run, result, (left, right))
    return heap.opaque(run, labels, site)


def _as_extended(run: Run, operator: str, left: Value, right: Value, site: int) -> Value:
    """To a declassifier, `left / right` is a call of `?.__truediv__`."""
    if operator != "truediv" or not left.bits:
        return left
    call = Call(Arguments(site, [right], receiver=left))
    matches = run.world.outside.match("?.__truediv__").of_known_code
    return declassifying.clear_arguments(run, matches, call).receiver or left


def _may_join_a_path(run: Run, left: Value, right: Value) -> bool:
    """Whether an object of unknown class is most likely a folder, to which `/` adds a name."""
    if any(ref.kind == CONSTANT and ref.key != "str" for ref in right.refs):
        return False
    if left.bits & run.atoms.ports and not text.is_text(right):
        return False  # such as two columns of an uploaded table
    known = [view for ref in left.refs for view in views.known(ref)]
    is_unknown = run.world.outside.is_of_unknown_class
    return bool(heap.objects(left)) and all(v.kind == OUTSIDE and is_unknown(v.what) for v in known)


def _is_positive(value: Value) -> bool:
    numbers = [ref.what if ref.kind == CONSTANT else None for ref in value.refs]
    return bool(numbers) and all(isinstance(n, int | float) and n > 0 for n in numbers)


def _kinds(value: Value) -> set[int]:
    return {ref.kind for ref in value.refs}


def _of_containers(run: Run, operator: str, left: Value, right: Value, site: int) -> Value | None:
    if operator not in _MAY_MAKE_CONTAINERS:
        return None
    kinds = _kinds(left) | _kinds(right)
    if LIST in kinds or TUPLE in kinds:
        kind = "list" if LIST in kinds else "tuple"
        if operator == "add":
            parts = [(each, iteration.elements(run, each, site)) for each in (left, right)]
            return leading.concatenation(run, kind, [*parts], site)
        if operator == "mul":
            is_left = bool(_kinds(left) & {LIST, TUPLE})
            return _repeated(run, kind, *((left, right) if is_left else (right, left)), site)
    if DICT in kinds and operator == "or":
        return mappings.build(run, [(None, left), (None, right)], site)
    if SET in kinds:
        return sets.combined(run, operator, left, [right], site)
    return _union_of_classes(run, left, right, site) if operator == "or" else None


def _union_of_classes(run: Run, left: Value, right: Value, site: int) -> Value | None:
    """`int | str` stands for the same as `(int, str)`. Flags that are joined lose nothing by it."""
    if len(left.refs) != 1 or left.bits or right.bits:
        return None
    obj = left.refs[0]
    if obj.kind == OUTSIDE and obj.key[0] == "outside" and _may_be_a_class(obj.what):
        return iteration.sequence(run, "tuple", [left, right], site)
    members = iteration.listed_items(run, left) if obj.kind == TUPLE else None
    return iteration.sequence(run, "tuple", [*members, right], site) if members else None


def _may_be_a_class(name: str) -> bool:
    last = name.rpartition(".")[2]
    return is_of_python_itself(name) or (last[:1].isupper() and not last.isupper())


def _repeated(run: Run, kind: str, sequence: Value, times: Value, site: int) -> Value:
    found = iteration.elements(run, sequence, site)
    count = constant_of(times)
    if (
        found.listed is not None
        and isinstance(count, int)
        and len(found.listed) * count <= bounds.KEYS
    ):
        return iteration.sequence(run, kind, found.listed * max(count, 0), site)
    repeated = Elements(found.each, mix(found.extent, holdings.deep(run, times)))
    return iteration.collection(run, kind, repeated, site)


def in_place(run: Run, operator: str, left: Value, right: Value, site: int) -> Value:
    """`left op= right`, which changes a mutable object instead of making a new one."""
    special = special_methods.call(
        run,
        left,
        f"__i{operator}__",
        [right],
        site,
        lambda r: in_place(run, operator, r, right, site),
    )
    if special is not None:
        return special
    is_container = bool(_kinds(right) & {LIST, TUPLE, SET, DICT})
    mutable = tuple(
        [
            ref
            for ref in left.refs
            if ref.kind in (LIST, SET, DICT) or (is_container and PLACE < ref.kind < INSTANCE)
        ]
    )
    if not mutable:
        if operator == "add" and _kinds(right) - {CONSTANT, TEXT, SCALAR}:
            for ref in left.refs:
                if ref.home == INPUT:  # only the caller knows whether this changes a list
                    heap.add(run, ref, EXTENDED, right)
        return binary(run, operator, left, right, site)
    tags = tuple([ref for ref in left.refs if ref.kind == PLACE])
    others = tuple([ref for ref in left.refs if ref not in mutable and ref not in tags])
    copied = binary(run, operator, with_refs(left, others), right, site) if others else NOTHING
    target = with_refs(left, mutable + tags)
    if DICT in _kinds(target) | _kinds(right) and operator == "or":
        mappings.update(run, target, right, site)
    elif operator == "add":
        sequences.extend(run, target, right, site)
    elif operator in ("or", "xor"):
        sets.update(run, target, right, site)
    else:
        for ref in mutable:
            labels = holdings.deep(run, right)
            if ref.kind != SET:
                arranging.reorder(run, ref, run.controlling(labels))
            arranging.shorten(run, ref, labels if operator == "mul" else run.controlling(labels))
    return join(target, copied)


def unary(run: Run, operator: str, operand: Value, site: int) -> Value:
    special = special_methods.call(run, operand, f"__{operator}__", [], site, derived)
    folded = special or folding.fold(run, getattr(python, operator), (operand,), site)
    return folded or derived(holdings.deep(run, operand))
