"""What the commands share: policy options, messages and errors."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from flowlint.frontends.cli.progress import progress_bar
from flowlint.report.terminal import printable, shown_path

if TYPE_CHECKING:
    from flowlint.api.project import Project
    from flowlint.policy.model import Policy


class CommandError(Exception):
    """Ends the command with this message and exit status 2, as a `PolicyError` does."""


def warn(message: str) -> None:
    """Tells the user something on standard error, where it cannot spoil the output."""
    lines = "\n".join(printable(line) for line in message.split("\n"))
    print(f"flowlint: {lines}", file=sys.stderr)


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
        help="read files in at most N processes (default: one for each core)",
    )
    parser.add_argument("--no-cache", action="store_true", help="neither read nor write the cache")


def positive_integer(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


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
    args: argparse.Namespace, paths: list[str], unsaved: str | None = None
) -> Sequence[tuple[Policy, list[Path] | None]]:
    """As `projects_for`. None stands for a whole project. The path `unsaved` need not exist."""
    from flowlint.api.grouping import by_project
    from flowlint.api.view import require_existing

    if args.config and not paths:
        return [(policy_for(args), None)]
    for path in paths:
        if path != unsaved:
            require_existing(path)
    groups = by_project(paths or ["."], config=args.config, presets=args.preset)
    for policy, _ in groups:
        if policy.path is None and not args.preset:
            place = f" for {shown_path(policy.root)}" if len(groups) > 1 else ""
            warn(
                f"no policy found{place}, so using the default presets "
                f"({', '.join(policy.presets)}); `flowlint init` writes one"
            )
    return groups
