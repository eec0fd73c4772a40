"""Takes labels off values, as the policy's declassifiers and the code's own tests allow."""

from __future__ import annotations

from typing import Any

from flowlint.analysis.domain.values import (
    ANY,
    CLASS,
    CONTAINERS,
    DICT,
    FRESH,
    FUNCTION,
    INPUT,
    INSTANCE,
    LENGTH,
    LIST,
    MODULE,
    NOTHING,
    OPAQUE,
    OUTSIDE,
    PLACE,
    SOME_ITEM,
    TUPLE,
    Checks,
    Obj,
    Value,
    constant,
    join,
    mix,
    present,
    union,
    unknown,
)
from flowlint.analysis.interpreter import checks, heap, holdings, iteration, operands, truth
from flowlint.analysis.interpreter.arguments import Arguments, Call
from flowlint.analysis.interpreter.library import mappings
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.rules.clearing import (
    DOUBTFUL,
    SHOWN_CONSTANT,
    SHOWN_EMPTY,
    TOGETHER,
)
from flowlint.analysis.rules.matches import Clearer, Matches
from flowlint.analysis.rules.patterns import fits
from flowlint.policy.model import Selector

_NO_SITE = -2


def marked(run: Run, value: Value, marks: int, refs: tuple[Obj, ...] | None = None) -> Value:
    """The value with marks on its own labels."""
    bits = marked_bits(run, value.bits, marks)
    return Value(bits, value.refs if refs is None else refs, None, value, None, None, value.checks)


def marked_bits(run: Run, bits: int, marks: int) -> int:
    known = run.marked_bits.get(marks)
    if known is None:
        known = run.marked_bits[marks] = {}
    result = known.get(bits)
    if result is None:
        result = 0
        left = 0 if marks & run.rules.clearing.total else bits
        while left:
            bit = left & -left
            left ^= bit
            if bit not in known:
                known[bit] = _marked_bit(run, bit, marks)
            result |= known[bit]
        known[bits] = result
    return result


def _marked_bit(run: Run, bit: int, marks: int) -> int:
    origin, earlier, implicit = run.atoms.atom(bit)
    source = origin if type(origin) is str else None
    combined, is_doubt = run.rules.marked(source, earlier, marks, run.keeps_labels)
    if combined is None:
        run.has_dropped_a_doubt |= is_doubt
        return 0
    return bit if combined == earlier else run.atoms.bit(origin, combined) << implicit


def placed_anywhere(run: Run, value: Value) -> Value:
    """Its place in a text is not known, so it is taken to be the one that it was escaped for."""
    clearing = run.rules.clearing
    if not value.bits & run.atoms.with_policy_marks:
        return value
    bits = value.bits
    for bit, _, marks, _ in run.atoms.each(value.bits & run.atoms.with_policy_marks):
        if positions := clearing.positions_awaited(marks) & ~marks:
            bits = bits & ~bit | marked_bits(run, bit, positions)
    return value if bits == value.bits else Value(bits, value.refs, None, value)


def cleared(run: Run, value: Value, marks: int, site: int) -> Value:
    """The value with marks on all that it holds. Objects that hold labels are replaced."""
    refs: tuple[Obj, ...] = ()
    for ref in value.refs:
        is_plain = ref.kind <= PLACE or ref.kind in (MODULE, CLASS, FUNCTION)
        if not is_plain and holdings.deep(run, Value(0, (ref,))).bits:
            ref = _stand_in(run, ref, site, marks)
        refs = union(refs, (ref,))
    return marked(run, holdings.deep(run, value), marks, refs)


def cleared_result(run: Run, result: Value, marks: int, site: int) -> Value:
    """A later test of the call's arguments still counts for it, unless the call would undo that."""
    made = result.checks and result.checks.made_from
    value = cleared(run, result, marks, site)
    if made and value.checks is not None:
        is_kept = made[0] == result.bits and not marks & run.rules.clearing.undoing
        value.checks = value.checks._replace(made_from=(value.bits, made[1]) if is_kept else None)
    return value


