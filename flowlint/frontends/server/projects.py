"""The projects in the editor: which there are, and when each must be checked again."""

from __future__ import annotations

import asyncio
import os
import traceback
from collections.abc import Callable, Iterable
from pathlib import Path

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from flowlint.frontends.server.diagnostics import diagnostics_by_uri
from flowlint.frontends.server.documents import (
    POLICY_NAMES,
    Document,
    Documents,
    real,
    written_path,
)
from flowlint.frontends.server.lanes import Lane
from flowlint.frontends.server.progress import shown_if_slow
from flowlint.frontends.server.queries import Analyst, Answer, is_policy, may_include
from flowlint.policy.loading import find_policy, project_root

_FileState = tuple[int, int, int] | None

_INSTALLED_CODE = frozenset({"site-packages", "dist-packages"})


class OpenProject:
    def __init__(self, home: Path, workspace: Workspace) -> None:
        measure = workspace.client.workspace.position_codec.client_num_units
        self.home = home
        self.root = home.parent if is_policy(home) else home
        self.analyst = Analyst(home, measure, lambda: self.findings.is_superseded())
        self.findings: Lane = Lane(self.analyst.findings, workspace.documents)
        self.labels = Lane(Analyst(home, measure, lambda: False).labels, workspace.documents)
        self.diagnostics: dict[str, list[types.Diagnostic]] = {}
        self.diagnosed: Documents = {}  # the versions that those are about
        self.checking: asyncio.Task[None] | None = None
        self.complaint = ""  # the last one shown, so that it is not shown on every key

    def depends_on(self, path: Path) -> bool:
        policy = self.findings.last.policy
        return policy is None or may_include(policy, path) or path == real(self.home)


