"""`[[models]]` tables: what libraries do."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeVar

from flowlint.policy.decoding import read_text
from flowlint.policy.document import Document, Node, listed
from flowlint.policy.errors import quoted
from flowlint.policy.model import Callback, CallModel, NameModel, Position, Selector, Transfer
from flowlint.policy.operands import parse_operand, parse_transfers, read_conditions
from flowlint.policy.selectors import parse_dotted_name, parse_selector

T = TypeVar("T")
Models = tuple[tuple[CallModel, ...], tuple[NameModel, ...]]

_CALL_KEYS = (
    "call",
    "flows",
    "stores",
    "calls",
    "returns",
    "decorates",
    "quotes",
    "raises",
    "when",
)
_NAME_KEYS = ("name", "same-as", "instance-of", "extends", "shared", "variables-of", "getter")
_CALLBACK_KEYS = ("function", "arguments", "star", "keywords", "result")


def load_models(path: Path | str) -> Models:
    """Load a file that holds only `[[models]]`. Its positions have line 0; its errors are exact."""
    document = Document(read_text(Path(path)), str(path), shipped=True)
    return read_models(listed(document.parse().fields(("models",), "in a models file"), "models"))


def read_models(tables: Iterable[Node]) -> Models:
    call_models, name_models = [], []
    for table in tables:
        fields = table.fields(_CALL_KEYS + _NAME_KEYS, "in [[models]]")
        if ("call" in fields) == ("name" in fields):
            raise table.error("[[models]] needs either `call` or `name`")
        own, other = (_CALL_KEYS, _NAME_KEYS) if "call" in fields else (_NAME_KEYS, _CALL_KEYS)
        for key, node in fields.items():
            if key in other:
                raise node.error(f"`{key}` goes with `{other[0]}`, and this model has `{own[0]}`")
        if "call" in fields:
            call_models.append(_call_model(table, fields))
        else:
            name_models.append(_name_model(table, fields))
    return tuple(call_models), tuple(name_models)


def _parsed(fields: dict[str, Node], key: str, parser: Callable[[str, Position], T]) -> T | None:
    return fields[key].parse(parser) if key in fields else None


def _call_model(table: Node, fields: dict[str, Node]) -> CallModel:
    return CallModel(
        patterns=tuple(map(_callee, fields["call"].some_items())),
        position=table.position,
        flows=_transfers(fields.get("flows")),
        stores=_transfers(fields.get("stores")),
        calls=tuple(map(_callback, listed(fields, "calls"))),
        returns=_parsed(fields, "returns", parse_dotted_name),
        decorates=_parsed(fields, "decorates", parse_operand),
        when=read_conditions(fields, "when"),
        quotes=tuple(node.parse(parse_operand) for node in listed(fields, "quotes")),
        raises=_parsed(fields, "raises", parse_dotted_name),
    )


def _callee(node: Node) -> str:
    selector = node.parse(parse_selector)
    if selector.kind not in ("name", "result") or selector.decorator:
        raise node.error(f"`call` takes only a function's name, such as {quoted(selector.pattern)}")
    return selector.pattern


def _transfers(node: Node | None) -> tuple[Transfer, ...] | None:
    if node is None:
        return None
    return tuple(transfer for item in node.items() for transfer in item.parse(parse_transfers))


def _callback(table: Node) -> Callback:
    fields = table.fields(_CALLBACK_KEYS, "in an entry of `calls`")
    if "function" not in fields:
        raise table.error("an entry of `calls` needs `function`, the operand that is called")
    return Callback(
        function=fields["function"].parse(parse_operand),
        arguments=tuple(node.parse(parse_operand) for node in listed(fields, "arguments")),
        star=_parsed(fields, "star", parse_operand),
        keywords=_parsed(fields, "keywords", parse_operand),
        result=_parsed(fields, "result", parse_operand),
    )


def _name_model(table: Node, fields: dict[str, Node]) -> NameModel:
    if len(fields) == 1:
        raise table.error(
            "a model with `name` needs `same-as`, `instance-of`, `extends`, `shared`, "
            "`variables-of` or `getter`"
        )
    allow_parameter = fields.keys() == {"name", "instance-of"}
    return NameModel(
        selectors=tuple(_named(node, allow_parameter) for node in fields["name"].some_items()),
        position=table.position,
        same_as=_parsed(fields, "same-as", parse_dotted_name),
        instance_of=_parsed(fields, "instance-of", parse_dotted_name),
        extends=tuple(node.parse(parse_dotted_name) for node in listed(fields, "extends")),
        is_shared="shared" in fields and fields["shared"].expect(bool),
        variables_of=tuple(node.expect(str) for node in listed(fields, "variables-of")),
        getter=_parsed(fields, "getter", parse_dotted_name),
    )


def _named(node: Node, allow_parameter: bool) -> Selector:
    selector = node.parse(parse_selector)
    if selector.kind == "name" or (selector.kind == "parameter" and allow_parameter):
        return selector
    raise node.error(
        "`name` takes a dotted name, or a parameter together with `instance-of` alone; "
        "for what a function returns, use `call` and `returns`"
    )
