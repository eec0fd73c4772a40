"""Checks that libcst and `ast` give the same tree, positions and IR on a standard library.

    python benchmarks/parsers.py [--python OTHER_PYTHON] [--every N]

The reference is the `ast` of the interpreter whose library is read. Two readers are compared with
it: libcst alone, and `parse`, which gives libcst only what the running Python cannot read.
"""

import argparse
import ast
import gc
import json
import subprocess
import sys
import sysconfig
import time
import warnings
from collections import Counter
from hashlib import sha256
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from flowlint.source.decoding import decode, split_lines
from flowlint.source.errors import SourceError
from flowlint.source.limits import with_deep_stack
from flowlint.source.parsing import parse, parse_with_libcst
from tests.source.lowered import unpacked
from tests.source.trees import first_difference, flatten


def describe(tree, text, with_ir):
    if not with_ir:
        return flatten(tree), None
    from flowlint.source.lowering import lower_module

    rows = flatten(tree)
    lowered = unpacked(lower_module(tree, split_lines(text), {}, ()))
    return rows, sha256(ascii(lowered).encode()).hexdigest()


def print_references(every, with_ir):
    library = Path(sysconfig.get_path("stdlib"))
    paths = sorted(path for path in library.rglob("*.py") if "site-packages" not in path.parts)
    for path in paths[::every]:
        try:
            tree = ast.parse(path.read_bytes())
        except (SyntaxError, ValueError):
            continue  # the library's own examples of bad files
        print(json.dumps([str(path), *describe(tree, decode(path.read_bytes()), with_ir)]))


def compare(references, with_ir):
    counts, seconds = Counter(), Counter()
    for reference in references:
        path, rows, lowered = json.loads(reference)
        text = decode(Path(path).read_bytes())
        try:
            ast.parse(text)
            group = "usual"
        except SyntaxError:
            group = "newer"
        counts[f"files in {group} syntax"] += 1
        for name, reader in (("parse", parse), ("libcst", parse_with_libcst)):
            started = time.process_time()
            try:
                tree = reader(text)
            except SourceError as error:
                problem, detail = "rejected", error
            else:
                seconds[name, group] += time.process_time() - started
                our_rows, our_lowered = describe(tree, text, with_ir)
                detail = first_difference(rows, our_rows)
                problem = "other tree" if detail else "other IR" if lowered != our_lowered else None
            counts[f"{name}: {problem or 'same'}"] += 1
            if problem:
                print(f"{name}: {problem}: {path}: {detail or ''}"[:600], flush=True)
        gc.collect(0)
    for label, count in sorted(counts.items()):
        print(f"{count:6} {label}")
    for group in ("usual", "newer"):
        if seconds["parse", group]:
            ratio = seconds["libcst", group] / seconds["parse", group]
            print(f"on files in {group} syntax, libcst alone takes {ratio:.1f}x the time of parse")
    return any("same" not in label for label in counts if label.startswith("parse"))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--python", default=sys.executable, help="whose library and ast to use")
    parser.add_argument("--every", type=int, default=1, help="take only every Nth file")
    parser.add_argument("--no-ir", action="store_true", help="compare only the trees")
    parser.add_argument("--references", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    if options.references:
        return with_deep_stack(lambda: print_references(options.every, not options.no_ir))
    gc.disable()  # as in the loader
    command = [options.python, __file__, "--references", *sys.argv[1:]]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as other:
        failed = with_deep_stack(lambda: compare(other.stdout, not options.no_ir))
    return int(failed or other.returncode != 0)


if __name__ == "__main__":
    sys.exit(main())
