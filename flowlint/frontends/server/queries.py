"""Asks a project for its findings or its labels. All of this runs off the event loop."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from flowlint import Finding, Policy, PolicyError, VariableLabel, load_policy
from flowlint.api.editing import EditedProject
from flowlint.api.ownership import owned_by
from flowlint.frontends.server.documents import POLICY_NAMES, Documents, real
from flowlint.frontends.server.positions import FileText, Measure
from flowlint.policy.decoding import read_text
from flowlint.policy.loading import parse_policy
from flowlint.source.decoding import split_lines


@dataclass
class Answer:
    """What was true of a project for one state of the editor. Paths are as findings give them."""

    documents: Documents
    policy: Policy | None = None
    policy_error: PolicyError | None = None
    findings: list[Finding] = field(default_factory=list)
    variables: list[VariableLabel] = field(default_factory=list)
    is_complete: bool = True  # no code went unchecked
    is_draft: bool = False  # the same query, made again, gives the final answer
    files: dict[Path, FileText] = field(default_factory=dict)  # all that the above point into

    def file_at(self, uri: str) -> tuple[Path, FileText] | None:
        return next(((path, file) for path, file in self.files.items() if file.uri == uri), None)


def is_policy(home: Path) -> bool:
    return home.name in POLICY_NAMES


class Analyst:
    """`home` is the policy file, or the project's root if it has none."""

    def __init__(self, home: Path, measure: Measure, is_superseded: Callable[[], bool]) -> None:
        self._home = home
        self._measure = measure
        self._is_superseded = is_superseded
        self._project: EditedProject | None = None
        self._policy_text: str | None = None
        self._policy_error: PolicyError | None = None

    def findings(self, documents: Documents) -> Answer:
        answer = self._begin(documents)
        if self._project:
            owns = owned_by(self._project.policy)
            answer.findings = [f for f in self._project.check() if owns(f.path)]
            answer.is_draft = self._project.has_given_a_draft
        paths = {place.path for f in answer.findings for place in (f, *f.trace)}
        self._add_files(answer, paths | ({self._home} if answer.policy_error else set()))
        return answer

    def prepare(self) -> None:
        if self._project:
            self._project.prepare()

    def labels(self, documents: Documents) -> Answer:
        answer = self._begin(documents)
        if self._project:
            answer.variables = self._project.labels()
            answer.is_complete = not self._project.unchecked()
        exceeded = {variable.path for variable in answer.variables if variable.above_recorded}
        self._add_files(answer, [*exceeded, *self._open_files(documents)])
        return answer

    def _open_files(self, documents: Documents) -> list[Path]:
        project = self._project
        return [project.listed_as(path) for path in documents] if project else []

    def _begin(self, documents: Documents) -> Answer:
        self._reload_policy(documents)
        if self._project is None:
            return Answer(documents, None, self._policy_error)
        policy = self._project.policy
        self._project.set_texts(
            {
                path: document.text
                for path, document in documents.items()
                if (document.is_python and may_include(policy, path)) or path == real(self._home)
            }
        )
        return Answer(documents, policy, self._policy_error)

    def _reload_policy(self, documents: Documents) -> None:
        """While the policy is broken, its last good version stays in force."""
        if not is_policy(self._home):
            if self._project is None:
                self._adopt(load_policy(self._home))
            return
        previous, self._policy_text = self._policy_text, None
        try:
            document = documents.get(real(self._home))
            self._policy_text = document.text if document else read_text(self._home)
            if self._policy_text != previous:
                self._policy_error = None
                self._adopt(parse_policy(self._policy_text, self._home))
        except PolicyError as error:
            self._policy_error = error
            if self._project is None:
                self._adopt_saved_policy()

    def _adopt_saved_policy(self) -> None:
        try:
            self._adopt(load_policy(config=self._home))
        except PolicyError:
            self._project = None

    def _adopt(self, policy: Policy) -> None:
        if self._project is None or self._project.policy.digest != policy.digest:
            self._project = EditedProject(policy, self._is_superseded)

    def _add_files(self, answer: Answer, paths: Iterable[Path]) -> None:
        stand_ins = self._project.stand_ins() if self._project else {}
        for path in paths:
            location = real(path)
            if document := answer.documents.get(location):
                answer.files[path] = FileText(
                    document.uri,
                    split_lines(document.text.removeprefix("\ufeff")),
                    self._measure,
                    analysed=stand_ins.get(location),
                    has_mark=document.text.startswith("\ufeff"),
                )
            elif path == self._home:
                lines = split_lines(self._policy_text or "")
                answer.files[path] = FileText(path.as_uri(), lines, self._measure)
            elif self._project:
                lines = self._project.source_lines(path)
                answer.files[path] = FileText(path.as_uri(), lines, self._measure)


def may_include(policy: Policy, path: Path) -> bool:
    """Whether a real path lies under the project's root or one of its import roots."""
    return any(real(policy.root / root) in path.parents for root in (".", *(policy.roots or ())))
