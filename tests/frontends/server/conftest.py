import sys

import pytest
import pytest_asyncio
from lsprotocol import types
from pytest_lsp import ClientServerConfig, LanguageClient
from pytest_lsp.client import DEFAULT_CLIENT_FEATURES, register_lsp_features

from tests.frontends.server.editor import Editor

CAPABILITIES = types.ClientCapabilities(
    workspace=types.WorkspaceClientCapabilities(
        did_change_watched_files=types.DidChangeWatchedFilesClientCapabilities(True),
        workspace_folders=True,
    ),
    text_document=types.TextDocumentClientCapabilities(
        hover=types.HoverClientCapabilities(content_format=[types.MarkupKind.Markdown]),
        publish_diagnostics=types.PublishDiagnosticsClientCapabilities(related_information=True),
    ),
)


def recording_client():
    client = LanguageClient()
    client.published, client.registered = [], []
    recorders = {
        types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS: lambda params: client.published.append(params),
        types.CLIENT_REGISTER_CAPABILITY: lambda params: client.registered.append(params),
    }
    register_lsp_features(client, DEFAULT_CLIENT_FEATURES | recorders)
    return client


@pytest.fixture(scope="session")
def server_config():
    return ClientServerConfig([sys.executable, "-m", "flowlint", "server"], recording_client)


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def client(server_config, tmp_path_factory):
    """One server for a module. Each test has a folder of its own in the workspace."""
    client = await server_config.start()
    folder = types.WorkspaceFolder(tmp_path_factory.getbasetemp().as_uri(), "tests")
    await client.initialize_session(
        types.InitializeParams(CAPABILITIES, workspace_folders=[folder])
    )
    yield client
    await client.shutdown_session()
    await client.stop()


@pytest_asyncio.fixture(loop_scope="module")
async def editor(client, tmp_path):
    root = tmp_path / "my prójects"
    root.mkdir()
    editor = Editor(client, root)
    yield editor
    for name in list(editor.versions):
        editor.close(name)
    assert not [m.message for m in client.messages if "flowlint.toml" not in m.message]
