"""Times the design checks and the lattices on large generated policies.

Run `python benchmarks/theory.py`. Commands are timed as whole processes, start-up included, and
each figure is the best of `--repeat` runs. The exit status is 1 if a target is missed.
"""

from __future__ import annotations

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from flowlint.theory import FlowRelation, to_lattice

PARTS, OUTPUTS_EACH = 199, 10
FREE_INPUTS = [f"in{number}" for number in range(10)]  # makes 2,000 ports in 200 interfaces


def table(name: str, **keys: object) -> str:
    lines = [f"{key.replace('_', '-')} = {json.dumps(value)}" for key, value in keys.items()]
    return "\n".join([f"[interfaces.{name}]", *lines, ""])


def rule(sources: list[str], targets: list[str]) -> str:
    return f"{', '.join(sources)} -/-> {', '.join(targets)}"


def outputs_of(part: int) -> list[str]:
    return [f"p{part}_{number}" for number in range(OUTPUTS_EACH)]


def system(parts: list[str], **rules: object) -> str:
    return "\n".join([*parts, table("system", parts=[f"part{n}" for n in range(PARTS)], **rules)])


def pipeline(leak_at: int | None = None) -> str:
    """Each part reads the one before it, and keeps five high ports out of five low ones."""
    parts, inputs = [], FREE_INPUTS
    for part in range(PARTS):
        outputs = outputs_of(part)
        keys = {"assume": [rule(inputs[:5], inputs[5:])]}
        if part != leak_at:
            keys["guarantee"] = [rule(inputs[:5] + outputs[:5], outputs[5:])]
        parts.append(table(f"part{part}", inputs=inputs, outputs=outputs, **keys))
        inputs = outputs
    return system(
        parts,
        inputs=FREE_INPUTS,
        outputs=inputs,
        assume=[rule(FREE_INPUTS[:5] + inputs[:5], FREE_INPUTS[5:])],
        property=[rule(FREE_INPUTS[:5], inputs[5:])],
    )


def tangle() -> str:
    """Each part reads ten ports from anywhere and has random rules, most of which fail."""
    chance = random.Random(1)
    everything = FREE_INPUTS + [port for part in range(PARTS) for port in outputs_of(part)]
    parts = []
    for part in range(PARTS):
        outputs = outputs_of(part)
        inputs = chance.sample([port for port in everything if port not in outputs], 10)
        if part == 0:
            inputs = FREE_INPUTS
        parts.append(
            table(
                f"part{part}",
                inputs=inputs,
                outputs=outputs,
                assume=[rule([port], [chance.choice(inputs)]) for port in outputs],
                guarantee=[rule([port], chance.sample(outputs, 5)) for port in inputs],
            )
        )
    return system(parts)


def crown(size: int) -> tuple[str, str]:
    """A policy that forbids each input only its own output, and code that keeps it."""
    inputs, outputs = ([f"{side}{n}" for n in range(size)] for side in ("in", "out"))
    rules = [rule([a], [b]) for a, b in zip(inputs, outputs, strict=True)]
    code = [f"{port} = 0" for port in inputs]
    code += [f"{b} = {' + '.join(a for a in inputs if a != f'in{b[3:]}')}" for b in outputs]
    keys = {"module": "app", "inputs": inputs, "outputs": outputs}
    return table("crown", **keys, guarantee=rules), "\n".join(code) + "\n"


def sparse_steps() -> tuple[list[str], list[tuple[str, str]]]:
    """200 ports with 400 random steps and no cycle, so that no ports merge."""
    chance = random.Random(1)
    ports = [f"p{number:03}" for number in range(200)]
    return ports, [(min(pair), max(pair)) for pair in (chance.sample(ports, 2) for _ in range(400))]


def command(folder: Path, policy: str, code: str | None, *arguments: str) -> Callable[[], str]:
    project = Path(tempfile.mkdtemp(dir=folder))
    (project / "flowlint.toml").write_text(policy)
    if code:
        (project / "app.py").write_text(code)

    def run() -> str:
        line = [sys.executable, "-m", "flowlint", *arguments, "--format", "json"]
        done = subprocess.run(line, cwd=project, capture_output=True, text=True)
        if done.returncode > 1:
            raise SystemExit(done.stderr)
        result = json.loads(done.stdout)
        if "findings" in result:
            return f"{len(result['findings'])} findings"
        sizes = [len(lattice["labels"]) for lattice in result["lattices"]]
        return f"{len(sizes)} listed, up to {max(sizes)} labels, complete: {result['complete']}"

    return run


def sparse_lattice() -> str:
    ports, steps = sparse_steps()
    lattice = to_lattice(FlowRelation.closure(ports, ports, steps))
    return f"{len(lattice)} labels, {len(lattice.covers)} covers"


def cases(folder: Path) -> Iterator[tuple[str, float | None, Callable[[], str]]]:
    run = partial(command, folder)
    yield "design: a pipeline that holds", 2, run(pipeline(), None, "design")
    yield "design: the pipeline with a leak", 2, run(pipeline(leak_at=100), None, "design")
    yield "design: a random tangle", 2, run(tangle(), None, "design")
    yield "to_lattice: 200 ports, sparse", 1, sparse_lattice
    ports, steps = sparse_steps()
    pinned = table("sparse", outputs=ports, can_flow=[f"{a} -> {b}" for a, b in steps])
    yield (
        "lattice: the same, pinned",
        1,
        run(pinned, None, "lattice", "sparse"),
    )
    policy, code = crown(30)
    yield "lattice: 30 by 30", 5, run(policy, code, "lattice", "crown", "--no-cache")
    yield "check: 30 by 30", None, run(policy, code, "check", "--no-cache")
    one_rule = policy[: policy.index("guarantee")] + 'guarantee = ["in0 -/-> out0"]\n'
    yield "check: the same code, one rule", None, run(one_rule, code, "check", "--no-cache")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeat", type=int, default=3)
    repeat, missed = parser.parse_args().repeat, False
    with tempfile.TemporaryDirectory() as folder:
        for name, target, work in cases(Path(folder)):
            best, least_cpu, outcome = float("inf"), float("inf"), ""
            for _ in range(repeat):
                start, cpu = time.perf_counter(), sum(os.times()[:4])
                outcome = work()
                best = min(best, time.perf_counter() - start)
                least_cpu = min(least_cpu, sum(os.times()[:4]) - cpu)
            verdict = "" if target is None else f"{'<' if best < target else 'MISSED'} {target} s"
            missed |= target is not None and best >= target
            print(
                f"{name:34}{best:6.2f} s ({least_cpu:.2f} s of CPU)  {verdict:12}{outcome}",
                flush=True,
            )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
