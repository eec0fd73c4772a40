"""A library's object that is changed under a condition."""

import contextlib
import contextvars
import itertools
import queue

from probe import sink, source

verbose = contextvars.ContextVar("verbose", default=False)
coloured = contextvars.ContextVar("coloured", default=False)


def is_long():
    return len(source()) > 4


def context_variable():
    if is_long():
        verbose.set(True)
    coloured.set(True)
    sink(verbose.get())  # leak
    sink(coloured.get())


def size_of_a_queue():
    letters, batches = queue.Queue(), queue.Queue()
    batches.put("batch")
    for _ in source():
        letters.put("letter")
    sink(letters.qsize())  # leak
    sink(batches.qsize())


def counter():
    private, public = itertools.count(), itertools.count()
    next(public)
    if is_long():
        next(private)
    sink(next(private))  # leak
    sink(next(public))


def callback_that_is_called_off():
    log = []
    with contextlib.ExitStack() as stack:
        stack.callback(log.append, "undone")
        if is_long():
            stack.pop_all()
    sink(log)  # leak


contextvars.copy_context().run(context_variable)
size_of_a_queue()
counter()
callback_that_is_called_off()
