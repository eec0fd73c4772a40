"""Code after an early exit depends on whether it was taken."""

import sys

from probe import sink, source


def classify(word):
    if word.isdigit():
        return "number"
    return "text"


def validate(word):
    if word.isdigit():
        raise ValueError


def after_a_return():
    sink("before")
    if source().isdigit():
        return
    sink("after")  # leak


def returned_constant():
    sink(classify(source()))  # leak
    sink(classify("a"))


def falling_off_the_end():
    def find(word):
        if word.isdigit():
            return 1

    sink(find(source()))  # leak
    sink(find("a"))


def caller_goes_on_after_a_return():
    kind = classify(source())
    sink("done")
    sink(kind)  # leak


def return_from_a_loop():
    def position(word):
        for index, known in enumerate(["red", "7"]):
            if known == word:
                return index
        return -1

    sink(position(source()))  # leak
    sink(position("7"))


def write_that_a_return_skips():
    def mark(state):
        state["started"] = True
        if source().isdigit():
            return
        state["finished"] = True

    state = {"started": False, "finished": False}
    mark(state)
    sink(state["finished"])  # leak
    sink(state["started"])


def finally_runs_either_way():
    try:
        if source().isdigit():
            return
        sink("body")  # leak
    finally:
        sink("cleanup")


def exit_of_the_program():
    try:
        sink("before")
        if source().isdigit():
            sys.exit(1)
        sink("after")  # leak
    except SystemExit:
        pass


def depth_of_recursion():
    def depth(left):
        return 0 if left == 0 else 1 + depth(left - 1)

    sink(depth(len(source())))  # leak
    sink(depth(3))


def callee_raises_past_its_caller():
    def handle(word):
        sink("before")
        validate(word)
        sink("after")  # leak

    try:
        handle(source())
    except ValueError:
        pass


after_a_return()
returned_constant()
falling_off_the_end()
caller_goes_on_after_a_return()
return_from_a_loop()
write_that_a_return_skips()
finally_runs_either_way()
exit_of_the_program()
depth_of_recursion()
callee_raises_past_its_caller()
