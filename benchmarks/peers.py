"""Measures flowlint, with its default presets, beside flake8, Bandit and Semgrep in one run.

    python benchmarks/peers.py WORK_FOLDER [--package NAME] [--rows ROW ...] [--peers [NAME ...]]

The peers and the code to check are installed into WORK_FOLDER once. The peers have an environment
of their own, so flake8 runs only its own checks. Each tool uses as many cores as it likes. Times
are medians of wall-clock time, start-up included. An edit adds a statement to one function, in
files that are spread evenly over the package. The targets are meant for Django.
"""

import argparse
import ast
import math
import os
import platform
import shutil
import subprocess
import sys
from functools import cached_property
from pathlib import Path
from statistics import median

import harness
from editing import seconds_to_diagnostics
from harness import FLOWLINT, LARGE_PACKAGES, count_lines, measure, scratch_project, source_of

PEERS = {
    "flake8": ("--isolated", "."),
    "bandit": ("--quiet", "--recursive", "."),
    "semgrep": (
        "scan", "--quiet", "--metrics=off", "--disable-version-check", "--no-git-ignore",
        "--config", Path(__file__).resolve().with_name("semgrep_rules.yml"), ".",
    ),
}  # fmt: skip
ROWS = ("cold", "unchanged", "edited", "memory", "editor", "small", "tenfold")
CHECK = (*FLOWLINT, "check", "--format", "concise")
QUICK_REPEATS = 9
EDITED_FILES = 5
SMALL_LINES = 300


