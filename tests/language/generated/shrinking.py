"""Cut a program down while flowlint stays wrong, in the same way, about one sink."""

import ast
import warnings

from tests.language.generated.comparing import FILE, RUNS, flagged_in, observe

STEP_LIMIT = 20_000
MARKER = "shrinking_here"
BLOCKS = ("body", "orelse", "finalbody")


class TooLongError(BaseException):
    """A cut has removed what made the program end."""


def shrink(program, line, flagged_in=flagged_in, runs=RUNS):
    """The smallest program found in which the sink on `line` is still missed or falsely flagged."""
    original = observe(program, runs)
    wanted = (line in original.ran, line in original.differing)
    tree = ast.parse(program)
    sink = next(node for node in ast.walk(tree) if _is_sink(node) and node.lineno == line)
    sink.keywords.append(ast.keyword(MARKER, ast.Constant(None)))

    def still_wrong():
        try:
            text = ast.unparse(tree)
            here = text[: text.index(MARKER)].count("\n") + 1
            behaviour = observe(text, runs, _bounded(text))
        except (Exception, TooLongError):  # the cut took the sink, or broke the program
            return False
        differs = here in behaviour.differing
        return (here in behaviour.ran, differs) == wanted and (here in flagged_in(text)) != differs

    with warnings.catch_warnings(action="ignore", category=SyntaxWarning):
        while _cut(tree, _smaller_statements, still_wrong) or _cut(
            tree, _smaller_expressions, still_wrong
        ):
            pass
    sink.keywords.pop()
    return ast.unparse(tree) + "\n"


def _is_sink(node):
    return isinstance(node, ast.Call) and getattr(node.func, "id", None) == "sink"


def _cut(node, replacements, still_wrong):
    """Try each replacement for each child, outermost and last first. Says whether any was kept."""
    changed = False
    for name, value in ast.iter_fields(node):
        is_list = isinstance(value, list)
        for index in reversed(range(len(value) if is_list else 1)):
            before = getattr(node, name)
            child = before[index] if is_list else before
            if not isinstance(child, ast.AST):
                continue
            for smaller in replacements(child):
                after = [*before[:index], *smaller, *before[index + 1 :]] if is_list else smaller[0]
                if after == [] and name == "body":
                    if isinstance(child, ast.Pass):
                        continue
                    after = [ast.Pass()]
                setattr(node, name, after)
                if still_wrong():
                    changed = True
                    break
                setattr(node, name, before)
            else:
                changed |= _cut(child, replacements, still_wrong)
    return changed


def _smaller_statements(node):
    if isinstance(node, ast.stmt | ast.ExceptHandler | ast.match_case):
        yield []
    if isinstance(node, ast.stmt):
        parts = [node, *getattr(node, "handlers", ()), *getattr(node, "cases", ())]
        yield from (
            block for part in parts for name in BLOCKS if (block := getattr(part, name, []))
        )


def _smaller_expressions(node):
    is_read = isinstance(getattr(node, "ctx", ast.Load()), ast.Load)
    is_atom = isinstance(node, ast.Constant | ast.Slice | ast.FormattedValue)
    if not isinstance(node, ast.expr) or is_atom or not is_read or _is_sink(node):
        return
    yield [ast.Constant(1)]
    # Without its slice, a value could double in each round of a loop.
    if not isinstance(getattr(node, "slice", None), ast.Slice):
        children = ast.iter_child_nodes(node)
        yield from ([child] for child in children if isinstance(child, ast.expr))


def _bounded(text):
    """A function that runs the program, and gives up after too many rounds and calls."""
    tree = ast.parse(text)
    for node in ast.walk(tree):
        if isinstance(node, ast.While | ast.For | ast.FunctionDef):
            node.body.insert(0, ast.Expr(ast.Call(ast.Name("count_step", ast.Load()), [], [])))
    code = compile(ast.fix_missing_locations(tree), FILE, "exec")

    def execute():
        steps = iter(range(STEP_LIMIT))

        def count_step():
            if next(steps, None) is None:
                raise TooLongError

        exec(code, {"__name__": "__main__", "count_step": count_step})

    return execute
