"""A policy's interfaces, for the commands that take their names."""

from __future__ import annotations

from typing import Any, NamedTuple

from flowlint.policy.decoding import parse_toml, read_text
from flowlint.policy.errors import PolicyError, quoted, suggestion
from flowlint.policy.model import InterfaceDeclaration, Policy


class WrittenTables(NamedTuple):
    """How the user's file is written, which text that is to be pasted into it must match."""

    prefix: str  # of a table's header
    keys: dict[str, list[str]]  # of each interface


def declaration_of(policy: Policy, name: str) -> InterfaceDeclaration:
    if name in policy.interfaces:
        return policy.interfaces[name]
    cause = f"unknown interface {quoted(name)}{suggestion(name, policy.interfaces)}"
    if policy.path is None:
        cause = f"no policy file was found; {cause}"
    raise PolicyError(str(policy.path or ""), 0, cause)


def written_tables(policy: Policy) -> WrittenTables:
    if policy.path is None:
        return WrittenTables("", {})
    table: dict[str, Any] = parse_toml(read_text(policy.path), str(policy.path))
    nested = table.get("tool", {}).get("flowlint")
    interfaces = (table if nested is None else nested).get("interfaces", {})
    return WrittenTables(
        "" if nested is None else "tool.flowlint.",
        {name: [key.replace("_", "-") for key in keys] for name, keys in interfaces.items()},
    )
