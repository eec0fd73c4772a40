"""What the benchmarks on real code share: installing it, and measuring a command on it."""

import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

REPOSITORY = Path(__file__).resolve().parent.parent
FLOWLINT = (sys.executable, "-m", "flowlint")

# Together they hold over ten times the code of Django.
LARGE_PACKAGES = (
    "django", "sqlalchemy", "twisted", "pygments", "networkx",
    "nltk", "ansible-core", "sphinx", "tornado", "mypy",
)  # fmt: skip
VERSIONS = {
    "django": "5.2", "sqlalchemy": "2.1.10", "twisted": "26.10.0", "pygments": "2.21.0",
    "networkx": "3.6.1", "nltk": "3.10.4", "ansible-core": "2.19.15", "sphinx": "9.0.4",
    "tornado": "6.6.2", "mypy": "2.5.0", "flask": "3.1.3", "requests": "2.34.2",
}  # fmt: skip

_SAMPLE_SECONDS = 0.1


class Run(NamedTuple):
    seconds: float
    mebibytes: float
    output: str


def pip_install(python, *arguments):
    command = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*command, *arguments], check=True)


def virtual_environment(folder, *requirements):
    """The `bin` folder of a new environment that holds `requirements`."""
    subprocess.run([sys.executable, "-m", "venv", "--clear", folder], check=True)
    pip_install(folder / "bin" / "python", *requirements)
    return folder / "bin"


def source_of(package, work):
    """The folder that holds one package without its dependencies. It is installed once."""
    folder = work / "corpus" / package
    if not folder.exists():
        requirement = f"{package}=={VERSIONS[package]}" if package in VERSIONS else package
        partial = folder.with_name(f"{package}.partial")
        options = ("--no-deps", "--no-compile", "--upgrade", "--target", partial)
        pip_install(sys.executable, *options, requirement)
        shutil.rmtree(partial / "bin", ignore_errors=True)
        partial.rename(folder)
    return folder


@contextmanager
def scratch_project(*sources):
    """A temporary project with the Python files of `sources`, which are free to be edited."""
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch).resolve() / "project"
        root.mkdir()
        (root / "pyproject.toml").touch()
        for source in sources:
            for file in source.rglob("*.py"):
                copy = root / file.relative_to(source)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(file, copy)
        yield root


def count_lines(root):
    return sum(file.read_bytes().count(b"\n") for file in root.rglob("*.py"))


def cache_of(root):
    return root.parent / "cache"


def environment_for(root):
    """Keeps each tool's state beside the scratch project, and lets Python store its bytecode."""
    variables = {
        **os.environ,
        "FLOWLINT_CACHE_DIR": str(cache_of(root)),
        "XDG_CONFIG_HOME": str(root.parent / "config"),
        "XDG_CACHE_HOME": str(root.parent / "other-caches"),
        "SEMGREP_LOG_FILE": str(root.parent / "semgrep.log"),
    }
    variables.pop("PYTHONDONTWRITEBYTECODE", None)
    return variables


def measure(command, root):
    """Run a linter in `root`. Memory is the peak of all its processes together, on Linux."""
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        variables = environment_for(root)
        if folder := os.path.dirname(command[0]):
            variables["PATH"] = folder + os.pathsep + variables.get("PATH", "")
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=root, env=variables, stdout=out, stderr=err)
        samples, ended = [], threading.Event()

        def sample():
            while not ended.wait(_SAMPLE_SECONDS):
                samples.append(_kibibytes_in_use(process.pid))

        threading.Thread(target=sample, daemon=True).start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        ended.set()
        process.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        err.seek(0)
        output, errors = out.read(), err.read()
    if process.returncode not in (0, 1) or "Traceback (most recent" in errors:
        sys.exit(f"{command[0]} ended with status {process.returncode}:\n{errors[-2000:]}")
    largest_process = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
    return Run(seconds, max([largest_process, *samples]) / 1024, output)


def _kibibytes_in_use(pid):
    """By a process and those below it. Pages that they share count once for each."""
    total = 0
    with suppress(OSError):
        pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
        total += pages * os.sysconf("SC_PAGE_SIZE") // 1024
        for listing in Path(f"/proc/{pid}/task").glob("*/children"):
            total += sum(map(_kibibytes_in_use, listing.read_text().split()))
    return total
