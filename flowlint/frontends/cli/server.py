"""Run the language server on standard input and output. An editor starts it; you do not.

It shows findings as you type, with their traces, and the labels of module variables. Give your
editor `flowlint server` as the command for Python files. Each file is checked under the nearest
policy, or under the default presets if there is none.
"""

from __future__ import annotations

import argparse
import os
import sys

from flowlint.frontends.cli.common import warn


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--stdio", action="store_true", help="no effect; some editors pass it")


def run(args: argparse.Namespace) -> int:
    from flowlint.frontends.server.handlers import server

    if sys.stdin.isatty():
        warn("waiting for an editor to speak the Language Server Protocol; Ctrl-C ends this")
    # The protocol gets a descriptor of its own, so that no stray output can corrupt it.
    with open(os.dup(sys.stdout.fileno()), "wb") as replies:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        server.start_io(sys.stdin.buffer, replies)
    return 0 if server.was_shut_down else 1
