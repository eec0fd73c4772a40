"""Turning values into strings and putting strings together."""

from __future__ import annotations

import re
import string
from os.path import commonprefix
from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain.values import (
    CONTAINERS,
    DICT,
    GAP,
    INSTANCE,
    NOT_CONSTANT,
    NOTHING,
    OUTSIDE,
    PLACE,
    TEXT,
    TEXTS,
    TUPLE,
    Value,
    constant,
    constant_of,
    derived,
    join,
    mix,
    present,
    stateless,
    with_refs,
)
from flowlint.analysis.interpreter import (
    attributes,
    checks,
    declassifying,
    doubts,
    exceptions,
    folding,
    heap,
    holdings,
    items,
    iteration,
    operands,
    ports,
    showing,
    special_methods,
)
from flowlint.analysis.interpreter.arguments import Arguments, Call
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.rules.clearing import CLOSED_SCRIPT

_PERCENT_FIELD = re.compile(r"%(?:\(([^)]*)\))?[-+ #0]*\d*(?:\.\d+)?[hlL]?([a-zA-Z%])")
_NUMBER_FORMAT = re.compile(r"[-+<>^0-9,_.]*[dfegx%]")
_STAR_FIELD = re.compile(r"%[-+ #0]*\d*\.?\*")  # its width is an argument
_FROM_A_QUOTE = re.compile(r"['\"`].*", re.DOTALL)
_FIELD_PART = re.compile(r"\.([^.\[]+)|\[([^\]]+)\]")
_PATH_PARTS = {"os.sep": "/", "os.path.sep": "/", "os.pardir": "..", "os.path.pardir": ".."}
_CONVERSIONS = {"": str, "s": str, "r": repr, "a": ascii}


def is_text(value: Value) -> bool:
    refs = [ref for ref in value.refs if ref.kind != PLACE]
    return bool(refs) and all(ref.kind == TEXT or ref.key in ("str", "bytes") for ref in refs)


def spelled(value: Value) -> Any:
    """As `constant_of`, for text that is sought or replaced. Branches on these are not folded."""
    if len(value.refs) == 1 and value.refs[0].kind == OUTSIDE:
        return _PATH_PARTS.get(value.refs[0].what, NOT_CONSTANT)
    return constant_of(value)


def formatted(
    run: Run, value: Value, site: int, conversion: str = "", specification: Value | None = None
) -> Value:
    """The string that shows a value."""
    details = constant("") if specification is None else specification

    def show(shown: object, how: str) -> str:
        if folding.is_wide(how):
            raise folding.TooBig
        return format(_CONVERSIONS[conversion](shown) if conversion else shown, how)

    folded = folding.fold(run, show, (value, details), site)
    if folded is not None:
        return folded
    if not conversion and specification is None and all(ref.kind == TEXT for ref in value.refs):
        return value

    def plainly(rest: Value) -> Value:
        shown = NOTHING if rest.refs else rest
        for ref in rest.refs:
            one = ports.with_all_items(run, with_refs(rest, (ref,)), site)
            if ref.kind in CONTAINERS and run.rules.goes_by_likelihood:
                one = showing.on_show(run, one, site)
            is_error = ref.kind in (INSTANCE, OUTSIDE) and "args" in run.state.heap.get(ref, ())
            seen = exceptions.message_of if is_error else showing.without_hidden_fields
            held = holdings.deep(run, seen(run, one))
            if (cls := showing.class_of(ref)) and not showing.shows_its_fields(run, cls):
                held = mix(one, doubts.doubted(run, held))
            shown = mix(shown, held)
        return derived(shown, TEXTS)

    order = {"": ("__format__", "__str__", "__repr__"), "s": ("__str__", "__repr__")}
    for name in order.get(conversion, ("__repr__",)):
        given = [details] if name == "__format__" else []
        own = special_methods.call(run, value, name, given, site, plainly)
        if own is not None:
            return mix(own, heap.labels_of_reference(value))
    shown = mix(plainly(value), details)
    if not conversion and _NUMBER_FORMAT.fullmatch(str(constant_of(details))):
        shown = declassifying.as_a_number(run, shown)
    if conversion in ("r", "a"):  # which puts quotes around it
        shown = declassifying.placed_anywhere(run, shown)
    return checks.made_from(run, shown, (value, details))


def _template(value: Value) -> str:
    """Of several texts, the start that they share, up to a quote that only some may close."""
    texts = [ref.what if ref.kind == TEXT or ref.key == "str" else GAP for ref in value.refs]
    if len(texts) == 1:
        return str(texts[0])
    shared = commonprefix(texts)  # noqa: RUF071 these are no paths
    return _FROM_A_QUOTE.sub("", shared).rstrip(GAP) + GAP


def concatenate(run: Run, pieces: list[Value], site: int) -> Value:
    """To a declassifier, each piece is `before.__add__(piece, after)`, with the text around it."""
    folded = (
        folding.fold(run, lambda *parts: "".join(parts), pieces, site) if _all_str(pieces) else None
    )
    if folded is not None:
        return folded
    matches = run.world.outside.match("str.__add__")
    labels, so_far, last = NOTHING, "", len(pieces) - 1
    for index, piece in enumerate(pieces):
        template = _template(piece)
        lead = (so_far + template.partition(GAP)[0]).replace(GAP, "{}") if piece.bits else ""
        if matches.through and piece.bits:
            after = constant(_template(pieces[index + 1]).partition(GAP)[0] if index < last else "")
            call = Call(Arguments(site, [piece, after], receiver=constant(lead)))
            piece = declassifying.clear_arguments(run, matches, call).positional[0]
        if lead and (marks := run.rules.clearing.of_position(lead)):
            piece = declassifying.marked(run, piece, marks)
        if so_far.endswith(GAP):
            piece = declassifying.placed_anywhere(run, piece)
        labels = mix(labels, piece)
        so_far = _shortened((so_far + template).replace(GAP + GAP, GAP))
    result = derived(labels, (stateless(TEXT, so_far if GAP in so_far else so_far + GAP),))
    unknown = [piece for piece in pieces if piece.bits]
    result = checks.made_from(run, result, unknown)
    if len(unknown) == 1:
        is_first = pieces[0].bits  # as in `(path + os.sep).startswith(root)`
        marks = checks.ALL_MARKS if is_first else run.rules.clearing.absences
        return checks.standing_for(result, unknown[0], marks)
    return result


