"""`configparser`: a mapping of sections, each a mapping of options."""

from __future__ import annotations

from typing import TYPE_CHECKING

from flowlint.analysis.domain.values import (
    ANY,
    DICT,
    LENGTH,
    NONE,
    NOT_THERE,
    NOTHING,
    Value,
    constant,
    constant_of,
    derived,
    join,
    present,
    unknown,
)
from flowlint.analysis.interpreter import (
    heap,
    holdings,
    items,
)
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.library import copying
from flowlint.analysis.interpreter.run import Run

if TYPE_CHECKING:
    from flowlint.analysis.interpreter.library import Function, Method
from flowlint.analysis.interpreter.library import mappings

_PARSER = "configparser.ConfigParser"


def is_parser(value: Value) -> bool:
    return any(ref.kind == DICT and ref.what == _PARSER for ref in value.refs)


def _parser(run: Run, given: Arguments) -> Value:
    """Sections of options. Any of them may also have come from a file."""
    site = given.site
    unread = heap.opaque(run, holdings.deep_all(run, given.values()), site, ANY)
    return heap.new(run, DICT, _PARSER, site, {LENGTH: unknown(), ANY: unread})


def _add_section(run: Run, receiver: Value, given: Arguments) -> Value | None:
    name = given.get(0, "section")
    if name is None or not is_parser(receiver):
        return None
    items.put(run, receiver, name, mappings.empty(run, given.site), given.site)
    return NONE


def _set(run: Run, receiver: Value, given: Arguments) -> Value | None:
    section, option, value = (
        given.get(*each) for each in enumerate(("section", "option", "value"))
    )
    if section is None or option is None:
        return None
    if value is not None and (is_parser(receiver) or not given.keywords):
        holder = items.load_item(run, receiver, section, given.site)
        items.put(run, holder, _lower(option), value, given.site)
    if not is_parser(receiver):  # as in a cache
        items.put(run, receiver, section, option, given.site)
    return NONE if is_parser(receiver) else None


def _lower(option: Value) -> Value:
    name = constant_of(option)
    return constant(name.lower()) if isinstance(name, str) else option


def get_option(run: Run, receiver: Value, given: Arguments) -> Value | None:
    section, option = given.get(0, "section"), given.get(1, "option")
    if section is None or option is None or not is_parser(receiver):
        return None
    found = given.keywords.get("fallback", NOTHING)
    for name in (section, constant("DEFAULT")):
        holder = present(items.look_up(run, receiver, name, given.site))
        held = items.look_up(run, holder, option, given.site)
        if NOT_THERE in held.refs:
            held = join(held, items.look_up(run, holder, _lower(option), given.site))
        found = join(found, present(held))
    return derived(holdings.deep(run, found))


def _read_dict(run: Run, receiver: Value, given: Arguments) -> Value | None:
    source = given.get(0, "dictionary")
    if source is None or not is_parser(receiver):
        return None
    mappings.copy_into(run, receiver, copying.copied(run, source, given.site, 2), given.site)
    return NONE


def _read_text(run: Run, receiver: Value, given: Arguments) -> Value | None:
    if not is_parser(receiver):
        return None
    read = heap.opaque(run, holdings.deep_all(run, given.values()), given.site)
    items.put(run, receiver, unknown(), read, given.site)
    return NONE


FUNCTIONS: dict[str, Function] = {
    "configparser.ConfigParser": _parser,
    "configparser.RawConfigParser": _parser,
}
METHODS: dict[str, Method] = {
    "add_section": _add_section,
    "set": _set,
    "read_dict": _read_dict,
    **dict.fromkeys(("getint", "getfloat", "getboolean"), get_option),
    **dict.fromkeys(("read_string", "read_file"), _read_text),
}
