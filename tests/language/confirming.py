"""Confirm a case's marks by running it with different secrets."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.language import recording
from tests.language.cases import Mark


def interpreter_for(version):
    """A Python at least that new: this one, or one on the PATH or installed by pyenv."""
    if sys.version_info >= version:
        return sys.executable
    for minor in range(version[1], version[1] + 4):
        name = f"python3.{minor}"
        candidates = [shutil.which(name)]
        if pyenv := os.environ.get("PYENV_ROOT"):
            candidates += Path(pyenv).glob(f"versions/*/bin/{name}")
        for candidate in filter(None, candidates):
            # A version manager's shim may stand for a version that is not switched on.
            if subprocess.run([candidate, "-V"], capture_output=True).returncode == 0:
                return str(candidate)
    return None


def contradicted_marks(case, interpreter):
    """A message for each sink line whose mark the runs do not bear out."""
    runs = _run(case, interpreter)
    marks = {site: Mark.CLEAR for run in runs for site in run} | case.marks
    implicit = case.implicit
    problems = []
    for (name, line), mark in sorted(marks.items()):
        seen = [run.get((name, line), ()) for run in runs]
        if problem := _contradiction(mark, seen, implicit):
            problems.append(f"{case.files[name]}:{line}: {problem}")
    return problems


def _contradiction(mark, seen, implicit):
    if mark is Mark.UNREACHABLE:
        return "runs, but is marked unreachable" if any(seen) else None
    if not any(seen):
        return "never runs"
    # Whether and how often a line runs is information only where control flow counts.
    outcomes = set(seen) if implicit else {frozenset(values) for values in seen if values}
    if mark.leaks or mark is Mark.ALLOWED:
        return None if len(outcomes) > 1 else "does not depend on the secret"
    return "depends on the secret" if len(outcomes) > 1 else None


def _run(case, interpreter):
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder).resolve()
        case.copy_to(root)
        if interpreter == sys.executable:
            runs = recording.run_with_each_secret(root, case.entry)
        else:
            command = [interpreter, "-I", recording.__file__, str(root), case.entry]
            runs = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    return [{(name, line): tuple(values) for name, line, values in run} for run in runs]
