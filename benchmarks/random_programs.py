"""Compare flowlint with what random programs really do under different secrets.

A sink differs when what it receives, or whether or how often it runs, changes with the secret.
flowlint, with `implicit = true`, must flag every such sink, and under 10% of the others.
"""

import argparse
import gc
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from tests.language.generated.comparing import (
    FALSE_ALARM_LIMIT,
    RUNS,
    annotate,
    findings_in,
    flagged_in,
    observe,
)
from tests.language.generated.programs import generate
from tests.language.generated.shrinking import shrink

RARE_COLLECTIONS = 200_000  # new objects between two passes of the garbage collector


def judge(seed, runs):
    """A program's counts, and a line of text for each miss, crash and false alarm."""
    program = generate(seed)
    behaviour = observe(program, runs)
    try:
        findings = findings_in(program)
    except Exception as error:
        return Counter(unchecked=1), [f"seed {seed}: not checked: {error!r}"], []
    flagged = {finding.trace[-1].line for finding in findings}
    untraced, alarms = behaviour.differing - flagged, flagged - behaviour.differing
    # A statement has room for one finding. In `sink(f(secret))` its trace may end inside `f`.
    missed = untraced - {finding.line for finding in findings}
    counts = Counter(
        differing=len(behaviour.differing),
        missed=len(missed),
        crowded=len(untraced - missed),
        steady=len(behaviour.steady),
        alarms=len(alarms),
        steady_ran=len(behaviour.steady & behaviour.ran),
        alarms_ran=len(alarms & behaviour.ran),
    )
    code = program.split("\n")

    def listed(verdict, lines):
        return [f"seed {seed} line {n}: {verdict}: {code[n - 1].strip()}" for n in sorted(lines)]

    return counts, listed("missed", missed), listed("false alarm", alarms)


def share(part, whole):
    return f"{part:,} of {whole:,} ({part / max(whole, 1):.1%})"


def survey(options):
    seeds = range(options.seed, options.seed + options.count)
    total = Counter()
    with ProcessPoolExecutor(options.jobs, None, gc.set_threshold, (RARE_COLLECTIONS,)) as pool:
        results = pool.map(partial(judge, runs=options.runs), seeds, chunksize=10)
        for counts, faults, alarms in results:
            total += counts
            for line in faults + (alarms if options.false_alarms else []):
                print(line, flush=True)
    print(f"{options.count:,} programs from seed {options.seed}, {options.runs} runs each")
    print(f"programs not checked: {total['unchecked']:,}")
    print(f"missed, of the sinks that differ: {share(total['missed'], total['differing'])}")
    print(f"  flagged only by a finding whose trace goes further: {total['crowded']:,}")
    print(f"flagged, of the sinks that never differ: {share(total['alarms'], total['steady'])}")
    print(f"  without those that never run: {share(total['alarms_ran'], total['steady_ran'])}")
    is_noisy = total["alarms"] >= FALSE_ALARM_LIMIT * max(total["steady"], 1)
    return int(bool(total["missed"] or total["unchecked"] or is_noisy))


def show(program, runs):
    print(annotate(program, observe(program, runs), flagged_in(program)), end="")


def show_shrunk(seed, line, runs):
    program = generate(seed)
    behaviour, flagged = observe(program, runs), flagged_in(program)
    wrong = sorted(behaviour.differing - flagged) + sorted(behaviour.steady & flagged)
    if not wrong or (line is not None and line not in wrong):
        sys.exit(f"seed {seed}: nothing to shrink there; the wrong lines are {wrong}")
    show(shrink(program, line or wrong[0], runs=runs), runs)


def positive(text):
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--seed", type=int, default=0, help="the first program's seed (default: 0)")
    add("--count", type=positive, default=10_000, help="how many programs (default: 10000)")
    add("--jobs", type=positive, help="how many processes (default: one for each core)")
    add("--runs", type=positive, default=RUNS, help=f"runs of each program (default: {RUNS})")
    add("--false-alarms", action="store_true", help="list false alarms as well as misses")
    add("--show", type=int, metavar="SEED", help="print one program, with its sinks marked")
    add("--shrink", type=int, metavar="SEED", help="cut a program down to one miss or false alarm")
    add("--line", type=positive, help="the sink to keep (default: the first wrong one)")
    options = parser.parse_args()
    if options.shrink is not None:
        return show_shrunk(options.shrink, options.line, options.runs)
    if options.show is not None:
        return show(generate(options.show), options.runs)
    return survey(options)


if __name__ == "__main__":
    sys.exit(main())
