"""Ask flowlint, through its public API, on which lines traces end."""

import tempfile
from pathlib import Path

import flowlint
from tests.language.cases import Mark

FLOW_CODES = ("IFC101", "IFC102", "IFC103")


class NotCheckedError(Exception):
    """flowlint reported something other than a flow, such as a file that it could not read."""


def flows_in(root):
    findings = flowlint.check_paths([root], policy=flowlint.load_policy(root))
    for finding in findings:
        if finding.code not in FLOW_CODES:
            raise NotCheckedError(f"{finding.code} {finding.message}")
    return findings


def flagged_lines(root):
    """The file and line of each trace's last step, in the project at `root`."""
    root = root.resolve()
    ends = (finding.trace[-1] for finding in flows_in(root))
    return {(Path(end.path).resolve().relative_to(root).as_posix(), end.line) for end in ends}


def verdicts(case):
    """Each sink line, and any other flagged line, as (file, line, mark, flagged)."""
    with tempfile.TemporaryDirectory() as folder:
        case.copy_to(Path(folder))
        flagged = flagged_lines(Path(folder))
    marks = dict.fromkeys(flagged, Mark.CLEAR) | case.marks
    files = case.files
    return [
        (files[name], line, mark, (name, line) in flagged)
        for (name, line), mark in sorted(marks.items())
    ]


def describe_verdict(file, line, mark, flagged):
    if flagged == mark.leaks:
        verdict = f"right now, so update its `# {mark.value}` mark"
    else:
        verdict = "false alarm" if flagged else "missed"
    code = file.read_text(encoding="utf-8").split("\n")[line - 1].strip()
    return f"{file}:{line}: {verdict}: {code}"