class Workspace:
    """A project is open while it has an open file, or while its policy governs an open folder."""

    def __init__(self, client: LanguageServer, on_labels_changed: Callable[[], None]) -> None:
        self.client = client
        self.documents: dict[Path, Document] = {}
        self._on_labels_changed = on_labels_changed
        self._projects: dict[Path, OpenProject] = {}  # by home
        self._homes: dict[Path, Path] = {}  # of the open files
        self._published: dict[str, tuple[int | None, list[types.Diagnostic]]] = {}
        self._policy_states: dict[Path, _FileState] = {}
        self._polled: dict[Path, _FileState] = {}

    def project_of(self, uri: str) -> OpenProject | None:
        path = written_path(uri)
        home = path and self._homes.get(real(path))
        return self._projects.get(home) if home else None

    def set_document(self, path: Path, document: Document | None) -> None:
        was_open = path in self.documents
        if document is None:
            self.documents.pop(path, None)
        else:
            self.documents[path] = document
        if was_open != (document is not None):
            self.rescan()
        self.changed([path], typed_in=document is not None and document.is_python)

    def changed(self, paths: Iterable[Path], *, typed_in: bool = False) -> None:
        paths = list(paths)
        for home, project in self._projects.items():
            if any(project.depends_on(p) or self._homes.get(p) == home for p in paths):
                self._check(project)
        # The editor asks again by itself for the file that is typed in, but not for others.
        if not typed_in or sum(document.is_python for document in self.documents.values()) > 1:
            self._on_labels_changed()

    def poll(self) -> None:
        """Notices a policy that has appeared, changed or gone on disk. It opens no file."""
        starts = [*self._folders(), *(path.parent for path in self.documents)]
        folders = {folder for start in starts for folder in (start, *start.parents)}
        candidates = {folder / name for folder in folders for name in POLICY_NAMES}
        states = {path: _state_of(path) for path in candidates | self._policy_states.keys()}
        if states != self._polled:
            self._polled = states
            self.rescan()

    def activity(self) -> int | None:
        """A number that stays the same while nothing is checked, or None while something is."""
        lanes = [lane for each in self._projects.values() for lane in (each.findings, each.labels)]
        return None if any(lane.is_busy for lane in lanes) else sum(lane.runs for lane in lanes)

    def rescan(self) -> None:
        """Opens and closes projects, and checks those whose policy changed on disk."""
        folders = self._folders()
        homes = {path: _home_of(document, folders) for path, document in self.documents.items()}
        self._homes = {path: home for path, home in homes.items() if home}
        wanted = {*self._homes.values(), *filter(None, map(find_policy, folders))}
        regrouped = wanted != self._projects.keys()
        self._projects = {h: self._projects.get(h) or OpenProject(h, self) for h in sorted(wanted)}
        states = {home: _state_of(home) for home in wanted if is_policy(home)}
        edited = [home for home in states if states[home] != self._policy_states.get(home)]
        self._policy_states = states
        if regrouped:
            self._publish()
            for project in self._projects.values():
                self._check(project)
            self._on_labels_changed()
        elif edited:
            self.changed(map(real, edited))

    def _folders(self) -> list[Path]:
        workspace = self.client.workspace
        uris = list(workspace.folders) or [workspace.root_uri or ""]
        return [real(path) for path in map(written_path, uris) if path]

    def _check(self, project: OpenProject) -> None:
        project.findings.invalidate()
        project.labels.invalidate()
        project.checking = project.checking or asyncio.create_task(self._keep_up(project))

    async def _keep_up(self, project: OpenProject) -> None:
        try:
            while self._projects.get(project.home) is project:
                with shown_if_slow(self.client, f"checking {project.root.name}"):
                    answer = await project.findings.answer()
                project.diagnostics = diagnostics_by_uri(answer, project.home)
                project.diagnosed = answer.documents
                self._publish()
                self._complain(project, _unseen_policy_error(project.home, answer))
                if answer.is_draft:
                    project.findings.invalidate()
                elif project.findings.is_current:
                    project.findings.meanwhile(project.analyst.prepare)
                    break
        except Exception as error:
            traceback.print_exc()
            self._complain(project, f"internal error, so findings may be out of date: {error!r}")
        finally:
            project.checking = None

    def _publish(self) -> None:
        """Sends what differs, and answers each new version of a file even if nothing does."""
        merged: dict[str, list[types.Diagnostic]] = {uri: [] for uri in self._published}
        for project in self._projects.values():
            for uri, diagnostics in project.diagnostics.items():
                shown = merged.setdefault(uri, [])
                shown += [diagnostic for diagnostic in diagnostics if diagnostic not in shown]
        versions: dict[str, int] = {}
        for path, document in self.documents.items():
            owner = self._projects.get(self._homes.get(path, path))
            if owner and owner.diagnosed.get(path) is not document:
                merged.pop(document.uri, None)  # out of date; the next answer is on its way
            elif owner:
                versions[document.uri] = document.version
                merged.setdefault(document.uri, [])
        for uri, diagnostics in merged.items():
            state = versions.get(uri), diagnostics
            if state != self._published.get(uri, (None, [])):
                self._published[uri] = state
                self.client.text_document_publish_diagnostics(
                    types.PublishDiagnosticsParams(uri, diagnostics, versions.get(uri))
                )

    def _complain(self, project: OpenProject, complaint: str) -> None:
        if complaint and complaint != project.complaint:
            message = types.ShowMessageParams(types.MessageType.Error, f"flowlint: {complaint}")
            self.client.window_show_message(message)
        project.complaint = complaint


def _unseen_policy_error(home: Path, answer: Answer) -> str:
    """Some editors show no diagnostics of a file that is not open."""
    unseen = answer.policy_error and real(home) not in answer.documents
    return str(answer.policy_error) if unseen else ""


def _home_of(document: Document, folders: list[Path]) -> Path | None:
    path = written_path(document.uri)
    if path is None:
        return None
    if not document.is_python:
        location = real(path.parent) / path.name
        is_one = path.name == POLICY_NAMES[0] or find_policy(path) == location
        return location if is_one else None
    if policy_path := find_policy(path):
        return policy_path
    # Going to a definition in a library must not start an analysis of that library.
    is_elsewhere = folders and not any(folder in real(path).parents for folder in folders)
    if is_elsewhere or not _INSTALLED_CODE.isdisjoint(path.parts):
        return None
    return project_root(path)


def _state_of(path: Path) -> _FileState:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns
