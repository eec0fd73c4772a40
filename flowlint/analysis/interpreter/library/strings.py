"""Methods of strings. A receiver of unknown class is taken for a string where that adds to
what is known, and otherwise left to the guess that is made for any call.
"""

from __future__ import annotations

import sys
from functools import partial
from typing import TYPE_CHECKING, Any

from flowlint.analysis import bounds
from flowlint.analysis.domain.values import (
    DICT,
    NOT_CONSTANT,
    NOTHING,
    SCALAR,
    SOME_POSITION,
    TEXTS,
    Checks,
    Elements,
    Value,
    constant,
    constant_of,
    derived,
    mix,
    present,
)
from flowlint.analysis.interpreter import (
    checks,
    declassifying,
    exceptions,
    folding,
    heap,
    holdings,
    iteration,
    text,
)
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.library import mappings
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.rules.clearing import SHOWN_CONSTANT, SHOWN_EMPTY

if TYPE_CHECKING:
    from flowlint.analysis.interpreter.library import Function, Method

_SAME_LETTERS = ("lower", "upper", "casefold", "strip", "lstrip", "rstrip", "title", "capitalize")
_OTHER_TEXT = ("swapcase", "removeprefix", "removesuffix", "encode", "decode", "hex")
_PADDING = ("center", "ljust", "rjust", "zfill", "expandtabs")
_TESTS = ("startswith", "endswith", *(name for name in dir(str) if name.startswith("is")))
_SPLITS = ("split", "rsplit", "splitlines", "partition", "rpartition")
_WORD_JOINERS = ("_", "-")  # as harmless as letters, so a test may leave them out
_SAFE_ENCODINGS = ("utf-8", "utf8", "ascii", "latin-1")


def _folded(name: str, run: Run, receiver: Value, given: Arguments) -> Value | None:
    def compute(whole: Any, *rest: Any) -> Any:
        is_wide = name in _PADDING and any(type(n) is int and n > bounds.TEXT_LENGTH for n in rest)
        is_long = name == "replace" and len(whole) * len(rest[1]) > 50 * bounds.TEXT_LENGTH
        is_codec = name in ("encode", "decode") and any(
            each not in _SAFE_ENCODINGS for each in rest
        )
        if is_wide or is_long or is_codec:
            raise folding.TooBig
        result = getattr(whole, name)(*rest)
        return tuple(result) if isinstance(result, list) else result

    if not given.is_fixed or given.keywords or not text.is_text(receiver):
        return None
    return folding.fold(run, compute, [receiver, *given.positional], given.site)


def _labels(run: Run, receiver: Value, given: Arguments) -> Value:
    return holdings.deep_all(run, [receiver, *given.values()])


def _is_scalar(value: Value) -> bool:
    return all(ref.kind <= SCALAR for ref in value.refs)


def _transform(name: str, run: Run, receiver: Value, given: Arguments) -> Value | None:
    folded = _folded(name, run, receiver, given)
    if folded is not None or (name not in _SAME_LETTERS and not _is_scalar(receiver)):
        return folded
    result = derived(_labels(run, receiver, given), TEXTS)
    result = checks.made_from(run, result, [receiver, *given.values()])
    if name in _SAME_LETTERS and not given.values():
        return checks.standing_for(result, receiver, checks.ALL_MARKS)
    return result


def _test(name: str, run: Run, receiver: Value, given: Arguments) -> Value:
    result = _folded(name, run, receiver, given) or derived(_labels(run, receiver, given))
    ending = given.get(0) if name == "endswith" else None
    if receiver.checks is not None and ending is not None and _is_domain(run, ending):
        # Such as a host name within a domain, which is as good as known.
        return checks.adding(result, Checks(receiver.checks.if_known, {}, {}, {}))
    return result


def _is_domain(run: Run, ending: Value) -> bool:
    """Without the dot, `evilexample.org` would pass for a part of `example.org`."""
    endings = iteration.listed_items(run, ending) if not text.is_text(ending) else None
    spelled = [ref.what for each in endings or [ending] for ref in each.refs if ref.key == "str"]
    return not ending.bits and all(each[:1] in "./@" for each in spelled)


def _split(name: str, run: Run, receiver: Value, given: Arguments) -> Value | None:
    kind = "tuple" if name.endswith("partition") else "list"
    folded = _folded(name, run, receiver, given)
    if folded is not None and (parts := constant_of(folded)) is not NOT_CONSTANT:
        return iteration.sequence(run, kind, [mix(constant(p), folded) for p in parts], given.site)
    labels = _labels(run, receiver, given)
    piece = derived(labels, TEXTS)
    if labels.bits and type(separator := constant_of(given.get(0, "sep") or NOTHING)) is str:
        first, later = (declassifying.as_a_piece(run, piece, separator, n) for n in (0, 1))
        first = piece if name[0] == "r" else first  # from the right, it runs to the last separator
        if first.bits != later.bits:
            return _pieces_apart(run, name, first, later, given.site)
    parts = iteration.collection(run, kind, Elements(piece, labels), given.site)
    if name != "split" or [*map(text.spelled, given.values())] != ["/"]:
        return parts
    # A path with no such step does not go up.
    return checks.standing_for(mix(parts, labels), receiver, run.rules.clearing.absent(".."), False)


def _pieces_apart(run: Run, method: str, first: Value, later: Value, site: int) -> Value:
    if method.endswith("partition"):
        return iteration.sequence(run, "tuple", [first, derived(later, TEXTS), later], site)
    parts = [iteration.of_list(run, [first]), Elements(later, later)]
    return iteration.concatenation(run, "list", parts, site)


