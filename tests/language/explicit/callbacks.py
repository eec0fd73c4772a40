"""Functions as values."""

import types

from probe import clean, sink, source


def keep(word):
    return word


def drop(word):
    return "dropped"


def apply(function, value):
    return function(value)


def compose(outer, inner):
    return lambda value: outer(inner(value))


class Events:
    def __init__(self):
        self.listeners = []

    def subscribe(self, listener):
        self.listeners.append(listener)

    def publish(self, *details):
        for listener in self.listeners:
            listener(*details)


def lambdas():
    sink((lambda first, second: second)("a", source()))  # leak
    sink((lambda first, second: first)("a", source()))


def renamed_source_and_cleaner():
    read, mask = source, clean
    sink(read())  # leak
    sink(mask(read()))


def passed_as_an_argument():
    sink(apply(keep, source()))  # leak
    sink(apply(drop, source()))
    sink(apply(clean, source()))


def composed():
    sink(compose(keep, str.upper)(source()))  # leak
    sink(compose(keep, drop)(source()))


def kept_in_a_dictionary():
    handlers = {"keep": keep, "drop": drop}
    sink(handlers["keep"](source()))  # leak
    sink(handlers["drop"](source()))


def chosen_at_run_time(name):
    sink({"keep": keep, "drop": drop}[name](source()))  # leak
    sink({"keep": clean, "drop": drop}[name](source()))


chosen_at_run_time("keep")


def kept_in_a_field():
    settings = types.SimpleNamespace(show=keep, hide=drop)
    sink(settings.show(source()))  # leak
    sink(settings.hide(source()))


def registered_then_called():
    def listener(topic, detail):
        sink(detail)  # leak
        sink(topic)

    events = Events()
    events.subscribe(listener)
    events.publish("login", source())


def bound_method_of_a_list():
    private, public = [], []
    add, add_other = private.append, public.append
    add(source())
    add_other("a")
    sink(private)  # leak
    sink(public)


def mapped():
    sink(list(map(keep, [source()])))  # leak
    sink(list(map(drop, [source()])))


def sink_as_a_callback():
    list(map(sink, [source()]))  # leak
    list(map(sink, ["public"]))


def sort_key():
    def rank(row):
        sink(row[1])  # leak
        sink(row[0])
        return 0

    sorted([("pin", source())], key=rank)


def function_attributes():
    def job():
        pass

    job.pin, job.title = source(), "a"
    sink(job.pin)  # leak
    sink(job.title)


lambdas()
renamed_source_and_cleaner()
passed_as_an_argument()
composed()
kept_in_a_dictionary()
kept_in_a_field()
registered_then_called()
bound_method_of_a_list()
mapped()
sink_as_a_callback()
sort_key()
function_attributes()
