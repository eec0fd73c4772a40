"""Each case's marks are what running it shows, and what flowlint says."""

import pytest

from tests.language.cases import HERE, find_cases
from tests.language.checking import describe_verdict, verdicts
from tests.language.confirming import contradicted_marks, interpreter_for

each_case = pytest.mark.parametrize("case", find_cases(HERE), ids=lambda case: case.name)


@each_case
def test_running_confirms_the_marks(case):
    interpreter = interpreter_for(case.python)
    if interpreter is None:
        pytest.skip(f"needs Python 3.{case.python[1]}")
    assert {mark.leaks for mark in case.marks.values()} == {True, False}
    problems = contradicted_marks(case, interpreter)
    assert not problems, "\n".join(problems)


@each_case
def test_traces_end_on_the_marked_lines(case):
    wrong = [
        describe_verdict(file, line, mark, flagged)
        for file, line, mark, flagged in verdicts(case)
        if flagged != mark.flagged_today
    ]
    assert not wrong, "\n".join(wrong)