def with_edit(file, number):
    """The file's text with a new statement in its middle function, or None if it has none."""
    text = file.read_text(encoding="utf-8")
    lines = text.split("\n")
    functions = [node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.FunctionDef)]
    ends = [function.body[-1] for function in functions]
    ends = [end for end in ends if lines[end.lineno - 1][: end.col_offset].isspace()]
    ends = [end for end in ends if not getattr(end, "decorator_list", None)]
    if not ends:
        return None
    end = ends[len(ends) // 2]
    lines.insert(end.lineno - 1, f"{lines[end.lineno - 1][: end.col_offset]}edited = {number}")
    return "\n".join(lines)


def typical(runs):
    return harness.Run(
        median(run.seconds for run in runs), max(run.mebibytes for run in runs), runs[0].output
    )


def cold_run(root):
    shutil.rmtree(harness.cache_of(root), ignore_errors=True)
    return measure(CHECK, root)


def in_turns(root, peers, repeats):
    """Cold runs of flowlint and of each peer. Taking turns evens out a machine's moods."""
    ours, theirs = [], {name: [] for name in peers}
    for _ in range(repeats):
        for name, command in peers.items():
            theirs[name].append(measure(command, root))
        ours.append(cold_run(root))
    return typical(ours), {name: typical(runs) for name, runs in theirs.items()}


class Table:
    """Each row is a method that gives its cells."""

    def __init__(self, root, peers, args):
        self._root, self._peers, self._args = root, peers, args
        self._cold, self._peer_runs = in_turns(root, peers, args.repeats)

    def cold(self):
        return self._timed("cold", self._cold.seconds, 1.0, 0.5)

    def unchanged(self):
        cold = self._cold
        runs = [measure(CHECK, self._root) for _ in range(QUICK_REPEATS)]
        if any(run.output != cold.output for run in runs):
            sys.exit("the cache changed the findings")
        return self._timed("nothing changed", typical(runs).seconds, 0.05, 0.02)

    def edited(self):
        runs = []
        for file in self._files_to_edit:
            file.write_text(with_edit(file, 0), encoding="utf-8")
            runs.append(measure(CHECK, self._root))
        return self._timed("one file edited", typical(runs).seconds, 0.15, 0.05)

    def memory(self):
        runs = (self._cold, *self._peer_runs.values())
        sizes = [f"{run.mebibytes:.0f} MiB" for run in runs]
        return "peak memory", *sizes, "", "500 MiB", "250 MiB"

    def editor(self):
        files = self._files_to_edit
        turns = [files[number % len(files)] for number in range(self._args.edits)]
        edits = [(file, with_edit(file, number)) for number, file in enumerate(turns, 1)]
        times = sorted(seconds_to_diagnostics(self._root, edits))
        slow = times[math.ceil(0.95 * len(times)) - 1]
        title = f"editor, 95th percentile of {len(times)} edits (median {median(times):.2f} s)"
        return self._timed(title, slow, 0.05, 0.01)

    def small(self):
        originals = sorted(source_of(self._args.package, self._args.work).rglob("*.py"))
        sizes = {file: file.read_bytes().count(b"\n") for file in originals}
        file = min(sizes, key=lambda each: abs(sizes[each] - SMALL_LINES))
        with scratch_project() as root:
            shutil.copy(file, root / "module.py")
            ours, theirs = in_turns(root, self._peers, QUICK_REPEATS)
        return self._timed(f"one file of {sizes[file]} lines, cold", ours.seconds, 1.5, 1.0, theirs)

    def tenfold(self):
        with scratch_project(
            *(source_of(name, self._args.work) for name in LARGE_PACKAGES)
        ) as root:
            lines, run = count_lines(root), cold_run(root)
        cold, factor = self._cold, lines / count_lines(self._root)
        return (
            f"{factor:.1f} times the code ({lines:,} lines), against the cold run",
            f"{run.seconds:.0f} s, {run.mebibytes:.0f} MiB",
            *[""] * len(self._peers),
            f"{run.seconds / cold.seconds:.1f}x time, {run.mebibytes / cold.mebibytes:.1f}x memory",
            "12x",
            "10x",
        )

    @cached_property
    def _files_to_edit(self):
        files = [file for file in sorted(self._root.rglob("*.py")) if with_edit(file, 0)]
        middles = range(1, 2 * EDITED_FILES, 2)
        return [files[len(files) * middle // (2 * EDITED_FILES)] for middle in middles]

    def _timed(self, title, seconds, must, goal, peer_runs=None):
        peer_runs = peer_runs or self._peer_runs
        times = [f"{each:.2f} s" for each in (seconds, *(r.seconds for r in peer_runs.values()))]
        ratio = f"{seconds / peer_runs['flake8'].seconds:.3f}x" if "flake8" in peer_runs else ""
        return title, *times, ratio, f"{must}x", f"{goal}x"


def installed_peers(work, names):
    folder = work / "peers" / "bin"
    if missing := [name for name in names if not (folder / name).exists()]:
        if (folder / "python").exists():
            harness.pip_install(folder / "python", *missing)
        else:
            harness.virtual_environment(folder.parent, *missing)
    return {name: (folder / name, *PEERS[name]) for name in names}


def use_copy_of_flowlint(folder):
    """With bytecode, as if installed. An edit to the checkout would drop the cache in mid-run."""
    shutil.rmtree(folder, ignore_errors=True)
    without_bytecode = shutil.ignore_patterns("__pycache__")
    shutil.copytree(harness.REPOSITORY / "flowlint", folder / "flowlint", ignore=without_bytecode)
    subprocess.run([sys.executable, "-m", "compileall", "-q", folder], check=True)
    os.environ["PYTHONPATH"] = str(folder)


def version_of(name, program, root):
    options = ["--disable-version-check"] if name == "semgrep" else []
    output = measure([program, *options, "--version"], root).output
    return next(word for word in output.split() if word[0].isdigit())


def print_row(cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("work", type=lambda text: Path(text).resolve(), metavar="WORK_FOLDER")
    parser.add_argument("--package", default="django", help="the code to check (default: django)")
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=ROWS)
    parser.add_argument("--peers", nargs="*", choices=list(PEERS), default=list(PEERS))
    parser.add_argument("--repeats", type=int, default=1, help="of each cold run (default: 1)")
    parser.add_argument("--edits", type=int, default=20, help="in the editor (default: 20)")
    args = parser.parse_args()
    if min(args.repeats, args.edits) < 1:
        parser.error("--repeats and --edits must be at least 1")
    peers = installed_peers(args.work, args.peers)
    use_copy_of_flowlint(args.work / "measured")
    with scratch_project(source_of(args.package, args.work)) as root:
        print(
            f"{args.package}: {count_lines(root):,} lines; {os.cpu_count()} cores; "
            f"Python {platform.python_version()}\n"
        )
        names = [f"{name} {version_of(name, command[0], root)}" for name, command in peers.items()]
        heading = ("", "flowlint", *names, "ratio to flake8", "must reach", "goal")
        print_row(heading)
        print_row(["---"] * len(heading))
        table = Table(root, peers, args)
        for row in ROWS:
            if row in args.rows:
                print_row(getattr(table, row)())


if __name__ == "__main__":
    main()
