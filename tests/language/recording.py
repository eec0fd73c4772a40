"""A real `probe` library that records what each sink line receives.

As a script, `recording.py ROOT ENTRY` runs one project with each secret and prints the records as
JSON. It uses only the standard library, so that any interpreter can run it.
"""

import contextlib
import json
import re
import runpy
import sys
import types
from collections import defaultdict
from pathlib import Path

# They differ in length, parity, case, first and last letter, and separators.
SECRETS = ("red", "Blue-42", "7", "green tea,x=", "a=b c", "8086")


def describe(value, enclosing=()):
    """All that a value holds, as text that is the same from run to run."""
    if value is None or isinstance(value, int | str):
        return repr(value)
    if id(value) in enclosing:
        return "..."
    enclosing = (*enclosing, id(value))
    if isinstance(value, dict):
        parts = [describe(item, enclosing) for item in value.items()]
    elif isinstance(value, list | tuple):
        parts = [describe(item, enclosing) for item in value]
    elif isinstance(value, set | frozenset):
        parts = sorted(describe(item, enclosing) for item in value)
    elif type(value).__repr__ is object.__repr__ and hasattr(value, "__dict__"):
        parts = [describe(vars(value), enclosing)]
    else:
        return re.sub(r" at 0x[0-9a-fA-F]+", "", repr(value))
    return f"{type(value).__name__}({', '.join(parts)})"


@contextlib.contextmanager
def probing(source):
    """Make `probe` importable. Yields what its sink receives, by file and line."""
    received = defaultdict(list)

    def sink(*values, **named):
        caller = sys._getframe(1)
        received[caller.f_code.co_filename, caller.f_lineno].append(describe((values, named)))

    probe = types.ModuleType("probe")
    probe.source = source
    probe.sink = sink
    probe.clean = lambda value: "***"
    probe.is_safe = lambda value: value == SECRETS[0]
    sys.modules["probe"] = probe
    try:
        yield received
    finally:
        del sys.modules["probe"]


def run_project(root, entry, secret):
    """Run the entry file as `python ENTRY` would, with the project installed."""
    search_path, modules = sys.path[:], set(sys.modules)
    sys.path[:0] = [str((root / entry).parent), str(root), str(root / "src")]
    try:
        with probing(lambda: secret) as received, contextlib.redirect_stdout(None):
            runpy.run_path(str(root / entry), run_name="__main__")
    finally:
        added = {name: sys.modules[name] for name in set(sys.modules) - modules}
        for name in [name for name, module in added.items() if _belongs_to(root, module)]:
            del sys.modules[name]
        sys.path[:] = search_path
    return [
        (Path(file).resolve().relative_to(root).as_posix(), line, values)
        for (file, line), values in received.items()
    ]


def _belongs_to(root, module):
    places = [getattr(module, "__file__", None), *getattr(module, "__path__", ())]
    return any(place and Path(place).is_relative_to(root) for place in places)


def run_with_each_secret(root, entry):
    return [run_project(root, entry, secret) for secret in SECRETS]


if __name__ == "__main__":
    json.dump(run_with_each_secret(Path(sys.argv[1]), sys.argv[2]), sys.stdout)
