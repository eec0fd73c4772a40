"""What the public API returns.

Paths are absolute. Lines and columns count from 1, in characters, and an end column is the one
after the last character.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, kw_only=True)
class Location:
    path: Path
    line: int
    column: int
    end_line: int
    end_column: int


@dataclass(frozen=True, kw_only=True)
class Step(Location):
    """One stop on the way from one port to another."""

    note: str
    variable: str | None = None  # set where the step is an assignment
    guessed: bool = False  # set where the step relies on a call with no code and no model


@dataclass(frozen=True, kw_only=True)
class Finding(Location):
    """One thing that is wrong in the code or in the policy."""

    code: str
    message: str  # one line, without the code
    interface: str | None = None
    source: str | None = None  # the port that the information came from
    target: str | None = None  # the port that it reached
    cwe: int | None = None
    trace: tuple[Step, ...] = ()  # the last step is the write to `target`
    reason: str | None = None  # the interface's `reason`
    help: str | None = None  # what the user can do
    fingerprint: str = ""  # stays the same when lines move; equal for look-alike findings


@dataclass(frozen=True, kw_only=True)
class PortFlow(Location):
    """One statement that hands information from one port to another, allowed or not."""

    source: str
    target: str
    implicit: bool  # through control flow alone
    breaks: str | None  # the interface whose rule it breaks; None for an allowed flow
    trace: tuple[Step, ...]


@dataclass(frozen=True, kw_only=True)
class VariableLabel(Location):
    """A module variable, at its first assignment, and its label."""

    name: str  # dotted
    label: tuple[str, ...]  # sorted, without ports strictly below another; empty for `bottom`
    statement_lines: tuple[int, int]  # first and last; of a compound statement, its header
    recorded: tuple[str, ...] | None = None  # its `# flow-label:`, if it has one
    above_recorded: tuple[str, ...] = ()  # the ports of `label` that `recorded` does not cover

    @property
    def text(self) -> str:
        """The label as users write it: `card | email`, or `bottom`."""
        return label_text(self.label)


def label_text(ports: Iterable[str]) -> str:
    return " | ".join(ports) or "bottom"
