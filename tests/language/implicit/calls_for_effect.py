"""A library's object keeps the trace of a call that was made for its effect."""

import threading

from probe import sink, source


def inspect(text, alarm, done):
    if " " in text:
        alarm.set()
    done.set()


def events():
    alarm, done = threading.Event(), threading.Event()
    inspect(source(), alarm, done)
    sink(alarm.is_set())  # leak
    sink(done.is_set())


def locks():
    held = threading.Lock()
    if source().isdigit():
        held.acquire()
    sink(held.locked())  # leak


events()
locks()
