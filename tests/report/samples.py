"""Findings made by hand, so that the formats are tested apart from the analysis."""

from pathlib import Path

from flowlint import Finding, Step


def place(path, line, column, end_column, end_line=None):
    return {
        "path": Path.cwd() / path,
        "line": line,
        "column": column,
        "end_line": end_line or line,
        "end_column": end_column,
    }


def step(path, line, column, end_column, note, **fields):
    return Step(**place(path, line, column, end_column), note=note, **fields)


def finding(path="app.py", line=1, column=1, end_column=2, end_line=None, **fields):
    fields = {"code": "IFC101", "message": "a must not flow to b", "fingerprint": "f", **fields}
    return Finding(**place(path, line, column, end_column, end_line), **fields)
