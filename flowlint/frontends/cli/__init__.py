"""The command line.

Each command is the module of the same name here. Its docstring is its `--help`, and it has
`add_arguments(parser)` and `run(args) -> int`. Only the command that is used gets imported.
"""

from flowlint.frontends.cli.frame import main, run

__all__ = ["main", "run"]
