"""Picks the command, runs it, and turns every way of failing into a message and a status."""

from __future__ import annotations

import argparse
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from flowlint import __version__
from flowlint.frontends.cli.common import CommandError, warn
from flowlint.policy.errors import PolicyError

COMMANDS = {
    "check": "report the flows that break the policy",
    "explain": "say what a code such as IFC101 means, and how to fix it",
    "init": "write a starting policy for this project",
    "presets": "list the policies that ship with flowlint, or print one",
    "labels": "list each module variable with its label",
    "annotate": "record those labels in the source, as comments",
    "flows": "show which port reaches which in the code today",
    "lattice": "show the security lattices of an interface",
    "design": "check the interfaces against each other, with no code needed",
    "compose": "print the composition of interfaces as policy TOML",
    "server": "run the language server on standard input and output",
}

FAILED = 2
INTERRUPTED = 130  # what a shell reports for SIGINT
PIPE_CLOSED = 141  # and for SIGPIPE

_DESCRIPTION = """\
flowlint finds information that flows where it must not, across a whole Python project.
You name ports (places where information enters or leaves) and say which must never
influence which. It never imports or runs your code."""

_EPILOG = """\
getting started:
  flowlint check            no policy needed: looks for leaked secrets and injection
  flowlint init             write a policy, then add rules of your own, such as

      [ports]
      card = ["shop.models.Card.number"]
      log = ["logging.info(*)", "print(*)"]

      [interfaces.payments]
      guarantee = ["card -/-> log"]

  flowlint COMMAND --help   the options of one command, with examples

exit status: 0 nothing found, 1 findings, 2 flowlint could not do its job"""


def main() -> NoReturn:
    """The `flowlint` program. It ends the process; `run` returns instead."""
    arguments = sys.argv[1:]
    gc.disable()  # there are millions of live objects; the server collects when it is idle
    # Python gives None for a stream that the caller closed.
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    status = 0
    try:
        status = run(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = INTERRUPTED
    except BrokenPipeError:
        status = PIPE_CLOSED
    except OSError as error:
        if status != FAILED:  # otherwise `run` has said so
            warn(f"error: cannot write the output: {error.strerror}")
        status = FAILED
    _exit_now(status)


def run(arguments: Sequence[str]) -> int:
    """Runs one command line, and returns its exit status."""
    try:
        args = _parse(arguments)
        status: int = args.run(args)
    except SystemExit as stop:  # how argparse ends
        return int(stop.code or 0)
    except (CommandError, PolicyError) as error:
        warn(f"error: {error}")
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = error.strerror or str(error)
        warn(f"error: {error.filename}: {cause}" if error.filename else f"error: {cause}")
    except Exception as error:
        # Python's own status for a crash is 1, which would read as "findings".
        if os.environ.get("FLOWLINT_TRACEBACK"):
            import traceback

            traceback.print_exc()
        warn(
            f"internal error: {error!r}\n"
            "This is a bug in flowlint. Set FLOWLINT_TRACEBACK=1 to see where it happened."
        )
    else:
        return status
    return FAILED


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    if not arguments or arguments[0] not in COMMANDS:
        _without_command(arguments)
    name = arguments[0]
    command = import_module(f"{__package__}.{name}")
    parser = argparse.ArgumentParser(
        prog=f"flowlint {name}",
        description=command.__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # an abbreviation would break when an option is added
    )
    command.add_arguments(parser)
    parser.set_defaults(run=command.run)
    # The intermixed parser lets options stand between paths, but it mishandles `--`.
    parse = parser.parse_args if "--" in arguments else parser.parse_intermixed_args
    return parse(arguments[1:])


def _without_command(arguments: Sequence[str]) -> NoReturn:
    listing = "\n".join(f"  {name:10}{job}" for name, job in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="flowlint",
        usage="flowlint COMMAND [options]",
        description=f"{_DESCRIPTION}\n\ncommands:\n{listing}",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("-V", "--version", action="version", version=f"flowlint {__version__}")
    parser.parse_known_args(arguments)
    if not arguments:
        parser.print_help(sys.stderr)
        parser.exit(FAILED)
    from difflib import get_close_matches

    word = arguments[0]
    if close := get_close_matches(word, COMMANDS, n=1):
        hint = f"Did you mean `flowlint {close[0]}`?"
    elif word.startswith("-") or os.path.exists(word):
        hint = "Paths and options follow a command, as in `flowlint check .`"
    else:
        hint = "`flowlint --help` lists them."
    parser.error(f"{word!r} is not a command. {hint}")


def _exit_now(status: int) -> NoReturn:
    """Skips the interpreter's teardown, which frees every object of the analysis one by one."""
    if sys.gettrace() or sys.getprofile():  # coverage tools and profilers write at exit
        sys.exit(status)
    try:
        sys.stderr.flush()
    finally:
        os._exit(status)
