"""Generators and coroutines under labelled conditions."""

import asyncio

from probe import sink, source


def below(limit):
    for number in range(5):
        if number < limit:
            yield "item"


async def classify(word):
    return "number" if word.isdigit() else "text"


def number_of_yields():
    for _ in below(len(source())):
        sink("round")  # leak
    for _ in below(2):
        sink("round")


def secret_value_in_a_fixed_number_of_yields():
    def twice(value):
        yield value
        yield value

    for word in twice(source()):
        sink(word)  # leak
        sink("round")


def which_yield_comes_first():
    def steps(numeric):
        if numeric:
            yield "check"
        yield "save"

    sink(next(steps(source().isdigit())))  # leak
    sink(next(steps(True)))


def returns_before_yielding():
    def maybe(numeric):
        if numeric:
            return
        yield "item"

    sink(next(maybe(source().isdigit()), "none"))  # leak
    sink(next(maybe(True), "none"))


def consumer_stops_early():
    def counting():
        for number in range(5):
            sink("producing")  # leak
            yield number

    for number in counting():
        if number == len(source()):
            break
    sink("done")


def resumed_or_not():
    def steps():
        sink("started")  # leak
        yield

    running = steps()
    if source().isdigit():
        next(running)
    sink("done")


def position_is_shared():
    moved, still = (size for size in range(3)), (size for size in range(3))
    if source().isdigit():
        next(moved)
    sink(next(moved))  # leak
    sink(next(still))


def exhausted_or_not():
    try:
        next(below(len(source()) - 1))
    except StopIteration:
        sink("empty")  # leak
    sink("done")


async def awaited_result():
    sink(await classify(source()))  # leak
    sink(await classify("a"))


async def awaited_under_a_condition():
    async def alert():
        sink("alert")  # leak

    if source().isdigit():
        await alert()
    sink("done")


async def rounds_of_async_for():
    async def letters(word):
        for _ in word:
            yield "letter"

    async for _ in letters(source()):
        sink("round")  # leak
    async for _ in letters("ab"):
        sink("round")


number_of_yields()
secret_value_in_a_fixed_number_of_yields()
which_yield_comes_first()
returns_before_yielding()
consumer_stops_early()
resumed_or_not()
position_is_shared()
exhausted_or_not()
asyncio.run(awaited_result())
asyncio.run(awaited_under_a_condition())
asyncio.run(rounds_of_async_for())
