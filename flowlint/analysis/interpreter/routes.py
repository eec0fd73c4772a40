"""What the patterns of a handler's routes leave of the parameters that they capture.

A handler keeps the text of each route that is seen, so a parameter is as free as its freest route.
"""

from __future__ import annotations

import re
from functools import reduce
from operator import and_
from typing import Any

from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import CLASS, OUTSIDE, TRUE, Obj, Value, constant_of
from flowlint.analysis.interpreter import declassifying, heap, regexes, shared
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.interpreter.world import FunctionInfo
from flowlint.analysis.project.modules import short_name

FIELD = "[route]"
_UNKNOWN = ""
_MAPPINGS = ("path_params", "match_info")  # of a request in Starlette and aiohttp
_IN_BRACES = re.compile(r"\{(\w+):((?:[^{}]|\{[^{}]*\})+)\}")
_IN_ANGLES = re.compile(r"<(\w+):(\w+)>")
_ANY_CAPTURE = re.compile(r"(?:<(?:[^<>]*:)?|\{)([^\W\d]\w*)[>:}]")
_CONVERTERS = {"int": "int", "float": "float", "uuid": "uuid.UUID"}
_ONE_SEGMENT = ("str", "string")
_SEGMENT_CONVERTER = "werkzeug.routing.UnicodeConverter"  # stands for that of any framework
_TORNADO_HANDLER = "tornado.web.RequestHandler"
_TORNADO_METHODS = ("get", "post", "put", "patch", "delete", "head", "open")


def _cell(run: Run, unit: str) -> Obj:
    return shared.object_for(run, frozen.cell_reference(("decorated", unit)))


def note(run: Run, unit: str, entry: tuple[Any, ...]) -> None:
    """Of a handler: `(FIELD, route)`, or a parameter with its place and marks."""
    cell = _cell(run, unit)
    heap.write(run, cell, (entry,), TRUE)
    shared.log(run, cell, (entry,), TRUE)


def notes(run: Run, unit: str) -> list[tuple[Any, ...]]:
    return [field[0] for field in heap.fields(run, _cell(run, unit))]


def _known(run: Run, unit: str) -> list[str]:
    return [entry[1] for entry in notes(run, unit) if entry[0] == FIELD]


def _common(marks: list[int]) -> int:
    return reduce(and_, marks) if marks else 0


def note_registration(run: Run, unit: str, given: Arguments) -> str:
    """Gives the route. It may follow the name of a method."""
    texts = [each for each in map(constant_of, given.positional[:2]) if isinstance(each, str)]
    route = texts[-1] if texts else _UNKNOWN
    note(run, unit, (FIELD, route))
    return route


def note_pair(run: Run, pattern: Value, handler: Value) -> None:
    """Tornado's routes are pairs in a list, which may take any way to the application."""
    for ref in handler.refs:
        is_text = ref.kind == CLASS and all(each.kind <= OUTSIDE for each in pattern.refs)
        if is_text and _is_tornado_handler(run, ref.what):
            route = constant_of(pattern)
            for unit in filter(None, [_method(run, ref.what, each) for each in _TORNADO_METHODS]):
                note(run, unit, (FIELD, route if isinstance(route, str) else _UNKNOWN))


def note_call(run: Run, given: Arguments) -> None:
    """Whatever else a library is given such a pair for, as in `url(pattern, Handler)`."""
    pattern, handler = given.get(0, "pattern"), given.get(1, "handler")
    if pattern is not None and handler is not None:
        note_pair(run, pattern, handler)


def _method(run: Run, cls: str, name: str) -> str | None:
    """Its unit, which may be under a decorator."""
    facts = run.member(cls, name).facts
    return facts.unit or (f"{facts.owner}.{name}" if facts.kind == "def" else None)


def _is_tornado_handler(run: Run, cls: str) -> bool:
    return _TORNADO_HANDLER in run.cls(cls).matches.names


def marks_of_parameter(run: Run, method: FunctionInfo, name: str) -> int:
    """For a method of a Tornado handler."""
    if method.title not in _TORNADO_METHODS or name not in method.parameter_names:
        return 0
    family = run.ask(("family", method.owner)) if method.owner else ()
    heirs = [
        cls
        for cls in family
        if _is_tornado_handler(run, cls) and _method(run, cls, method.title) == method.id
    ]
    run.wanted.update(dict.fromkeys(map(short_name, heirs)))
    position = method.parameter_names.index(name)
    routes = _known(run, method.id) if heirs else []
    found = [marks for route in routes for marks in _of_group(run, route, name, position)]
    return _common(found)


def _of_group(run: Run, route: str, name: str, position: int) -> list[int]:
    """Empty if the route gives the parameter no value."""
    parsed = regexes.parse(route) if route != _UNKNOWN else None
    if parsed is None:
        return [0]
    number = parsed.state.groupdict.get(name) if parsed.state.groupdict else position + 1
    groups = [group for each, group in regexes.captured(parsed) if each == number]
    return [regexes.absent_once_decoded(run, group) for group in groups]


def marks_of_all_captures(run: Run, route: str) -> int:
    """For a view's `**kwargs`."""
    found = [marks_of_capture(run, route, name) for name in _ANY_CAPTURE.findall(route)]
    return _common(found)


def marks_of_capture(run: Run, route: str, name: str) -> int:
    """For `<name>`, `<int:name>`, `{name:int}`, `{name:[a-z]+}` and `(?P<name>[a-z]+)`."""
    forms = {each: converter for converter, each in _IN_ANGLES.findall(route)}
    form = (forms | dict(_IN_BRACES.findall(route))).get(name)
    if form in _ONE_SEGMENT or (form is None and _is_plainly_captured(route, name)):
        return declassifying.marks_of_conversion(run, _SEGMENT_CONVERTER)
    if form is None:
        return regexes.absent_from_group(run, route, name)
    if form in _CONVERTERS:
        return declassifying.marks_of_conversion(run, _CONVERTERS[form])
    is_another_converter = form.isidentifier()
    return 0 if is_another_converter else regexes.absent_once_decoded(run, regexes.parse(form))


def _is_plainly_captured(route: str, name: str) -> bool:
    return f"{{{name}}}" in route or f"<{name}>" in route.replace("(?P<", "")


def captured_item(run: Run, mapping: Value, key: str, labels: Value) -> Value:
    """What is left of the labels that an item has from a handler's `request.path_params`."""
    token = mapping.token
    if type(token) is not tuple or len(token) < 2 or token[1] not in _MAPPINGS:
        return labels
    found = [marks_of_capture(run, route, key) for route in _known(run, run.frame.unit)]
    marks = _common(found)
    if token[1] == "match_info":  # aiohttp decodes `%2F` after it has matched the route
        marks &= ~declassifying.marks_of_conversion(run, _SEGMENT_CONVERTER)
    return declassifying.marked(run, labels, marks) if marks else labels
