"""Effects of calls made under a labelled condition."""

import io
import threading

from probe import sink, source

alarms = 0
visits = 0


class Counter:
    def __init__(self):
        self.count = 0
        self.name = "counter"

    def bump(self):
        self.count += 1


def bump_alarms():
    global alarms
    alarms += 1


def bump_visits():
    global visits
    visits += 1


def sink_in_the_callee():
    def alert():
        sink("alert")  # leak

    def greet():
        sink("hello")

    if source().isdigit():
        alert()
    greet()


def sink_two_calls_down():
    def alert():
        sink("alert")  # leak

    def notify():
        alert()

    if source().isdigit():
        notify()
    sink("done")


def module_variable():
    if source().isdigit():
        bump_alarms()
    bump_visits()
    sink(alarms)  # leak
    sink(visits)


def captured_variable():
    seen = other = False

    def note():
        nonlocal seen
        seen = True

    if source().isdigit():
        note()
    sink(seen)  # leak
    sink(other)


def field():
    counter = Counter()
    if source().isdigit():
        counter.bump()
    sink(counter.count)  # leak
    sink(counter.name)


def one_method_on_two_objects():
    private, public = Counter(), Counter()
    if source().isdigit():
        private.bump()
    public.bump()
    sink(private.count)  # leak
    sink(public.count)


def call_without_effects():
    def measure(row):
        return len(row)

    row, size = ["a"], 0
    if source().isdigit():
        size = measure(row)
    sink(size)  # leak
    sink(row)


def constructor():
    class Alarm:
        def __init__(self):
            sink("raised")  # leak

    if source().isdigit():
        Alarm()
    sink("done")


def property_read():
    class Watched:
        @property
        def private(self):
            sink("read")  # leak

        @property
        def public(self):
            sink("read")

    watched = Watched()
    if source().isdigit():
        watched.private
    watched.public


def truth_of_an_object():
    class Answer:
        def __init__(self, yes, note):
            self.yes = yes
            self.note = note

        def __bool__(self):
            return self.yes

    if Answer(source().isdigit(), "a"):
        sink("yes")  # leak
    if Answer(True, source()):
        sink("yes")


def definition_in_a_branch():
    def kind():
        return "text"

    def page():
        return "home"

    if source().isdigit():

        def kind():
            return "number"

    sink(kind())  # leak
    sink(page())


def library_object():
    private, public = io.StringIO(), io.StringIO()
    if source().isdigit():
        private.write("number")
    public.write("page")
    sink(private.getvalue())  # leak
    sink(public.getvalue())


def thread_started_or_not():
    def work():
        sink("working")  # leak

    if source().isdigit():
        worker = threading.Thread(target=work)
        worker.start()
        worker.join()
    sink("done")


sink_in_the_callee()
sink_two_calls_down()
module_variable()
captured_variable()
field()
one_method_on_two_objects()
call_without_effects()
constructor()
property_read()
truth_of_an_object()
definition_in_a_branch()
library_object()
thread_started_or_not()
