"""The manual's set-up, in a real Neovim."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.commands import IMPORTS, REPOSITORY, project

SESSION = """
local function show()
  assert(vim.wait(30000, function() return #vim.diagnostic.get(0) > 0 end))
  local diagnostic = vim.diagnostic.get(0)[1]
  local line = vim.fn.getline(diagnostic.lnum + 1)
  io.stdout:write(diagnostic.code, " ", line:sub(diagnostic.col + 1))
end
vim.api.nvim_buf_set_lines(0, 1, 1, false, { "x = '😀é'; sink(source())" })
print(pcall(show))
vim.cmd("quitall!")
"""


@pytest.mark.skipif(not shutil.which("nvim"), reason="Neovim is not installed")
def test_an_unsaved_leak_shows_at_its_column(tmp_path):
    page = (REPOSITORY / "docs/editors.md").read_text()
    setup = page.split("```lua\n")[2].split("```")[0]
    project(tmp_path, {"app.py": IMPORTS, "init.lua": setup, "session.lua": SESSION})
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        **{f"XDG_{kind}_HOME": str(tmp_path) for kind in ("CONFIG", "CACHE", "DATA", "STATE")},
    }
    command = ["nvim", "--headless", "-n", "-u", "init.lua", "app.py", "-S", "session.lua"]
    result = subprocess.run(
        command, cwd=tmp_path, env=environment, input=b"", capture_output=True, timeout=60
    )
    assert result.stdout == b"IFC101 sink(source())", result.stderr
