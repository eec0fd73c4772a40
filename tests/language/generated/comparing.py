"""Run a program with many secrets, and compare the sinks that differ with what flowlint flags."""

import random
import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path

from tests.language.cases import HERE, POLICY, marks_in
from tests.language.checking import flows_in
from tests.language.recording import probing

RUNS = 48
FALSE_ALARM_LIMIT = 0.1  # the share of never-differing sinks that may be flagged
FILE = "program.py"


def secrets(run):
    """A `source` that gives a new small int at each call. Some runs keep to a narrow range."""
    generator = random.Random(run)
    low, high = [(-3, 12), (0, 4), (-3, 12), (-20, 60)][run % 4]
    return lambda: generator.randint(low, high)


@dataclass(frozen=True)
class Behaviour:
    """Sets of sink lines."""

    sinks: frozenset
    ran: frozenset
    differing: frozenset  # in what they receive, or in whether or how often they run

    @property
    def steady(self):
        return self.sinks - self.differing


def observe(program, runs=RUNS, execute=None):
    code = compile(program, FILE, "exec")
    execute = execute or (lambda: exec(code, {"__name__": "__main__"}))
    records = []
    for run in range(runs):
        with probing(secrets(run)) as received:
            execute()
        records.append({line: tuple(values) for (_, line), values in received.items()})
    ran = frozenset(line for record in records for line in record)
    differing = [line for line in ran if len({record.get(line) for record in records}) > 1]
    return Behaviour(frozenset(marks_in(program)), ran, frozenset(differing))


def findings_in(program):
    """With `implicit = true`."""
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder)
        shutil.copyfile(HERE / "implicit" / POLICY, root / POLICY)
        (root / FILE).write_text(program, encoding="utf-8")
        return flows_in(root)


def flagged_in(program):
    """The lines on which flowlint's traces end."""
    return frozenset(finding.trace[-1].line for finding in findings_in(program))


def annotate(program, behaviour, flagged):
    """The program with the marks that the runnable pairs use."""
    lines = program.split("\n")
    for line in behaviour.sinks:
        if line in behaviour.differing:
            lines[line - 1] += "  # leak" if line in flagged else "  # leak (missed)"
        elif line in flagged:
            lines[line - 1] += "  # false alarm"
        elif line not in behaviour.ran:
            lines[line - 1] += "  # unreachable"
    return "\n".join(lines)
