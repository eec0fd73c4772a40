"""What the server does while an analysis takes long. Here, it lasts until a file appears."""

import asyncio
import sys
from contextlib import asynccontextmanager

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


DRAFTING_SERVER = """
import os, time
from flowlint.analysis.solver import drafting
from flowlint.analysis.solver.solver import Solver
from flowlint.frontends.cli import main

def held(solver, *arguments, solve=Solver.solve):
    while os.path.exists(os.environ["HOLD"]):
        solver._progress(0, 1)
        time.sleep(0.01)
    solve(solver, *arguments)

Solver.solve, drafting.FEWEST_STEPS = held, 0
main()
"""
STORE = """\
import os
KEPT = []
def keep():
    KEPT.append(os.environ["API_TOKEN"])
def show():
    print(KEPT)
"""


@asynccontextmanager
async def client_of(script, server_config):
    command = [sys.executable, "-c", script, "server"]
    client = await ClientServerConfig(command, server_config.client_factory).start()
    try:
        await client.initialize_session(types.InitializeParams(client_capabilities("neovim")))
        yield client
    finally:
        await asyncio.wait_for(client.shutdown_session(), 30)  # some work may still be held
        await client.stop()


@pytest.mark.asyncio
async def test_a_draft_is_shown_at_once_and_then_corrected(server_config, tmp_path, monkeypatch):
    (tmp_path / "pyproject.toml").touch()
    (tmp_path / "app.py").write_text(STORE)
    monkeypatch.setenv("HOLD", str(hold := tmp_path / "hold"))
    async with client_of(DRAFTING_SERVER, server_config) as client:
        editor = Editor(client, tmp_path)
        editor.open("app.py")
        await editor.shows("app.py", "6 IFC101")
        hold.touch()
        editor.type("app.py", STORE + 'print(os.environ["API_KEY"])\n')
        await editor.shows("app.py", "6 IFC101", "7 IFC101")
        editor.type("app.py", STORE.replace("API_TOKEN", "LANGUAGE"))
        await editor.shows("app.py", "6 IFC101")  # a draft takes no label out of a shared object
        hold.unlink()
        await editor.shows("app.py")
    assert not client.messages


@pytest.mark.asyncio
async def test_slow_work_holds_up_nothing_else(server_config, tmp_path):
    project(tmp_path / "slow", {"app.py": LEAK, "hold-check": ""})
    project(tmp_path / "quick", {"app.py": LEAK, "hold-labels": ""})
    async with client_of(HELD_SERVER, server_config) as client:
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
    assert client._server.returncode == 0
