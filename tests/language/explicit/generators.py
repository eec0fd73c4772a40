"""Generators: what they yield, receive and return."""

from probe import sink, source


def once(value):
    yield value


def relay(values):
    yield from values


def finishing(yielded, returned):
    yield yielded
    return returned


def echo():
    received = None
    while True:
        received = yield received


def iterated():
    for word in once(source()):
        sink(word)  # leak
    for word in once("a"):
        sink(word)


def next_with_a_default():
    sink(next(once(source())))  # leak
    sink(next(iter([]), source()))  # leak
    sink(next(once("a"), "b"))


def yielded_tuples():
    for name, value in once(("pin", source())):
        sink(value)  # leak
        sink(name)


def delegated():
    sink(list(relay(relay(once(source())))))  # leak
    sink(list(relay(relay(once("a")))))


def return_value_is_not_yielded():
    sink(list(finishing(source(), "b")))  # leak
    sink(list(finishing("a", source())))


def result_of_yield_from():
    def outer():
        sink((yield from finishing("a", source())))  # leak
        sink((yield from finishing(source(), "b")))

    list(outer())


def return_value_in_stop_iteration():
    steps = finishing("a", source())
    sink(next(steps))
    try:
        next(steps)
    except StopIteration as stop:
        sink(stop.value)  # leak


def sent_value():
    def consumer(name):
        word = yield
        sink(word)  # leak
        sink(name)
        yield

    running = consumer("job")
    next(running)
    running.send(source())


def sent_value_comes_back():
    private, public = echo(), echo()
    next(private)
    next(public)
    sink(private.send(source()))  # leak
    sink(public.send("a"))


def sent_through_yield_from():
    private, public = relay(echo()), relay(echo())
    next(private)
    next(public)
    sink(private.send(source()))  # leak
    sink(public.send("a"))


def thrown_in():
    def worker(name):
        try:
            yield
        except ValueError as error:
            sink(error)  # leak
            sink(name)
            yield

    running = worker("job")
    next(running)
    running.throw(ValueError(source()))


def body_runs_when_iterated():
    def read(box):
        sink(box["pin"])  # leak
        sink(box["page"])
        yield

    box = {"pin": "", "page": "home"}
    running = read(box)
    box["pin"] = source()
    next(running)


def overwriting_waits_for_iteration():
    def wipe(box):
        box["pin"] = ""
        yield

    box = {"pin": source(), "page": "home"}
    wipe(box)
    sink(box["pin"])  # leak
    sink(box["page"])


iterated()
next_with_a_default()
yielded_tuples()
delegated()
return_value_is_not_yielded()
result_of_yield_from()
return_value_in_stop_iteration()
sent_value()
sent_value_comes_back()
sent_through_yield_from()
thrown_in()
body_runs_when_iterated()
overwriting_waits_for_iteration()
