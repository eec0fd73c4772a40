"""`functools` and `operator`."""

import functools
import operator
import types

from probe import sink, source


def first(left, right):
    return left


@functools.lru_cache(maxsize=8)
def cached_first(left, right):
    return left


@functools.singledispatch
def render(value, prefix):
    return "unknown"


@render.register(str)
def render_text(value, prefix):
    sink(value)  # leak
    sink(prefix)


def partial_by_position():
    sink(functools.partial(first, source())("b"))  # leak
    sink(functools.partial(first, "a")(source()))


def partial_by_keyword():
    sink(functools.partial(first, right="b")(source()))  # leak
    sink(functools.partial(first, right=source())("a"))


def partial_keyword_is_overridden():
    prepared = functools.partial(first, left=source(), right="b")
    sink(prepared())  # leak
    sink(prepared(left="a"))


def partial_method():
    class Form:
        def pick(self, left, right):
            return right

        pick_after = functools.partialmethod(pick, source())

    sink(Form().pick_after(source()))  # leak
    sink(Form().pick_after("b"))


def reduced():
    sink(functools.reduce(lambda total, word: total + word, [source()], ""))  # leak
    sink(functools.reduce(lambda total, word: total + ".", [source()], ""))


def cached():
    sink(cached_first(source(), "b"))  # leak
    sink(cached_first("a", source()))


def dispatched_by_type():
    render(source(), "> ")


def item_getter():
    row = {"pin": source(), "page": "home"}
    sink(operator.itemgetter("pin")(row))  # leak
    sink(operator.itemgetter("page")(row))


def attribute_getter():
    form = types.SimpleNamespace(pin=source(), page="home")
    sink(operator.attrgetter("pin")(form))  # leak
    sink(operator.attrgetter("page")(form))


def operators_as_functions():
    table = {"page": "home"}
    operator.setitem(table, "pin", operator.add("a", source()))
    sink(operator.getitem(table, "pin"))  # leak
    sink(operator.getitem(table, "page"))


partial_by_position()
partial_by_keyword()
partial_keyword_is_overridden()
partial_method()
reduced()
cached()
dispatched_by_type()
item_getter()
attribute_getter()
operators_as_functions()
