"""What the commands share: policy options, messages and errors."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Container, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from flowlint.frontends.cli.progress import progress_bar
from flowlint.report.terminal import printable, shown_path

if TYPE_CHECKING:
    from flowlint.api.analyser import Analyser, Result
    from flowlint.api.project import Project
    from flowlint.api.view import View
    from flowlint.policy.model import Policy
    from flowlint.report.model import Finding

_MOST_LISTED = 5

# Freeing the engine's objects one by one takes time, and the process is about to end anyway.
_KEPT_UNTIL_EXIT: list[Analyser] = []


class CommandError(Exception):
    """Ends the command with this message and exit status 2, as a `PolicyError` does."""


def warn(message: str) -> None:
    """Tells the user something on standard error, where it cannot spoil the output."""
    lines = "\n".join(printable(line) for line in message.split("\n"))
    print(f"flowlint: {lines}", file=sys.stderr)


def warn_of_unbound(effect: str, findings: Sequence[Finding]) -> None:
    """One line, since a design that is ahead of its code has many such findings."""
    from flowlint.report.text import concise_line

    if findings:
        more = f" (and {len(findings) - 1} more; see `flowlint check`)" if findings[1:] else ""
        warn(f"{effect}: {concise_line(findings[0])}{more}")


def add_policy_options(parser: argparse.ArgumentParser) -> None:
    """`--config` and `--preset`, for `policy_for`."""
    parser.add_argument(
        "--config",
        type=Path,
        metavar="FILE",
        help="the policy (default: the nearest flowlint.toml, or pyproject.toml with "
        "[tool.flowlint]); its folder is the project root",
    )
    parser.add_argument(
        "--preset",
        action="append",
        default=[],
        metavar="NAME",
        help="also apply this preset (repeatable; `flowlint presets` lists them)",
    )


def add_analysis_options(parser: argparse.ArgumentParser) -> None:
    """`--jobs` and `--no-cache`, for `project_for`."""
    parser.add_argument(
        "-j",
        "--jobs",
        type=positive_integer,
        metavar="N",
        help="use at most N processes (default: one for each core)",
    )
    parser.add_argument("--no-cache", action="store_true", help="neither read nor write the cache")


def positive_integer(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def take_as_config(args: argparse.Namespace) -> None:
    """`design draft.toml` must not answer for the policy that happens to lie beside the draft."""
    path = Path(args.path or ".")
    is_draft = path.suffix == ".toml" and path.name != "pyproject.toml" and path.is_file()
    if is_draft and not args.config:
        args.config = path


def policy_for(args: argparse.Namespace, start: Path | None = None) -> Policy:
    """The policy that the options name, or the one found from `start` (default: here) upward."""
    from flowlint.policy.loading import load_policy

    return load_policy(start or Path.cwd(), config=args.config, presets=args.preset)


def project_for(args: argparse.Namespace, policy: Policy) -> Project:
    """A project that follows `--jobs` and `--no-cache`, and shows progress at a terminal."""
    from flowlint.api.project import Project

    return Project(policy, jobs=args.jobs, cache=not args.no_cache, progress=progress_bar())


def projects_for(
    args: argparse.Namespace, paths: list[str]
) -> list[tuple[Project, list[Path] | None]]:
    """Each project that `paths` (default: the working folder) lie in, with its share of them."""
    return [(project_for(args, policy), own) for policy, own in policies_for(args, paths)]


def policies_for(
    args: argparse.Namespace, paths: list[str]
) -> Sequence[tuple[Policy, list[Path] | None]]:
    """As `projects_for`, with policies. None stands for a whole project."""
    groups = _grouped(args, paths, ())
    _warn_of_defaults(args, [policy for policy, _ in groups])
    return groups


def views_for(
    args: argparse.Namespace, paths: list[str], overlays: Mapping[str, bytes]
) -> list[View]:
    """The projects that `paths` lie in or hold. Says what will not be looked at."""
    from flowlint.api.grouping import views_of

    groups = _grouped(args, paths, overlays)
    views = views_of(groups, overlays, presets=args.preset, nested=not args.config)
    _warn_of_defaults(args, [view.policy for view in views])
    skipped = [entry for view in views for entry in view.skipped]
    for path, cause in skipped[:_MOST_LISTED]:
        warn(f"skipped {path}: {cause}")
    if len(skipped) > _MOST_LISTED:
        warn(f"skipped {len(skipped) - _MOST_LISTED} more")
    if not skipped and not any(view.covers_any_code() for view in views):
        warn("found no Python files to check")
    return views


def analyse(args: argparse.Namespace, view: View, *, every_port: bool) -> Result:
    from flowlint.api.analyser import Analyser

    analyser = Analyser(
        view.policy, jobs=args.jobs, cache=not args.no_cache, progress=progress_bar()
    )
    _KEPT_UNTIL_EXIT[:] = [analyser]
    return analyser.result(view.snapshot, every_port=every_port)


def _grouped(
    args: argparse.Namespace, paths: list[str], unsaved: Container[str]
) -> Sequence[tuple[Policy, list[Path] | None]]:
    from flowlint.api.grouping import by_project
    from flowlint.api.view import require_existing

    if args.config and not paths:
        return [(policy_for(args), None)]
    for path in paths:
        if os.path.realpath(path) not in unsaved:
            require_existing(path)
    return by_project(paths or ["."], config=args.config, presets=args.preset)


def _warn_of_defaults(args: argparse.Namespace, policies: list[Policy]) -> None:
    for policy in policies:
        if policy.path is None and not args.preset:
            place = f" for the folder {shown_path(policy.root)}" if len(policies) > 1 else ""
            warn(
                f"no policy found{place}, so using the default presets "
                f"({', '.join(policy.presets)}); `flowlint init` writes one"
            )
