"""What the server does while an analysis takes long. Here, it lasts until a file appears."""

import asyncio
import sys

import pytest
from lsprotocol import types
from pytest_lsp import ClientServerConfig, client_capabilities

from tests.commands import CLEAN, LEAK, project
from tests.frontends.server.editor import Editor

HELD_SERVER = """
import time
from flowlint import Project
from flowlint.frontends.cli import main
from flowlint.frontends.server import handlers, progress

def held(query):
    def wait_and_run(self):
        while (self.policy.root / f"hold-{query.__name__}").exists():
            time.sleep(0.01)
        return query(self)
    return wait_and_run

Project.check, Project.labels = held(Project.check), held(Project.labels)
handlers._LABEL_SECONDS = progress._SLOW_SECONDS = 0.1
main()
"""


@pytest.mark.asyncio
async def test_slow_work_holds_up_nothing_else(server_config, tmp_path):
    project(tmp_path / "slow", {"app.py": LEAK, "hold-check": ""})
    project(tmp_path / "quick", {"app.py": LEAK, "hold-labels": ""})
    command = [sys.executable, "-c", HELD_SERVER, "server"]
    client = await ClientServerConfig(command, server_config.client_factory).start()
    try:
        await client.initialize_session(types.InitializeParams(client_capabilities("neovim")))
        editor = Editor(client, tmp_path)
        editor.open("slow/app.py")
        editor.open("quick/app.py")
        await editor.shows("quick/app.py", "2 IFC101")
        assert list(await editor.actions("quick/app.py", 2)) == ["Silence IFC101 with # noqa"]
        editor.type("quick/app.py", CLEAN)
        await editor.shows("quick/app.py")

        async with asyncio.timeout(30):
            while "checking slow" not in str(client.progress_reports):
                await asyncio.sleep(0.01)
        editor.type("slow/app.py", "\n" + LEAK)
        editor.type("slow/app.py", "\n\n" + LEAK)
        await editor.hover("quick/nothing.py", 1, 0)  # so that both edits have arrived
        (tmp_path / "slow/hold-check").unlink()
        await editor.shows("slow/app.py", "4 IFC101")
        assert [p.version for p in client.published if p.uri == editor.uri("slow/app.py")] == [3]
    finally:
        await asyncio.wait_for(client.shutdown_session(), 30)  # the labels are still held
        await client.stop()
    assert client._server.returncode == 0
