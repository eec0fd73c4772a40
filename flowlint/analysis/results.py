"""What the analysis hands to the rest of flowlint.

Paths are relative to the project root. Lines and columns count from 1, in characters, and an end
column is the one after the last character.
"""

from __future__ import annotations

from typing import NamedTuple

from flowlint.policy.model import Position, Rule


class Span(NamedTuple):
    path: str
    line: int
    column: int
    end_line: int
    end_column: int


class TraceStep(NamedTuple):
    span: Span
    note: str  # such as "card enters here" or "passed to audit()"
    variable: str | None = None  # set where the step is an assignment
    guessed: bool = False  # set where the step relies on a call with no code and no model


class Flow(NamedTuple):
    """One statement that hands information from one port to another."""

    source: str
    target: str
    implicit: bool  # through control flow alone
    rule: Rule | None  # the rule that it breaks; None for an allowed flow
    span: Span
    statement_lines: tuple[int, int]  # first and last; of a compound statement, its header
    scope: str  # the dotted name of the enclosing function, or of the module
    trace: tuple[TraceStep, ...]  # from where `source` enters to the write to `target`


class Assignment(NamedTuple):
    """A statement that puts one port's information into a module variable."""

    port: str
    span: Span
    statement_lines: tuple[int, int]
    trace: tuple[TraceStep, ...]


class Variable(NamedTuple):
    """A module variable, at its first assignment. Imports, functions and classes are left out."""

    name: str  # dotted
    span: Span
    statement_lines: tuple[int, int]
    ports: frozenset[str]  # all that it derives from, and itself if it is a port
    assignments: tuple[Assignment, ...]


class Unbound(NamedTuple):
    """A port, selector, mark or declassifier that checks nothing."""

    where: Position | Span
    message: str


class Unchecked(NamedTuple):
    """Code that the analysis could not finish."""

    span: Span
    message: str


class Analysis(NamedTuple):
    """All sorted, so equal inputs give equal results."""

    flows: tuple[Flow, ...]
    variables: tuple[Variable, ...]
    unbound: tuple[Unbound, ...]
    unchecked: tuple[Unchecked, ...]
    was_sparing: bool = False  # the project was past the bound on effort
    is_draft: bool = False  # asking again about the same files gives the final one


class Superseded(Exception):
    """The files were edited again while a draft was being confirmed."""
