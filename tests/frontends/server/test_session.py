"""Starting and ending, with the capabilities of real editors."""

import asyncio
import subprocess

import pytest
from lsprotocol import types
from pytest_lsp import client_capabilities

from tests.commands import IMPORTS, project
from tests.frontends.server.editor import Editor


@pytest.mark.asyncio
@pytest.mark.parametrize(
    ("name", "encoding", "column"),
    [("visual_studio_code@v1.65.2", "utf-16", 6), ("neovim@v0.11.0", "utf-8", 8)],
)
async def test_a_whole_session(server_config, tmp_path, name, encoding, column):
    project(tmp_path, {"app.py": IMPORTS + "'😀'; sink(source())\n"})
    client = await server_config.start()
    try:
        params = types.InitializeParams(client_capabilities(name), root_uri=tmp_path.as_uri())
        assert (await client.initialize_session(params)).capabilities.position_encoding == encoding
        [diagnostic] = await Editor(client, tmp_path).shows("app.py", "2 IFC101")
        assert diagnostic.range.start.character == column
    finally:
        await asyncio.wait_for(client.shutdown_session(), 30)
        await client.stop()
    assert client._server.returncode == 0


def test_it_ends_quietly_when_the_editor_goes_away(server_config):
    command = [*server_config.server_command, "--stdio"]
    result = subprocess.run(command, input=b"", capture_output=True, timeout=30)
    assert (result.returncode, result.stdout, result.stderr) == (1, b"", b"")
