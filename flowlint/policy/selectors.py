"""The selector language: `pkg.name`, `pkg.func()`, `pkg.func(0, sql)`, `pkg.table["key"]`."""

from __future__ import annotations

import re
from functools import lru_cache

from flowlint.policy.errors import PolicyError, quoted
from flowlint.policy.model import Position, Selector

_BUILTINS = "builtins."
_SHAPE = re.compile(r"(@\s*|raise\s+)?([^\s(\[]*)\s*(.*)", re.DOTALL)
_ASCII_PATTERN = re.compile(r"(?:\?[\w*]*|[\w*]+)(?:\.[\w*]+)*+", re.ASCII)
_INDEX = re.compile(r"-?[0-9]{1,9}")
_FORMS = 'write `pkg.name`, `pkg.func()`, `pkg.func(argument)` or `pkg.table["key"]`'


class _Malformed(Exception):
    """Says what is wrong with a part of a selector."""


def parse_selector(text: str, position: Position) -> Selector:
    """Parse a selector, or raise a `PolicyError` at `position`."""
    try:
        return _selector(text.strip(), position)
    except _Malformed as problem:
        cause = f"bad selector {quoted(text)}: {problem}"
        raise PolicyError(position.path, position.line, cause) from None


def parse_pattern(text: str, position: Position) -> str:
    """Parse a dotted name that may hold `*` and start with `?`."""
    try:
        return _pattern(text.strip())
    except _Malformed as problem:
        cause = f"bad name {quoted(text)}: {problem}"
        raise PolicyError(position.path, position.line, cause) from None


def parse_dotted_name(text: str, position: Position) -> str:
    """Parse the name of exactly one module, class or function."""
    name = parse_pattern(text, position)
    if "*" in name or "?" in name:
        cause = f"{quoted(text)} must name one thing, so it cannot hold `*` or `?`"
        raise PolicyError(position.path, position.line, cause)
    return name


def as_python_reads(name: str) -> str:
    """An identifier in the normal form that Python's parser gives it."""
    if name.isascii():
        return name
    from unicodedata import normalize

    return normalize("NFKC", name)


def _selector(text: str, position: Position) -> Selector:
    shape = _SHAPE.match(text)
    assert shape is not None
    prefix, name, rest = shape.groups("")
    pattern = _pattern(name)
    decorator = prefix[:1] == "@"
    if prefix and not decorator:
        if rest:
            raise _Malformed("`raise` takes only the name of an exception class")
        return Selector(text, "raise", pattern, position)
    if rest[:1] == "(":
        arguments = _arguments(_inside(rest, ")"))
        if arguments:
            return Selector(text, "parameter", pattern, position, decorator, arguments)
        return Selector(text, "result", pattern, position, decorator)
    if decorator:
        raise _Malformed(f"write `@{name}(*)` for the parameters or `@{name}()` for the result")
    if text == "raise":
        raise _Malformed("name the exception class, or write `raise *` for any")
    if not rest:
        return Selector(text, "name", pattern, position)
    if rest[0] == "[":
        return Selector(text, "item", pattern, position, key=_key(_inside(rest, "]")))
    raise _Malformed(f"unexpected {quoted(rest)} after the name; {_FORMS}")


def _inside(bracketed: str, closer: str) -> str:
    if bracketed[-1] == closer:
        return bracketed[1:-1].strip()
    if closer in bracketed:
        raise _Malformed(f"nothing may follow `{closer}`; give each selector a string of its own")
    raise _Malformed(f"`{closer}` is missing")


def _pattern(name: str) -> str:
    if not _ASCII_PATTERN.fullmatch(name):
        name = as_python_reads(name)
        _check_segments(name)
    if name.startswith(_BUILTINS):
        name = name.removeprefix(_BUILTINS)
        if name[0] == "*":
            raise _Malformed("built-ins have no prefix, so this would match every name; list them")
    return name


def _check_segments(name: str) -> None:
    if not name:
        raise _Malformed(f"the name is missing; {_FORMS}")
    for character in name.removeprefix("?"):
        if character == "?":
            raise _Malformed("`?` may only come first")
        if character not in ".*" and not f"_{character}".isidentifier():
            raise _Malformed(f"a dotted Python name cannot hold {quoted(character)}")
    if "" in name.split("."):
        raise _Malformed("a dot must stand between two names")


@lru_cache(maxsize=1024)
def _arguments(text: str) -> tuple[int | str, ...]:
    if not text:
        return ()
    written = re.split("[,|]", text.removesuffix(","))
    return tuple(dict.fromkeys(_argument(argument.strip()) for argument in written))


def _argument(text: str) -> int | str:
    if _INDEX.fullmatch(text) and text[0] != "-":
        return int(text)
    if text == "*args" or text.startswith("**"):  # as wildcards, these would miss most arguments
        raise _Malformed("write `*` for every argument, or the parameter's name without stars")
    if text.startswith(("'", '"')):
        raise _Malformed('arguments take no quotes; `table["key"]` also covers `table.get("key")`')
    name = as_python_reads(text)
    if name.replace("*", "_").isidentifier():
        return name
    found = quoted(text) if text else "nothing"
    raise _Malformed(f"expected a parameter's name, a position from 0, or `*`, but found {found}")


def _key(text: str) -> str | int:
    if _INDEX.fullmatch(text):
        return int(text)
    if len(text) >= 2 and text[0] == text[-1] in "'\"" and text[0] not in text[1:-1]:
        return text[1:-1]
    raise _Malformed("an item takes one key, in quotes or as a whole number")
