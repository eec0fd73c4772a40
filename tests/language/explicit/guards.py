"""`declassify` with `guard`: the argument is clear where the guard returned true."""

import types

from probe import is_safe, sink, source


def inside_the_branch():
    word = source()
    if is_safe(word):
        sink(word)
    else:
        sink(word)  # leak


def after_the_branch():
    word = source()
    if is_safe(word):
        sink(word.upper())
    sink(word.upper())  # leak


def early_return():
    word = source()
    if not is_safe(word):
        sink(word)  # leak
        return
    sink(word)


def asserted():
    word = source()
    try:
        assert is_safe(word)
        sink(word)
    except AssertionError:
        sink(word)  # leak


def result_is_ignored():
    word = source()
    is_safe(word)
    sink(word)  # leak
    is_safe(word) and sink(word)


def another_value_is_checked():
    word, other = source(), "red"
    if is_safe(other):
        sink(word)  # leak
    if is_safe(word):
        sink(word)


def joined_with_and_or(flag):
    word = source()
    if is_safe(word) and flag:
        sink(word)
    if is_safe(word) or flag:
        sink(word)  # leak


joined_with_and_or(True)


def loop_until_safe():
    word = source()
    while not is_safe(word):
        sink(word)  # leak
        word = "red"
    sink(word)


def filter_of_a_comprehension():
    words = [source()]
    sink([word for word in words if is_safe(word)])  # allowed
    sink([word for word in words if not is_safe(word)])  # leak


def checked_field():
    form = types.SimpleNamespace(colour="red", pin=source())
    if is_safe(form.colour):
        sink(form.pin)  # leak
    if is_safe(form.pin):
        sink(form.pin)


def checked_walrus():
    if is_safe(word := source()):
        sink(word)
    else:
        sink(word)  # leak


def checked_in_a_helper():
    def validated(word):
        return word if is_safe(word) else "red"

    def inverted(word):
        return "red" if is_safe(word) else word

    sink(validated(source()))
    sink(inverted(source()))  # leak


def result_kept_in_a_variable():
    word = source()
    accepted = is_safe(word)
    if accepted:
        sink(word)
    else:
        sink(word)  # leak


def rebound_between_check_and_use():
    word = "red"
    accepted = is_safe(word)
    sink(word)
    word = source()
    if accepted:
        sink(word)  # leak


inside_the_branch()
after_the_branch()
early_return()
asserted()
result_is_ignored()
another_value_is_checked()
loop_until_safe()
filter_of_a_comprehension()
checked_field()
checked_walrus()
checked_in_a_helper()
result_kept_in_a_variable()
rebound_between_check_and_use()