def _shortened(template: str) -> str:
    head, tail = bounds.TEMPLATE_LENGTH, bounds.TEMPLATE_TAIL
    if len(template) <= head + 1 + tail:
        return template
    if CLOSED_SCRIPT.search(template):  # the middle may hold its end
        return _shortened(CLOSED_SCRIPT.sub(GAP, template))
    quotes = "".join(each + GAP for each in "'\"" if template[head:-tail].count(each) % 2)
    return template[:head].rstrip(GAP) + GAP + quotes + template[-tail:].lstrip(GAP)


def with_labels(made: Value, other: Value) -> Value:
    """As `mix`, but no test of the text's pieces then counts for it."""
    return derived(mix(made, other), made.refs) if other.bits else made


def _all_str(pieces: list[Value]) -> bool:
    return all(ref.key == "str" for piece in pieces for ref in piece.refs)


def _everything(run: Run, values: list[Value], site: int) -> Value:
    labels = NOTHING
    for value in values:
        labels = mix(labels, formatted(run, value, site, "s"))
        for ref in value.refs:
            if ref.kind in (TUPLE, DICT):
                labels = mix(labels, formatted(run, items.all_items(run, ref), site, "s"))
    return derived(declassifying.placed_anywhere(run, labels), TEXTS)


def percent(run: Run, template: Value, values: Value, site: int) -> Value:
    """`template % values`."""
    whole = constant_of(template)
    if not isinstance(whole, str) or _STAR_FIELD.search(whole):
        return _everything(run, [template, values], site)
    is_tuple = any(ref.kind == TUPLE for ref in values.refs)
    listed = iteration.listed_items(run, values) if is_tuple else [values]
    fields = [found for found in _PERCENT_FIELD.finditer(whole) if found[2] != "%"]
    is_named = any(found[1] is not None for found in fields)
    if not is_named and (listed is None or len(listed) != len(fields)):
        return concatenate(
            run, [constant(whole.partition("%")[0]), _everything(run, [values], site)], site
        )
    pieces, end = [], 0
    for index, found in enumerate(fields):
        pieces.append(constant(whole[end : found.start()].replace("%%", "%")))
        end = found.end()
        value = (
            items.load_item(run, values, constant(found[1]), site)
            if is_named
            else (listed or [])[index]
        )
        shown = formatted(run, value, site, "r" if found[2] in "ra" else "s")
        pieces.append(shown if found[0] == "%s" else _altered(run, shown, found[2], site))
    pieces.append(constant(whole[end:].replace("%%", "%")))
    return with_labels(concatenate(run, pieces, site), template)


def _altered(run: Run, shown: Value, code: str, site: int) -> Value:
    """A numeric format takes only numbers, so it counts as a call of `int` or `float`."""
    result = derived(shown, TEXTS)
    if code in "srab" or not result.bits:
        return result
    matches = run.world.outside.match("int" if code in "dixXo" else "float")
    marks = declassifying.result_marks(run, matches, Call(Arguments(site, [shown])))
    return declassifying.marked(run, result, marks) if marks else result


def format_call(run: Run, template: Value, given: Arguments) -> Value:
    """`template.format(...)`."""
    site = given.site
    whole = constant_of(template)
    try:
        fields = list(string.Formatter().parse(whole)) if isinstance(whole, str) else None
    except ValueError:
        fields = None
    if fields is None or any("{" in (field[2] or "") for field in fields):
        return _everything(run, [template, *given.values()], site)
    pieces, position = [], 0
    for literal, name, specification, conversion in fields:
        pieces.append(constant(literal))
        if name is None:
            continue
        first = re.split(r"[.\[]", name, maxsplit=1)[0]
        root: int | str = int(first) if first.isdecimal() and len(first) < 9 else first or position
        position += not first
        value = NOTHING
        for each in operands.select(run, Call(given), root):
            value = join(value, each)
        if given.more_keywords is not None and isinstance(root, str) and root not in given.keywords:
            value = _named_field(run, given.more_keywords, constant(root), site)
        for attribute, key in _FIELD_PART.findall(name[len(first) :]):
            if attribute:
                value = attributes.load_attribute(run, value, attribute, site)
            else:
                index = int(key) if key.isdecimal() and len(key) < 9 else key
                value = items.load_item(run, value, constant(index), site)
        how = conversion if conversion in _CONVERSIONS else ""
        pieces.append(
            formatted(run, value, site, how, constant(specification) if specification else None)
        )
    return with_labels(concatenate(run, pieces, site), template)


def _named_field(run: Run, fields: Value, name: Value, site: int) -> Value:
    def plainly(rest: Value) -> Value:
        return present(items.look_up(run, rest, name, site))

    own = special_methods.call(run, fields, "__getitem__", [name], site, plainly)
    return own or plainly(fields)
