"""Checks the projects of a flake8 run, and words their findings as flake8 needs them."""

from __future__ import annotations

import argparse
import gc
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from flake8 import utils
from flake8.defaults import NOQA_FILE, NOQA_INLINE_REGEXP
from flake8.discover_files import expand_paths

from flowlint import Finding, PolicyError, Project, load_policy
from flowlint.api.ownership import owned_by
from flowlint.policy.loading import find_policy
from flowlint.report.terminal import printable, shown_path

if TYPE_CHECKING:
    from flowlint.frontends.flake8_plugin import Reports


def reports_of(projects: Mapping[Path, Sequence[str]], options: argparse.Namespace) -> Reports:
    """`projects` has each policy file with the paths to report on. `-` is standard input."""
    reports: Reports = {}
    collecting = gc.isenabled()
    gc.disable()  # the analysis makes little garbage, but millions of live objects
    try:
        for policy_path, paths in projects.items():
            for path, line, column, text in _project_reports(policy_path, paths, options):
                entry = line, column, printable(text)
                reports.setdefault(os.path.realpath(path), []).append(entry)
    finally:
        if collecting:
            gc.enable()
    return reports


def _project_reports(
    policy_path: Path, paths: Sequence[str], options: argparse.Namespace
) -> Iterator[tuple[str | Path, int, int, str]]:
    about_policy = []
    try:
        findings = _check(policy_path, paths, options)
    except PolicyError as error:
        place = shown_path(Path(error.path or policy_path)) + f":{error.line}" * bool(error.line)
        about_policy.append(f"IFC901 {place}: {error.cause} (so flowlint checked nothing)")
    except Exception as error:  # flake8's other checks must still run
        about_policy.append(
            f"IFC901 flowlint checked nothing under {shown_path(policy_path)}: {error!r}"
        )
    else:
        for finding in findings:
            if finding.path.suffix == ".toml":
                place = f"{shown_path(finding.path)}:{finding.line}"
                about_policy.append(f"{finding.code} {place}: {finding.message}")
            else:
                text = f"{finding.code} {finding.message}"
                yield finding.path, finding.line, finding.column - 1, text
    if about_policy and (carrier := _carrier(policy_path, paths, options)):
        yield from ((carrier, 1, 0, text) for text in about_policy)


def _check(policy_path: Path, paths: Sequence[str], options: argparse.Namespace) -> list[Finding]:
    policy = load_policy(config=policy_path)
    project = Project(policy, jobs=None if options.jobs.is_auto else max(options.jobs.n_jobs, 1))
    if "-" in paths:
        project.set_text(options.stdin_display_name, utils.stdin_get_value())
    named = [options.stdin_display_name if path == "-" else path for path in paths]
    owns = owned_by(policy)
    return [f for f in project.check(named, noqa=not options.disable_noqa) if owns(f.path)]


def _carrier(policy_path: Path, paths: Sequence[str], options: argparse.Namespace) -> str | None:
    """The file that shows what concerns the policy, as flake8 reports only on the files it checks.

    It is the first of the project's files, passing over those where flake8 would drop the report.
    """
    files = expand_paths(
        paths=paths,
        stdin_display_name=options.stdin_display_name,
        filename_patterns=options.filename,
        exclude=(*options.exclude, *options.extend_exclude),
    )
    muted = [
        utils.normalize_path(pattern)
        for pattern, codes in utils.parse_files_to_codes_mapping(options.per_file_ignores)
        if any("IFC".startswith(code[:3]) for code in codes)
    ]
    first = None
    for file in sorted(files):
        name = options.stdin_display_name if file == "-" else file
        if find_policy(name) != policy_path:
            continue
        first = first or name
        spellings = os.path.basename(name), os.path.abspath(name)
        if file == "-" or (
            _takes_reports(file) and not any(utils.fnmatch(s, muted) for s in spellings)
        ):
            return str(name)
    return first


def _takes_reports(file: str) -> bool:
    import ast
    import tokenize
    import warnings

    try:
        with tokenize.open(file) as stream, warnings.catch_warnings(action="ignore"):
            lines = stream.readlines()
            tree = ast.parse("".join(lines))
    except (OSError, SyntaxError, ValueError, RecursionError, MemoryError):
        return False
    # A noqa comment at the end of a docstring also covers its first line.
    opening = lines[: tree.body[0].end_lineno if tree.body and tree.body[0].lineno == 1 else 1]
    return not (any(map(NOQA_FILE.match, lines)) or any(map(NOQA_INLINE_REGEXP.search, opening)))
