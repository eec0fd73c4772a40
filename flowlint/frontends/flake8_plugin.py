"""The flake8 plugin.

flake8 hands over one file at a time, in several processes. So each project is analysed once, in
the main process and before the workers start, and each file only looks its findings up. Every
flake8 run imports this module, so it imports the rest of flowlint only once it has a policy.
"""

from __future__ import annotations

import argparse
import ast
import atexit
import fnmatch
import multiprocessing
import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import ClassVar

from flake8.style_guide import Decision, DecisionEngine

from flowlint.policy.loading import find_policy
from flowlint.report.codes import CODES

# By real path, the line, the column from 0 and the text of each finding.
Reports = dict[str, list[tuple[int, int, str]]]

# Tells workers that are not forked where the reports are: "<main process>:<file>".
_HANDOVER = "FLOWLINT_FLAKE8_REPORTS"


class Plugin:
    _reports: ClassVar[Reports] = {}
    _prepared_for: ClassVar[object] = None

    def __init__(self, tree: ast.AST, filename: str, options: argparse.Namespace) -> None:
        """flake8 runs a plugin once for each file only if it asks for `tree`."""
        self._filename = filename
        self._options = options

    @classmethod
    def parse_options(cls, options: argparse.Namespace) -> None:
        handed_over = _take_over()
        cls._reports = _prepare(options) if handed_over is None else handed_over
        cls._prepared_for = options.filenames
        if multiprocessing.parent_process() is None and _workers_start_afresh():
            _hand_over(cls._reports)

    def run(self) -> Iterator[tuple[int, int, str, type[Plugin]]]:
        if self._options.filenames is not self._prepared_for:
            self.parse_options(self._options)  # flake8's Python API names its files this late
        if self._reports:
            for line, column, text in self._reports.get(os.path.realpath(self._filename), ()):
                yield line, column, text, Plugin


def _prepare(options: argparse.Namespace) -> Reports:
    decisions = DecisionEngine(options)
    if all(decisions.decision_for(code) is not Decision.Selected for code in CODES):
        return {}
    projects: dict[Path, list[str]] = {}
    for argument in options.filenames or ["."]:
        for policy_path, path in _projects_in(argument, options):
            projects.setdefault(policy_path, []).append(path)
    if not projects:
        return {}
    from flowlint.frontends.flake8_reports import reports_of

    return reports_of(projects, options)


def _projects_in(argument: str, options: argparse.Namespace) -> Iterator[tuple[Path, str]]:
    """Each policy that governs some of this file or folder, with the path of that part."""
    name = options.stdin_display_name if argument == "-" else argument
    if argument != "-" and not os.path.exists(name):
        return
    if policy_path := find_policy(name):
        yield policy_path, argument
    excluded = _exclusion(options)
    for folder, subfolders, files in os.walk(os.path.abspath(name)):
        subfolders[:] = [s for s in subfolders if not excluded(f"{folder}{os.sep}{s}")]
        may_hold_one = "flowlint.toml" in files or "pyproject.toml" in files
        if may_hold_one and (nested := find_policy(folder)) and nested != policy_path:
            yield nested, folder


def _exclusion(options: argparse.Namespace) -> Callable[[str], bool]:
    """flake8's test of an absolute path, as one expression, since it runs for every folder."""
    patterns = map(os.path.normcase, (*options.exclude, *options.extend_exclude))
    match = re.compile("|".join(map(fnmatch.translate, patterns)) or "(?!)").match
    return lambda path: any(map(match, map(os.path.normcase, (path, os.path.basename(path)))))


def _workers_start_afresh() -> bool:
    method = multiprocessing.get_start_method(allow_none=True)
    return (method or multiprocessing.get_all_start_methods()[0]) != "fork"


def _hand_over(reports: Reports) -> None:
    import json
    import tempfile

    name = ""
    if reports:
        try:
            descriptor, name = tempfile.mkstemp(prefix="flowlint-", suffix=".json")
            atexit.register(Path(name).unlink, missing_ok=True)
            with open(descriptor, "w", encoding="ascii") as stream:
                json.dump(reports, stream)
        except OSError:
            os.environ.pop(_HANDOVER, None)  # each worker then analyses for itself
            return
    os.environ[_HANDOVER] = f"{os.getpid()}:{name}"


def _take_over() -> Reports | None:
    parent = multiprocessing.parent_process()
    sender, _, name = os.environ.get(_HANDOVER, "").partition(":")
    if parent is None or sender != str(parent.pid):
        return None
    import json

    reports: Reports = json.loads(Path(name).read_bytes()) if name else {}
    return reports
