"""Decides which `# flow-label:` comments to add, change or take out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flowlint import Policy, VariableLabel
from flowlint.api.labels import PortOrder
from flowlint.frontends.annotate.edits import BLANKS, Edit, appended_comment
from flowlint.frontends.annotate.placement import commentable_lines
from flowlint.report.model import label_text
from flowlint.source.comments import PortComment, read_comments
from flowlint.source.decoding import split_lines


class Recorder:
    """The edits for one file. `text` is decoded, and `variables` are all of that file's.

    A comment holds for every variable whose first assignment includes its line, so it records the
    join of their labels.
    """

    def __init__(self, text: str, variables: Sequence[VariableLabel], policy: Policy) -> None:
        self._text = text
        self._lines = split_lines(text)
        self._comments = read_comments(text).labels
        self._ports = policy.ports.keys()
        self._order = PortOrder(policy)
        self._variables = variables
        self._on_line: dict[int, list[VariableLabel]] = {}
        for variable in variables:
            for line in _lines_of(variable):
                self._on_line.setdefault(line, []).append(variable)

    def edits(self, *, may_raise: bool, may_lower: bool) -> tuple[list[Edit], list[VariableLabel]]:
        """All the edits, and the labelled variables that have no room for a comment."""
        edits, homeless = set(), []
        for variable in self._variables:
            edit = self.edit_for(variable, may_raise=may_raise, may_lower=may_lower)
            if edit:
                edits.add(edit)
            elif variable.label and variable.recorded is None:
                homeless.append(variable)
        return sorted(edits), homeless

    def edit_for(self, variable: VariableLabel, *, may_raise: bool, may_lower: bool) -> Edit | None:
        """With `may_lower` off, as when some code was not checked, no recorded port is dropped."""
        if variable.recorded is None:
            return self._addition(variable) if variable.label else None
        comment = next(c for c in self._comments if c.line in _lines_of(variable))
        label = self._label_on(comment.line, () if may_lower else comment.ports)
        if set(label) == set(comment.ports):
            return None
        if not may_raise and not self._is_lowering(comment, label):
            return None
        return Edit(comment.line, comment.column - 1, comment.end_column - 1, _comment(label))

    def _addition(self, variable: VariableLabel) -> Edit | None:
        for line in reversed(_lines_of(variable)):
            # A second comment on another variable's statement would raise that one's ceiling.
            unclaimed = all(other.recorded is None for other in self._on_line[line])
            if unclaimed and line in commentable_lines(self._text):
                return appended_comment(self._lines, line, _comment(self._label_on(line)))
        return None

    def _label_on(self, line: int, kept: Sequence[str] = ()) -> tuple[str, ...]:
        ports = {port for variable in self._on_line[line] for port in variable.label}
        return self._order.reduce(ports.union(kept))

    def _is_lowering(self, comment: PortComment, label: Sequence[str]) -> bool:
        """An unknown port may be a misspelling, or belong to a preset that this run lacks."""
        known = all(port in self._ports for port in comment.ports)
        return known and all(self._order.covers(comment.ports, port) for port in label)


def removals(text: str) -> Iterator[Edit]:
    """Takes out each recorded label. A remark or another comment after it stays."""
    lines = split_lines(text)
    by_line: dict[int, list[PortComment]] = {}
    for comment in read_comments(text).labels:
        by_line.setdefault(comment.line, []).append(comment)
    for number, comments in by_line.items():
        old = new = lines[number - 1]
        for comment in reversed(comments):
            new = _without(new, comment)
        start = min(comments[0].column - 1, len(new.rstrip(BLANKS)))
        yield Edit(number, start, len(old), new[start:]) if new.strip() else Edit(number, 0, None)


def _without(line: str, comment: PortComment) -> str:
    before, after = line[: comment.column - 1], line[comment.end_column - 1 :]
    rest = after.lstrip(BLANKS + ",.;")
    if not rest.strip():
        return before.rstrip(BLANKS) + after[len(after.rstrip(BLANKS)) :]
    return before + (rest if rest.startswith("#") else f"# {rest}")


def _lines_of(variable: VariableLabel) -> range:
    first, last = variable.statement_lines
    return range(first, last + 1)


def _comment(label: Sequence[str]) -> str:
    return f"# flow-label: {label_text(label)}"