def _stand_in(run: Run, obj: Obj, site: int, marks: int) -> Obj:
    tag = ("cleared", marks, obj.key if obj.home == INPUT else None)
    if obj.kind in CONTAINERS:
        record = {ANY: heap.opaque(run, unknown(), site, tag), LENGTH: unknown()}
        return heap.allocate(run, obj.kind, obj.what, site, record, tag)
    if obj.kind == INSTANCE:
        return heap.allocate(run, INSTANCE, obj.what, site, {}, tag)
    kind, what = (OUTSIDE, obj.what) if obj.kind == OUTSIDE else (OPAQUE, None)
    if obj.views and obj.views[0].kind == OUTSIDE:
        kind, what = obj.views[0][:2]
    return heap.allocate(run, kind, what, site, None, tag)


def narrowed(run: Run, value: Value, shown: dict[Any, int]) -> Value:
    """The value with the marks that tests on the way here have earned it."""
    if not value.bits:
        return value
    token = value.token or value
    if value.checks is None:
        marks = shown.get(token, 0) & ~SHOWN_EMPTY
    else:
        marks = checks.earned_by(run, value, shown)
    if not marks:
        return value
    is_constant = bool(marks & SHOWN_CONSTANT) and run.rules.goes_by_likelihood
    if any(_is_cleared_whole(run, ref, is_constant) for ref in value.refs):
        result = cleared(run, value, marks, _NO_SITE)
    else:
        result = marked(run, value, marks)
    result.token = token
    return result


def _is_cleared_whole(run: Run, obj: Obj, is_constant: bool) -> bool:
    """An unknown object's items have labels apart from its own, as those of a slice have."""
    if obj in run.state.heap:
        return is_constant and obj.kind == OPAQUE and obj.home == FRESH
    return obj.home == INPUT


def as_alternative(run: Run, value: Value, shown: dict[Any, int]) -> Value:
    """As in `if name: name = escape(name)`, a value that is left alone for being empty is known."""
    token = value.token or value
    if value.bits and shown.get(token, 0) & SHOWN_EMPTY:
        doubt = DOUBTFUL if run.rules.heeds_doubt and heap.is_plain(run, value) else 0
        shown = {**shown, token: shown[token] | run.rules.equality_marks | doubt}
    return narrowed(run, value, shown)


def _applicable(run: Run, clearers: list[Clearer], call: Call) -> list[Clearer]:
    return [each for each in clearers if operands.certainly_applies(run, each.declassifier, call)]


def clear_arguments(run: Run, matches: Matches, call: Call) -> Arguments:
    """The arguments, with those cleared that a `through` selector names."""
    given = call.arguments
    if not holdings.deep_all(run, [*given.values(), *filter(None, [given.receiver])]).bits:
        return given
    given = given.map(iteration.apart)
    call = call._replace(arguments=given)
    marks: dict[Value, int] = {}
    by_parameter = [each for each in matches.through if each.selector.kind == "parameter"]
    applicable = _applicable(run, by_parameter, call)
    for selector, mark, _ in applicable:
        for value in operands.select_any(run, call, selector.arguments):
            marks[value] = marks.get(value, 0) | mark
    if given.more_keywords is not None:
        given.more_keywords = _with_items_cleared(run, given.more_keywords, applicable, given.site)
    if not marks:
        return given

    def clear(value: Value) -> Value:
        return cleared(run, value, marks[value], given.site) if value in marks else value

    return given.map(clear)


def _with_items_cleared(run: Run, keywords: Value, clearers: list[Clearer], site: int) -> Value:
    """`**keywords`, in which those are cleared that a selector names."""
    for_all = sum({each.mark for each in clearers if _is_for_any_call(each.selector)})
    if for_all and len(keywords.refs) == 1 and keywords.refs[0].home == INPUT:
        keywords = _with_callers_items_cleared(run, keywords, for_all, site)
    record = run.state.heap.get(keywords.refs[0], {}) if len(keywords.refs) == 1 else {}
    named = {
        field: marks
        for field, held in record.items()
        if type(field) is tuple and type(field[0]) is str and held.bits
        if (marks := sum({each.mark for each in clearers if _names(each.selector, field[0])}))
    }
    if not named:
        return keywords
    copy = mappings.empty(run, site, tag="cleared")
    mappings.copy_into(run, copy, keywords, site, leaving_out=[field[0] for field in named])
    for field, marks in named.items():
        heap.write(run, copy.refs[0], field, cleared(run, record[field], marks, site))
    return copy


def _with_callers_items_cleared(run: Run, keywords: Value, marks: int, site: int) -> Value:
    """Their keys are not known. A secret that is handed on by keyword is mostly a credential."""
    run.is_rough = True
    obj = keywords.refs[0]
    given = mix(heap.initial(run, obj, SOME_ITEM), keywords)
    record = {**run.state.heap.get(obj, {}), LENGTH: unknown()}
    record[ANY] = join(present(record.get(ANY, NOTHING)), cleared(run, given, marks, site))
    return heap.new(run, DICT, "dict", site, record, "given")


