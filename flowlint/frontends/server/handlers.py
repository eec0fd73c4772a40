"""Answers each message of the Language Server Protocol."""

from __future__ import annotations

import asyncio
from typing import Any

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from flowlint import __version__
from flowlint.frontends.server import actions, garbage, hovers
from flowlint.frontends.server.documents import POLICY_NAMES, Document, real, written_path
from flowlint.frontends.server.projects import Workspace
from flowlint.frontends.server.queries import Answer
from flowlint.source.naming import PYTHON_ENDINGS

_POLL_SECONDS = 1.0  # not every editor reports changes on disk
_HINT_REFRESH_SECONDS = 0.3
_LABEL_SECONDS = 3.0
_WATCHED = [f"**/*{ending}" for ending in PYTHON_ENDINGS] + [
    f"**/{name}" for name in (*POLICY_NAMES, ".gitignore")
]


class Server(LanguageServer):
    def __init__(self) -> None:
        # With incremental changes, pygls would count a form feed as the end of a line.
        super().__init__("flowlint", __version__, types.TextDocumentSyncKind.Full)
        self.projects = Workspace(self, self._refresh_hints_soon)
        self.was_shut_down = False
        self.has_shown_hints = False
        self._hint_refresh: asyncio.TimerHandle | None = None
        self._activity: int | None = None  # at the last poll

    def capability(self, path: str) -> Any:
        """What the editor announced under this dotted path, or None."""
        found: Any = self.client_capabilities
        for name in path.split("."):
            found = getattr(found, name, None)
        return found

    def keep_polling(self) -> None:
        if not self.was_shut_down:
            asyncio.get_running_loop().call_later(_POLL_SECONDS, self.keep_polling)
            self.projects.poll()
            activity = self.projects.activity()
            garbage.collect(is_idle=activity is not None and activity == self._activity)
            self._activity = activity

    def shutdown(self) -> None:
        """pygls would wait here for the thread that reads standard input, even after Ctrl-C."""
        self.thread_pool.shutdown(wait=False)

    def _refresh_hints_soon(self) -> None:
        if self._hint_refresh:
            self._hint_refresh.cancel()
        if self.has_shown_hints and self.capability("workspace.inlay_hint.refresh_support"):
            self._hint_refresh = asyncio.get_running_loop().call_later(
                _HINT_REFRESH_SECONDS, self.workspace_inlay_hint_refresh, None
            )


server = Server()


@server.feature(types.INITIALIZED)
def initialized(params: types.InitializedParams) -> None:
    if server.capability("workspace.did_change_watched_files.dynamic_registration"):
        method = types.WORKSPACE_DID_CHANGE_WATCHED_FILES
        watchers = [types.FileSystemWatcher(pattern) for pattern in _WATCHED]
        options = types.DidChangeWatchedFilesRegistrationOptions(watchers)
        registration = types.Registration("flowlint-files", method, options)
        server.client_register_capability(types.RegistrationParams([registration]))
    server.keep_polling()


@server.feature(types.SHUTDOWN)
def shutdown(params: None) -> None:
    server.was_shut_down = True


@server.feature(types.TEXT_DOCUMENT_DID_OPEN)
@server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
def edited(params: types.DidOpenTextDocumentParams | types.DidChangeTextDocumentParams) -> None:
    uri, version = params.text_document.uri, params.text_document.version
    if path := written_path(uri):
        held = server.workspace.get_text_document(uri)
        is_python = path.name.endswith(PYTHON_ENDINGS) or (
            held.language_id == "python" and path.suffix not in (".pyi", ".toml")
        )
        if is_python or path.name in POLICY_NAMES:
            server.projects.set_document(real(path), Document(uri, version, held.source, is_python))


@server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
def closed(params: types.DidCloseTextDocumentParams) -> None:
    if path := written_path(params.text_document.uri):
        server.projects.set_document(real(path), None)


@server.feature(types.TEXT_DOCUMENT_DID_SAVE)
def saved(params: types.DidSaveTextDocumentParams) -> None:
    _changed_on_disk([params.text_document.uri])


@server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
def files_changed(params: types.DidChangeWatchedFilesParams) -> None:
    _changed_on_disk([change.uri for change in params.changes])


@server.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
def folders_changed(params: types.DidChangeWorkspaceFoldersParams) -> None:
    server.projects.rescan()


@server.feature(types.TEXT_DOCUMENT_HOVER)
async def hover(params: types.HoverParams) -> types.Hover | None:
    uri = params.text_document.uri
    if not (answers := await _answers(uri, findings_will_do=True)):
        return None
    formats = server.capability("text_document.hover.content_format")
    markdown = types.MarkupKind.Markdown in (formats or ())
    return await asyncio.to_thread(hovers.hover, *answers, uri, params.position, markdown)


@server.feature(types.TEXT_DOCUMENT_INLAY_HINT)
async def inlay_hints(params: types.InlayHintParams) -> list[types.InlayHint] | None:
    server.has_shown_hints = True
    uri = params.text_document.uri
    answers = await _answers(uri, findings_will_do=False)
    return list(hovers.inlay_hints(answers[1], uri, params.range)) if answers else None


@server.feature(
    types.TEXT_DOCUMENT_CODE_ACTION,
    types.CodeActionOptions(code_action_kinds=[types.CodeActionKind.QuickFix]),
)
async def code_actions(params: types.CodeActionParams) -> list[types.CodeAction] | None:
    uri, only = params.text_document.uri, params.context.only
    if only and types.CodeActionKind.QuickFix not in only:
        return None
    if not (answers := await _answers(uri, findings_will_do=True)):
        return None
    findings, labels = answers
    return await asyncio.to_thread(
        lambda: [
            *actions.noqa_actions(findings, uri, params.range),
            *actions.label_actions(findings, labels, uri, params.range),
        ]
    )


def _changed_on_disk(uris: list[str]) -> None:
    server.projects.rescan()
    server.projects.changed(real(path) for path in map(written_path, uris) if path)


async def _answers(uri: str, *, findings_will_do: bool) -> tuple[Answer, Answer] | None:
    """The findings and the labels, or None if the file was edited while they were on their way.

    Labels take an analysis of their own. With `findings_will_do`, they are left out if it is slow.
    """
    project, path = server.projects.project_of(uri), written_path(uri)
    if project is None or path is None:
        return None
    documents, location = server.projects.documents, real(path)
    asked_about = documents[location]
    findings = await project.findings.answer()  # first, so that labels never delay diagnostics
    if documents.get(location) is not asked_about:
        return None
    patience = _LABEL_SECONDS if findings_will_do and findings.file_at(uri) else None
    try:
        labels = await asyncio.wait_for(project.labels.answer(), patience)
    except TimeoutError:
        labels = Answer({})
    return (findings, labels) if documents.get(location) is asked_about else None