def _absence(run: Run, receiver: Value, part: Value | None) -> checks.Earned:
    sought = NOT_CONSTANT if part is None else text.spelled(part)
    marks = run.rules.clearing.absent(sought) if isinstance(sought, str) else 0
    return checks.earning(receiver, marks)


def _search(name: str, run: Run, receiver: Value, given: Arguments) -> Value:
    folded = _folded(name, run, receiver, given)
    if folded is not None:
        return folded
    labels = _labels(run, receiver, given)
    if name.endswith("index"):
        exceptions.may_fail(run, "ValueError", labels, given.site)
    result = derived(labels, (SOME_POSITION,)) if name.endswith("find") else derived(labels)
    absent = _absence(run, receiver, given.get(0)) if len(given.positional) == 1 else {}
    return checks.adding(result, Checks({}, absent, {}, {}))


def _find(name: str, run: Run, receiver: Value, given: Arguments) -> Value | None:
    """A document or a database has a `find` too, whose result is an object."""
    sought = given.get(0)
    is_text = sought is not None and run.rules.clearing.absent(str(constant_of(sought)))
    return _search(name, run, receiver, given) if _is_scalar(receiver) or is_text else None


def _replace(run: Run, receiver: Value, given: Arguments) -> Value | None:
    folded = _folded("replace", run, receiver, given)
    if folded is not None or len(given.positional) < 2 or given.keywords:
        return folded
    old, new = (text.spelled(each) for each in given.positional[:2])
    if not _is_scalar(receiver) and not any(map(text.is_text, given.positional[:2])):
        return None
    whole = holdings.deep(run, receiver)
    if isinstance(old, str) and isinstance(new, str) and len(given.positional) == 2:
        # Taking out a longer text can leave its two ends side by side, spelling it again.
        is_gone = len(set(old)) == 1 or (bool(new) and not set(new) & set(old))
        if is_gone and (marks := run.rules.clearing.absent(old)):
            whole = declassifying.marked(run, whole, marks)
    inserted = declassifying.placed_anywhere(run, holdings.deep_all(run, given.positional))
    result = derived(mix(whole, inserted), TEXTS)
    if old in _WORD_JOINERS and isinstance(new, str) and (not new or new.isalnum()):
        return checks.standing_for(result, receiver, ~(SHOWN_CONSTANT | SHOWN_EMPTY))
    if isinstance(new, str):  # text is often tidied before it is tested
        return checks.standing_for(result, receiver, run.rules.clearing.tests)
    return result


def _make_table(run: Run, given: Arguments) -> Value | None:
    """`str.maketrans`, whose table here keeps characters as its keys."""
    parts = given.positional
    if len(parts) == 1:
        return parts[0] if all(ref.kind == DICT for ref in parts[0].refs) else None
    texts = [constant_of(each) for each in parts]
    if not 2 <= len(texts) <= 3 or not all(isinstance(each, str) for each in texts):
        return None
    table = dict(zip(texts[0], texts[1], strict=False)) | dict.fromkeys("".join(texts[2:]))
    pairs = [(constant(old), constant(new)) for old, new in table.items()]
    return mappings.build(run, [*pairs], given.site)


def _translate(run: Run, receiver: Value, given: Arguments) -> Value | None:
    table = given.get(0)
    if table is None or len(table.refs) != 1 or table.refs[0].kind != DICT:
        return _transform("translate", run, receiver, given)
    fields = heap.fields(run, table.refs[0]).items()
    keys = [field[0] for field, held in fields if type(field) is tuple and held is present(held)]
    marks = 0
    for key in keys:
        letter = chr(key) if type(key) is int and 0 <= key <= sys.maxunicode else key
        marks |= run.rules.clearing.absent(letter) if isinstance(letter, str) else 0
    whole = declassifying.marked(run, holdings.deep(run, receiver), marks)
    return derived(mix(whole, holdings.deep(run, table)), TEXTS)


def _join(run: Run, receiver: Value, given: Arguments) -> Value | None:
    if len(given.positional) != 1 or not (_is_scalar(receiver) or receiver.bits):
        return None
    found = iteration.elements(run, given.positional[0], given.site)
    if found.listed is not None and text.is_text(receiver):
        pieces = [piece for item in found.listed for piece in (receiver, holdings.deep(run, item))][
            1:
        ]
        return text.with_labels(text.concatenate(run, pieces, given.site), found.extent)
    labels = mix(holdings.deep_all(run, [receiver, found.each]), found.extent)
    return derived(declassifying.placed_anywhere(run, labels), TEXTS)


def _format(run: Run, receiver: Value, given: Arguments) -> Value | None:
    return text.format_call(run, receiver, given) if _is_scalar(receiver) else None


def _format_map(run: Run, receiver: Value, given: Arguments) -> Value | None:
    return _format(run, receiver, Arguments(given.site, [], more_keywords=given.get(0)))


FUNCTIONS: dict[str, Function] = {"str.maketrans": _make_table}
METHODS: dict[str, Method] = {
    **{name: partial(_transform, name) for name in (*_SAME_LETTERS, *_OTHER_TEXT, *_PADDING)},
    **{name: partial(_test, name) for name in _TESTS},
    **{name: partial(_split, name) for name in _SPLITS},
    **{name: partial(_search, name) for name in ("count", "index", "rindex")},
    **{name: partial(_find, name) for name in ("find", "rfind")},
    "replace": _replace,
    "translate": _translate,
    "join": _join,
    "format": _format,
    "format_map": _format_map,
}