def _is_for_any_call(selector: Selector) -> bool:
    return selector.pattern == "?.*" and selector.position.preset is not None


def _names(selector: Selector, keyword: str) -> bool:
    return any(isinstance(each, str) and fits(each, keyword) for each in selector.arguments)


def on_arrival(run: Run, matches: Matches, call: Call, value: Value) -> Value:
    """An argument as it reaches a port, with the marks of the declassifiers `at` that call."""
    places = matches.arrivals if value.bits else ()
    marks = {mark for place, mark in places if operands.applies(run, place, call, value)}
    return marked(run, value, sum(marks)) if marks else value


def result_marks(
    run: Run, matches: Matches, call: Call, kinds: tuple[str, ...] = ("name", "result")
) -> int:
    whole = [each for each in matches.through if each.selector.kind in kinds]
    marks = 0
    for each in _applicable(run, whole, call):
        marks |= each.mark
    return marks


def marks_of_conversion(run: Run, function: str) -> int:
    """Those of a value that has been through a function such as `int`."""
    return result_marks(run, run.world.outside.match(function), Call(Arguments(0, [])))


def as_a_number(run: Run, value: Value) -> Value:
    """What only a number can have given. To a declassifier, that is a call of `numbers.Number`."""
    marks = marks_of_conversion(run, "numbers.Number") if value.bits else 0
    return marked(run, value, marks) if marks else value


def as_a_piece(run: Run, piece: Value, separator: Any, index: int) -> Value:
    """To a declassifier, it is `str.split.__getitem__(separator, 0)`, or 1 if not the first."""
    given = Arguments(0, [constant(separator), constant(index)])
    marks = result_marks(run, run.world.outside.match("str.split.__getitem__"), Call(given))
    return marked(run, piece, marks) if marks else piece


def standing_for_input(run: Run, result: Value, marks: int, given: Arguments) -> Value:
    """A check on what an `after` call returns, such as a resolved path, counts for its input."""
    passed = run.rules.clearing.checks_after(marks)
    original = given.get(0) or given.receiver
    if not passed or original is None or not original.bits:
        return result
    originals = dict.fromkeys(checks.earning(original, checks.ALL_MARKS), passed | TOGETHER)
    result = checks.adding(result, Checks({}, {}, {}, originals))
    if result.checks is not None:  # other tests must not earn all of those with their own marks
        result.checks = result.checks._replace(stands_for=result.checks.stands_for | originals)
    return result


def _may_earn(run: Run, check: Clearer, call: Call) -> bool:
    subjects = operands.select_any(run, call, check.selector.arguments)
    return bool(check.declassifier.parts) or any(
        each.bits or any(ref.kind in CONTAINERS for ref in each.refs) for each in subjects
    )


def with_checks(run: Run, matches: Matches, call: Call, result: Value) -> Value:
    """The result of a call that the policy says is a test of one of its arguments."""
    site = call.arguments.site
    may_matter = [each for each in matches.checks if result.bits or _may_earn(run, each, call)]
    for selector, mark, declassifier in _applicable(run, may_matter, call):
        earned: dict[Any, int] = {}
        for subject in operands.select_any(run, call, selector.arguments):
            kinds = CONTAINERS if declassifier.kind == "known" else (LIST, TUPLE)
            lists = [ref for ref in subject.refs if ref.kind in kinds]
            listed = [each for ref in lists for each in truth.members(run, ref)]
            for each in (subject, *listed):
                earned = checks.both(earned, checks.earning(each, mark))
        if declassifier.kind == "ensures":
            run.state.shown = checks.both(run.state.shown, earned)
        elif declassifier.kind == "guard":
            result = checks.adding(marked(run, result, mark), Checks(earned, {}, {}, {}))
        elif declassifier.parts:
            result = Value(result.bits, result.refs, None, result, None, None, result.checks)
            whole = Checks({}, {}, {**earned, result: mark}, {})
            for part in declassifier.parts:
                held = heap.opaque(run, heap.load(run, result, part), site, part)
                heap.store(run, result, part, checks.adding(held, whole), site)
        else:
            result = checks.adding(result, Checks({}, {}, earned, {}))
    return result
