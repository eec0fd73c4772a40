"""Reading and writing slices."""

from __future__ import annotations

from flowlint.analysis.domain.values import (
    CONSTANT,
    LIST,
    NOT_CONSTANT,
    NOTHING,
    OVERWRITTEN,
    PLACE,
    SCALAR,
    TEXT,
    TEXTS,
    TUPLE,
    Elements,
    Value,
    constant,
    constant_of,
    derived,
    join,
    mix,
    with_refs,
)
from flowlint.analysis.interpreter import (
    arranging,
    checks,
    declassifying,
    heap,
    holdings,
    items,
    iteration,
    leading,
    ports,
    special_methods,
)
from flowlint.analysis.interpreter.arguments import Arguments, Call
from flowlint.analysis.interpreter.run import Run

_LONG = 10**6


def _constant_slice(limits: list[Value]) -> slice | None:
    found = [constant_of(each) for each in limits]
    if any(each is NOT_CONSTANT or not isinstance(each, int | None) for each in found):
        return None
    return None if found[2] == 0 else slice(*found)


def load_slice(run: Run, base: Value, limits: list[Value], site: int) -> Value:
    chosen = holdings.deep_all(run, limits)
    special = special_methods.call(run, base, "__getitem__", [derived(chosen)], site)
    if special is not None:
        return special
    part = _constant_slice(limits)
    choice = run.controlling(chosen)
    found = NOTHING
    for ref in base.refs:
        one = with_refs(base, (ref,))
        if ref.kind == CONSTANT and part and isinstance(ref.what, str | bytes | tuple):
            found = join(found, mix(constant(ref.what[part]), one))
        elif ref.kind in (CONSTANT, TEXT, SCALAR):
            is_text = ref.kind == TEXT or ref.key == "str"
            found = join(found, derived(one, TEXTS) if is_text else derived(one))
        elif ref.kind in (LIST, TUPLE):
            found = join(found, _of_sequence(run, one, part, choice, site))
        elif ref.kind > PLACE:
            whole = iteration.elements(run, one, site)
            copy = heap.opaque(run, one, site)
            arranging.append(run, copy, whole.each, site, mix(whole.extent, choice))
            found = join(found, copy)
    found = mix(mix(found, choice), heap.labels_of_reference(base))
    if not found.bits:
        return found
    return checks.standing_for(_masked(run, found, part, site), base, run.rules.clearing.absences)


def as_a_character(run: Run, found: Value, site: int) -> Value:
    return _masked(run, found, slice(1), site)


def _masked(run: Run, found: Value, part: slice | None, site: int) -> Value:
    """To a declassifier, a slice of at most n items is a call `slice(n)`."""
    matches = run.world.outside.match("slice")
    if part is None or not matches.through:
        return found
    length = len(range(_LONG)[part])
    marks = declassifying.result_marks(run, matches, Call(Arguments(site, [constant(length)])))
    return declassifying.cleared(run, found, marks, site) if marks else found


def _of_sequence(run: Run, base: Value, part: slice | None, choice: Value, site: int) -> Value:
    kind = "tuple" if base.refs[0].kind == TUPLE else "list"
    whole = iteration.elements(run, base, site)
    if part is not None and whole.listed is not None:
        return iteration.sequence(run, kind, whole.listed[part], site)
    some = Elements(mix(whole.each, choice), mix(whole.extent, choice))
    if part is None or part.step is not None or min(part.start or 0, part.stop or 0) < 0:
        return iteration.collection(run, kind, some, site)
    first = leading.items_of(run, base)
    if part.stop is not None and part.stop <= len(first):
        return iteration.sequence(run, kind, first[part], site)
    return iteration.concatenation(run, kind, [iteration.of_list(run, first[part]), some], site)


def store_slice(run: Run, base: Value, limits: list[Value], value: Value, site: int) -> None:
    chosen = holdings.deep_all(run, limits)
    if special_methods.call(run, base, "__setitem__", [derived(chosen), value], site) is not None:
        return
    new = iteration.elements(run, value, site)
    part, single = _constant_slice(limits), heap.only(base)
    old = iteration.listed_items(run, base)
    if part is not None and single is not None and new.listed is not None:
        if part == slice(None) and single.kind == LIST:
            old = []
        if old is not None and (part.step is None or len(new.listed) in (0, len(old[part]))):
            if new.listed:
                old[part] = new.listed
            else:
                del old[part]
            arranging.replace_items(run, single, old)
            base = with_refs(base, tuple([ref for ref in base.refs if ref is not single]))
    labels = heap.chosen(run, base, mix(run.controlling(chosen), run.controlling(new.extent)))
    for ref in base.refs:
        if ref.kind == PLACE:
            ports.write_into(run, ref, new.each, site)
        elif ref.kind > PLACE:
            items.put_anywhere(run, ref, new.each, OVERWRITTEN)
            arranging.shuffle(run, ref, labels)
