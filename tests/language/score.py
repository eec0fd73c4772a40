"""Score flowlint on runnable cases: `python -m tests.language.score PATH...`."""

import argparse
import sys
from collections import Counter
from pathlib import Path

from tests.language.cases import find_cases
from tests.language.checking import describe_verdict, verdicts
from tests.language.confirming import contradicted_marks, interpreter_for


def score(cases):
    """Print each wrong line and the share of right ones. Known faults count as wrong."""
    total, right = Counter(), Counter()
    for case in cases:
        try:
            results = verdicts(case)
        except Exception as error:  # one crash should not hide the other cases' results
            print(f"{case.path}: not checked: {error!r}")
            total.update(mark.leaks for mark in case.marks.values())
            continue
        for file, line, mark, flagged in results:
            total[mark.leaks] += 1
            right[mark.leaks] += flagged == mark.leaks
            if flagged != mark.leaks or flagged != mark.flagged_today:
                print(describe_verdict(file, line, mark, flagged))
    print(
        f"{right.total()} of {total.total()} sinks right ({right.total() / total.total():.1%}): "
        f"{right[True]} of {total[True]} leaks, {right[False]} of {total[False]} near misses"
    )
    return right == total


def confirm(cases):
    """Print each mark that running the case contradicts."""
    confirmed = 0
    for case in cases:
        if interpreter := interpreter_for(case.python):
            try:
                problems = contradicted_marks(case, interpreter)
            except Exception as error:
                problems = [f"{case.path}: raised {error!r}"]
        else:
            problems = [f"{case.path}: needs Python 3.{case.python[1]}"]
        confirmed += not problems
        for problem in problems:
            print(problem)
    print(f"{confirmed} of {len(cases)} cases confirmed by running them")
    return confirmed == len(cases)


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help="cases, or folders of cases")
    parser.add_argument(
        "--confirm", action="store_true", help="run the cases to check their marks instead"
    )
    options = parser.parse_args(arguments)
    cases = []
    for path in options.paths:
        found = find_cases(path) if path.exists() else []
        if not any(case.marks for case in found):
            parser.error(f"no cases with a sink at {path}")
        cases += found
    return 0 if (confirm if options.confirm else score)(cases) else 1


if __name__ == "__main__":
    sys.exit(main())
