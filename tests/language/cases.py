"""Find runnable cases and read their marks.

A suite is a folder with a `flowlint.toml`. Each file or folder in it is a project of its own.
"""

import re
import shutil
import tomllib
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

HERE = Path(__file__).parent
POLICY = "flowlint.toml"
SOURCES = (".py", ".py.txt")


class Mark(Enum):
    """The comment on a sink's line."""

    CLEAR = ""
    LEAK = "leak"
    MISSED = "leak (missed)"
    FALSE_ALARM = "false alarm"
    ALLOWED = "allowed"
    UNREACHABLE = "unreachable"

    @property
    def leaks(self):
        return self in (Mark.LEAK, Mark.MISSED)

    @property
    def flagged_today(self):
        return self in (Mark.LEAK, Mark.FALSE_ALARM)


def marks_in(text):
    """The mark of each line that mentions the sink, by line number."""
    marks = {}
    for number, line in enumerate(text.split("\n"), 1):
        comments = [comment.strip() for comment in line.split("  #")[1:]]
        found = [mark for mark in Mark if mark.value and mark.value in comments]
        if found:
            marks[number] = found[0]
        elif re.search(r"\bsink[(,]", line) and not re.match(r"\s*(from |import |#)", line):
            marks[number] = Mark.CLEAR
    return marks


@dataclass(frozen=True)
class Case:
    path: Path
    policy: Path

    @property
    def name(self):
        return f"{self.path.parent.name}/{self.path.name}"

    @property
    def implicit(self):
        interfaces = tomllib.loads(self.policy.read_text(encoding="utf-8"))["interfaces"]
        return any(interface.get("implicit", True) for interface in interfaces.values())

    @property
    def files(self):
        """Each source file, by the name that it has in the project."""
        if self.path.is_file():
            return {self.path.name.removesuffix(".txt"): self.path}
        return {
            file.relative_to(self.path).as_posix().removesuffix(".txt"): file
            for file in sorted(self.path.rglob("*"))
            if file.name.endswith(SOURCES)
        }

    @property
    def entry(self):
        """The file that runs the case."""
        names = list(self.files)
        return next((name for name in names if Path(name).name == "main.py"), names[0])

    @property
    def python(self):
        """The oldest version that can run the case, from a `# needs Python 3.12` line."""
        text = self.files[self.entry].read_text(encoding="utf-8")
        needed = re.search(r"^# needs Python 3\.(\d+)$", text, re.MULTILINE)
        return (3, int(needed[1]) if needed else 11)

    @property
    def marks(self):
        return {
            (name, line): mark
            for name, file in self.files.items()
            for line, mark in marks_in(file.read_text(encoding="utf-8")).items()
        }

    def copy_to(self, folder):
        """Lay the case out as a project with its policy."""
        for name, file in {**self.files, POLICY: self.policy}.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, folder / name)


def find_cases(path):
    """The cases at a path: one case, a suite, or a folder of suites.

    A folder with no policy anywhere is taken for a suite of explicit flows.
    """
    path = path.resolve()
    if (path / POLICY).is_file():
        return _cases_in(path, path / POLICY)
    if (path.parent / POLICY).is_file():
        return [Case(path, path.parent / POLICY)]
    policies = sorted(path.glob(f"*/{POLICY}"))
    if policies:
        return [case for policy in policies for case in _cases_in(policy.parent, policy)]
    fallback = HERE / "explicit" / POLICY
    return [Case(path, fallback)] if path.is_file() else _cases_in(path, fallback)


def _cases_in(suite, policy):
    candidates = [
        Case(child, policy)
        for child in sorted(suite.iterdir())
        if child.is_dir() or child.name.endswith(SOURCES)
    ]
    return [case for case in candidates if case.files]
