"""Objects and work that a library holds on to."""

import asyncio
import contextlib
import functools
import io
from collections import ChainMap

from probe import sink, source


class Settings:
    key = page = ""


@functools.cache
def settings():
    return Settings()


def load_key():
    settings().key = source()


def cached_result_is_one_object():
    load_key()
    sink(settings().key)  # leak
    sink(settings().page)


def chain_map_sees_later_changes():
    overrides = {}
    chain = ChainMap(overrides, {"motd": "hello", "page": "home"})
    overrides["motd"] = source()
    sink(chain["motd"])  # leak
    sink(chain["page"])


def chain_map_writes_to_its_first_map():
    first, second = {}, {}
    ChainMap(first, second)["pin"] = source()
    sink(first)  # leak
    sink(second)


def printing_is_redirected():
    inside, outside = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(outside):
        with contextlib.redirect_stdout(inside):
            print(source())
        print("plain")
    sink(inside.getvalue())  # leak
    sink(outside.getvalue())


class Batch:
    def __enter__(self):
        self.pending = []
        return self.pending

    def __exit__(self, *details):
        self.sent = "".join(self.pending)


def exit_stack_enters_and_leaves():
    private, public = Batch(), Batch()
    with contextlib.ExitStack() as stack:
        stack.enter_context(private).append(source())
        stack.enter_context(public).append("ping")
    sink(private.sent)  # leak
    sink(public.sent)


class RefusedError(Exception):
    def __init__(self, status, body):
        self.status, self.body = status, body


async def refuse(token):
    raise RefusedError(401, token)


async def task_raises_where_it_is_awaited():
    task = asyncio.create_task(refuse(source()))
    try:
        await task
    except RefusedError as error:
        sink(error.body)  # leak
        sink(error.status)


class Container:
    def __init__(self):
        self.factories = {}

    def provide(self, name, factory):
        self.factories[name] = factory

    def resolve(self, name):
        return self.factories[name]()


def source_in_a_stored_factory():
    container = Container()
    container.provide("key", lambda: "key " + source())
    container.provide("page", lambda: "home")
    sink(container.resolve("key"))  # leak
    sink(container.resolve("page"))


class Password:
    def __init__(self, text):
        self.text = text


class Comment:
    def __init__(self, text):
        self.text = text


@functools.singledispatch
def display(value):
    return "?"


@display.register
def display_comment(value: Comment):
    return value.text


def dispatch_goes_by_class():
    sink(display(Comment(source())))  # leak
    sink(display(Password(source())))


cached_result_is_one_object()
chain_map_sees_later_changes()
chain_map_writes_to_its_first_map()
printing_is_redirected()
exit_stack_enters_and_leaves()
asyncio.run(task_raises_where_it_is_awaited())
source_in_a_stored_factory()
dispatch_goes_by_class()
