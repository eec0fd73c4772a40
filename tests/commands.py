"""Writes small projects, and runs the command line on them in this process."""

import contextlib
import io
import json
import textwrap
from pathlib import Path
from typing import NamedTuple

from flowlint.frontends.cli import run

REPOSITORY = Path(__file__).parent.parent

POLICY = """\
[ports]
secret = ["probe.source()"]
out = ["probe.sink(*)"]

[interfaces.probe]
guarantee = ["secret -/-> out"]
reason = "it is private"
cwe = 78
"""
IMPORTS = "from probe import sink, source\n"
LEAK = IMPORTS + "sink(source())\n"
CLEAN = IMPORTS + "source()\nsink(1)\n"


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def write(root, files):
    for name, content in files.items():
        path = root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        is_text = isinstance(content, str)
        path.write_bytes(textwrap.dedent(content).encode() if is_text else content)
    return root


def project(root, files, policy=POLICY):
    return write(root, {"flowlint.toml": policy, **files})


def flowlint(folder, *arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.chdir(folder), contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = run([str(argument) for argument in arguments])
    return Outcome(status, out.getvalue(), err.getvalue())


def found(folder, *arguments):
    """`path:line code` for each finding of `flowlint check`."""
    status, out, err = flowlint(folder, "check", "--format", "json", *arguments)
    assert status in (0, 1), err
    findings = json.loads(out)["findings"]
    assert status == bool(findings)
    return [f"{f['path']}:{f['line']} {f['code']}" for f in findings]
