"""The limits on one file, and the room on the stack that a file within them needs."""

from __future__ import annotations

import ast
import sys
import threading
from collections.abc import Callable
from itertools import accumulate
from typing import TypeVar

from flowlint.source.errors import SourceError

MAX_FILE_BYTES = 10 * 2**20
MAX_BRACKETS = 200  # Python's own limit
MAX_DEPTH = 5_000  # of the syntax tree

TOO_LARGE = f"it is larger than the limit of {MAX_FILE_BYTES >> 20} MiB"
TOO_MANY_BRACKETS = f"its brackets are nested deeper than the limit of {MAX_BRACKETS}"
TOO_DEEP = "its code is nested too deeply"
PAST_MAX_DEPTH = f"{TOO_DEEP} (the limit is {MAX_DEPTH:,} levels)"

_RECURSION_LIMIT = 10 * MAX_DEPTH
_STACK_BYTES = 128 * 2**20  # address space; only what is used becomes memory

Result = TypeVar("Result")

_room = threading.Lock()  # the recursion limit and the stack size belong to the whole process
_this_thread = threading.local()


def check_depth(tree: ast.Module, text: str) -> None:
    """Raise SourceError if the tree is deeper than MAX_DEPTH."""
    if len(text) < MAX_DEPTH:
        return
    ends = [0, *accumulate(map(len, text.split("\n")))]
    pending: list[tuple[ast.AST, int]] = [(tree, 0)]
    while pending:
        parent, depth = pending.pop()
        depth += 1
        for node in ast.iter_child_nodes(parent):
            if isinstance(node, (ast.expr, ast.stmt)):
                line = node.lineno
                if depth > MAX_DEPTH:
                    raise SourceError(PAST_MAX_DEPTH, line)
                # A level takes at least a character, so nearly every node is too short to matter.
                if depth + ends[node.end_lineno or line] - ends[line - 1] < MAX_DEPTH:
                    continue
            pending.append((node, depth))


def with_deep_stack(work: Callable[[], Result]) -> Result:
    """Call `work` with enough stack, native and Python's, for a tree of MAX_DEPTH."""
    if getattr(_this_thread, "is_deep", False):
        return work()
    results: list[Result] = []
    failures: list[BaseException] = []

    def run() -> None:
        _this_thread.is_deep = True
        with _room:
            limit = sys.getrecursionlimit()
            sys.setrecursionlimit(max(limit, _RECURSION_LIMIT))
            try:
                results.append(work())
            except BaseException as failure:
                failures.append(failure)
            finally:
                if sys.getrecursionlimit() == _RECURSION_LIMIT:
                    sys.setrecursionlimit(limit)

    thread = threading.Thread(target=run, name="flowlint-parse", daemon=True)
    with _room:
        usual_size = threading.stack_size(_STACK_BYTES)
        try:
            thread.start()
        except RuntimeError:  # a cap on threads or on address space
            pass
        finally:
            threading.stack_size(usual_size)
    if thread.ident is None:
        return work()
    thread.join()
    if failures:
        raise failures.pop()
    return results.pop()
