"""Analyses every function of real packages, to find crashes and syntax that is not handled.

    python benchmarks/every_function.py WORK_FOLDER [PACKAGE ...]

`check` runs only the functions that can touch a port. This runs them all, a few files at a time.
The default packages are `stdlib` and ten large ones, which are installed into WORK_FOLDER.
"""

import argparse
import signal
import sys
import sysconfig
import time
import traceback
from collections import Counter
from itertools import islice
from pathlib import Path

from harness import LARGE_PACKAGES, source_of

from flowlint.analysis import flows
from flowlint.analysis.interpreter import attempts
from flowlint.analysis.interpreter.run import TooCostly
from flowlint.analysis.interpreter.world import World
from flowlint.analysis.project.facts import ProjectFacts
from flowlint.analysis.project.modules import Module, Modules
from flowlint.analysis.rules.rulebook import Rulebook
from flowlint.analysis.solver.memo import Memo
from flowlint.analysis.solver.seeds import Seeds
from flowlint.analysis.solver.solver import Solver
from flowlint.policy.loading import parse_policy
from flowlint.source.discovery import discover
from flowlint.source.loading import Loader
from flowlint.source.snapshot import Snapshot

POLICY = """\
exclude = ["/site-packages/", "/test/", "/lib2to3/tests/"]
[ports]
typed = ["input()"]
shown = ["print(*)"]
[interfaces.console]
guarantee = ["typed -/-> shown"]
"""
FUNCTIONS_AT_A_TIME = 400
SLOW_SECONDS = 2
HANG_SECONDS = 30  # for one batch of files


class Hang(BaseException):
    """Not an Exception, which the solver would take for one function's trouble."""


class Tally:
    def __init__(self):
        self.counts = Counter()
        self._seen = set()

    def note(self, kind, cause, details):
        """Count every fault, and print the first of each cause."""
        self.counts[kind] += 1
        if (kind, cause) not in self._seen:
            self._seen.add((kind, cause))
            print(f"{kind}: {details}", file=sys.stderr, flush=True)

    def watch(self, analyse):
        """Wrap the analysis of one function, whose faults the solver keeps to itself."""
        inner_seconds = [0.0]

        def watched(world, oracle, context, asked):
            start = time.process_time()
            inner_seconds.append(0.0)
            try:
                return analyse(world, oracle, context, asked)
            except (TooCostly, RecursionError) as error:
                self.note("past a bound", context[0], f"{context[0]}: {type(error).__name__}")
                raise
            except Exception as error:
                place = tuple(traceback.extract_tb(error.__traceback__)[-1])
                self.note("crashes", place, f"{context[0]}\n{traceback.format_exc(-4)}")
                raise
            finally:
                spent = time.process_time() - start
                own = spent - inner_seconds.pop()
                inner_seconds[-1] += spent
                if own > SLOW_SECONDS:
                    self.note("slow", context[0], f"{context[0]}: {own:.1f} s")

        return watched


def batches(sources):
    batch, functions = [], 0
    for module in map(Module, sources):
        batch.append(module)
        functions += len(module.header.digests)
        if functions >= FUNCTIONS_AT_A_TIME:
            yield batch
            batch, functions = [], 0
    if batch:
        yield batch


def analyse_all(batch, policy):
    rules = Rulebook(policy, False)
    world = World(ProjectFacts(Modules(batch), sorted(rules.patterns)), rules)
    solver = Solver(world, Memo(), None)
    Seeds(world, solver.relevance).plant()
    for key, module in world.facts.modules.by_key.items():
        for name in module.header.digests:
            solver.activate(f"{key}:{name}")
    solver.solve()
    flows.collect_flows(world, solver.final_outcomes())


def survey(root, tally, part, parts):
    policy = parse_policy(POLICY, root / "flowlint.toml")
    sources = Loader(jobs=1).load(Snapshot(discover(policy), {}))
    for error in sources.errors:
        tally.note("not read", error.path, f"{error.path}: {error.cause}")
    for batch in islice(batches(sources.modules), part - 1, None, parts):
        files = f"{batch[0].source.path} to {batch[-1].source.path}"
        for module in batch:
            tally.counts.update(files=1, functions=len(module.header.digests))
            for node in module.details.unhandled:
                tally.note("unhandled", node, f"{node} in {module.source.path}")
        signal.setitimer(signal.ITIMER_VIRTUAL, HANG_SECONDS)
        try:
            analyse_all(batch, policy)
        except Hang:
            tally.note("hangs", files, f"{files}\n{traceback.format_exc(-8)}")
        except Exception:
            tally.note("crashes", files, f"{files}\n{traceback.format_exc(-4)}")
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def interrupt(*_):
    raise Hang


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("work", type=Path, metavar="WORK_FOLDER")
    parser.add_argument("packages", nargs="*", default=["stdlib", *LARGE_PACKAGES])
    parser.add_argument(
        "--part", nargs=2, type=int, default=(1, 1), metavar=("K", "N"), help="do part K of N"
    )
    args = parser.parse_args()
    sys.setrecursionlimit(30_000)
    signal.signal(signal.SIGVTALRM, interrupt)
    tally = Tally()
    attempts.analyse = tally.watch(attempts.analyse)
    faults = ("not read", "unhandled", "crashes", "hangs")
    columns = ("files", "functions", *faults, "past a bound", "slow")
    print(f"| package | {' | '.join(columns)} | CPU seconds |\n|{' --- |' * (len(columns) + 2)}")
    failed = False
    for package in args.packages:
        tally.counts.clear()
        start = time.process_time()
        is_stdlib = package == "stdlib"
        root = Path(sysconfig.get_path("stdlib")) if is_stdlib else source_of(package, args.work)
        survey(root, tally, *args.part)
        cells = " | ".join(f"{tally.counts[column]:,}" for column in columns)
        print(f"| {package} | {cells} | {time.process_time() - start:.0f} |", flush=True)
        failed |= any(tally.counts[fault] for fault in faults)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
