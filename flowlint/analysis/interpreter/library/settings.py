"""`configparser`: a mapping of sections, each a mapping of options."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from flowlint.analysis.domain.values import (
    ANY,
    DICT,
    LENGTH,
    NONE,
    NOT_THERE,
    NOTHING,
    TEXT,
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
_REFERENCE = re.compile(r"%\((\w+)\)s|\$\{(?:([^:}]+):)?(\w+)\}")
_REFERENCE_DEPTH = 3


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
    found = _option(run, receiver, section, option, given.site, _REFERENCE_DEPTH)
    return derived(holdings.deep(run, join(given.keywords.get("fallback", NOTHING), found)))


def _option(run: Run, parser: Value, section: Value, option: Value, site: int, depth: int) -> Value:
    """Its value, and those of the options that it refers to."""
    found = NOTHING
    for name in (section, constant("DEFAULT")):
        holder = present(items.look_up(run, parser, name, site))
        held = items.look_up(run, holder, option, site)
        if NOT_THERE in held.refs:
            held = join(held, items.look_up(run, holder, _lower(option), site))
        found = join(found, present(held))
    texts = [ref.what for ref in found.refs if depth and (ref.key == "str" or ref.kind == TEXT)]
    for plain, other, extended in _REFERENCE.findall(" ".join(texts)):
        where, named = constant(other) if other else section, constant(plain or extended)
        found = join(found, _option(run, parser, where, named, site, depth - 1))
    return found


def _read_dict(run: Run, receiver: Value, given: Arguments) -> Value | None:
    source = given.get(0, "dictionary")
    if source is None or not is_parser(receiver):
        return None
    mappings.copy_into(run, receiver, copying.copied(run, source, given.site, 2), given.site)
    return NONE


def _sections_in(text: Value) -> dict[str, dict[str, str]]:
    """Those of a constant text in which some option refers to another."""
    spelled = constant_of(text)
    if type(spelled) is not str or not _REFERENCE.search(spelled):
        return {}
    import configparser

    parser = configparser.RawConfigParser(strict=False)
    try:
        parser.read_string(spelled)
    except configparser.Error:
        return {}
    return {name: dict(section) for name, section in parser.items()}


def _read_text(run: Run, receiver: Value, given: Arguments) -> Value | None:
    if not is_parser(receiver):
        return None
    for name, options in _sections_in(given.get(0) or NOTHING).items():
        if not any(ref.kind == DICT for ref in items.stored_item(run, receiver, name).refs):
            items.put(
                run, receiver, constant(name), mappings.empty(run, given.site, tag=name), given.site
            )
        holder = items.stored_item(run, receiver, name)
        for option, text in options.items():
            items.put(run, holder, constant(option), constant(text), given.site)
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
