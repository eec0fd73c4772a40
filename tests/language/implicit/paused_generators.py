"""A label that decides how many items come first also decides where a generator is left."""

import asyncio
from contextlib import contextmanager, suppress
from itertools import chain, islice, takewhile

from probe import sink, source


def is_long():
    return len(source()) > 3


def one_item_is_taken():
    def steps(checked):
        if checked:
            yield "check"
        sink("saving")  # leak
        yield "save"

    next(steps(is_long()))


def one_item_is_taken_whatever_the_secret():
    def steps(checked):
        if checked:
            yield "check"
        sink("saving")
        yield "save"

    next(steps(False))


def only_the_item_is_secret():
    def steps(word):
        sink("starting")
        yield word
        yield "save"

    next(steps(source()))


def loop_always_breaks():
    def steps(checked):
        if checked:
            yield "check"
        sink("saving")  # leak
        yield "save"

    for _ in steps(is_long()):
        break
    sink("done")


def loop_breaks_at_a_secret_item():
    def steps(checked):
        if checked:
            yield "check"
        yield "save"
        sink("saved")  # leak
        yield "close"

    for step in steps(is_long()):
        if step == "check":
            break


def loop_returns():
    def steps(checked):
        if checked:
            yield "check"
        sink("saving")  # leak
        yield "save"

    for step in steps(is_long()):
        return step
    return None


def loop_raises():
    def steps(checked):
        if checked:
            yield "check"
        sink("saving")  # leak
        yield "save"

    def refuse():
        raise ValueError

    try:
        for _ in steps(is_long()):
            refuse()
    except ValueError:
        pass


def slice_of_a_fixed_size():
    def steps(count):
        yield from range(count)
        sink("saving")  # leak
        yield "save"

    list(islice(steps(len(source())), 4))


def unpacking_stops_at_one_too_many():
    def steps(checked):
        yield "open"
        if checked:
            yield "check"
        sink("saving")  # leak
        yield "save"

    with suppress(ValueError):
        (_,) = steps(is_long())


def own_iterable_is_sliced():
    class Steps:
        def __iter__(self):
            if is_long():
                yield "check"
            sink("saving")  # leak
            yield "save"

    list(islice(Steps(), 1))


def own_iterable_is_unpacked():
    class Steps:
        def __iter__(self):
            if is_long():
                yield "check"
            yield "open"
            sink("saving")  # leak
            yield "save"

    with suppress(ValueError):
        (_,) = Steps()


def own_iterable_is_zipped():
    class Steps:
        def __iter__(self):
            if is_long():
                yield "check"
            sink("saving")  # leak
            yield "save"

    list(zip([1], Steps()))


def own_iterable_is_mapped_beside_another():
    class Steps:
        def __iter__(self):
            if is_long():
                yield "check"
            sink("saving")  # leak
            yield "save"

    list(map(max, ["a"], Steps()))


def own_iterable_is_tested():
    class Steps:
        def __iter__(self):
            if is_long():
                yield "check"
            sink("saving")  # leak
            yield "save"

    any(Steps())


def own_iterable_is_searched():
    class Steps:
        def __iter__(self):
            if is_long():
                yield "check"
            sink("saving")  # leak
            yield "save"

    return "check" in Steps()


def own_iterable_is_cut_off():
    class Steps:
        def __iter__(self):
            if is_long():
                yield "check"
            sink("saving")  # leak
            yield "save"

    list(takewhile(lambda step: step == "save", Steps()))


def own_iterable_is_numbered():
    class Steps:
        def __iter__(self):
            if is_long():
                yield "check"
            sink("saving")  # leak
            yield "save"

    next(enumerate(Steps()))


def own_iterable_is_used_up():
    class Steps:
        def __iter__(self):
            if is_long():
                yield "check"
            sink("saving")
            yield "save"

    list(Steps())


def first_of_a_chain():
    def last():
        sink("saving")  # leak
        yield "save"

    next(chain(["check"] if is_long() else [], last()))


def first_of_a_generator_expression():
    def steps(checked):
        if checked:
            yield "check"
        sink("saving")  # leak
        yield "save"

    next(step.upper() for step in steps(is_long()))


def first_that_passes_a_fixed_test():
    def steps(word):
        yield word
        sink("saving")  # leak
        yield "1"

    next(filter(str.isdigit, steps(source())))


def effect_before_the_pause():
    saved = []

    def steps(checked):
        if checked:
            yield "check"
        saved.append("draft")
        yield "save"

    running = steps(is_long())
    running.send(None)
    sink(saved)  # leak


def manager_pauses_early_or_late():
    state = {"open": False}

    @contextmanager
    def opened(lazily):
        if lazily:
            yield
        state["open"] = True
        if not lazily:
            yield

    with opened(is_long()):
        sink(state["open"])  # leak


async def async_loop_always_breaks():
    async def steps(checked):
        if checked:
            yield "check"
        sink("saving")  # leak
        yield "save"

    async for _ in steps(is_long()):
        break


one_item_is_taken()
one_item_is_taken_whatever_the_secret()
only_the_item_is_secret()
loop_always_breaks()
loop_breaks_at_a_secret_item()
loop_returns()
loop_raises()
slice_of_a_fixed_size()
unpacking_stops_at_one_too_many()
own_iterable_is_sliced()
own_iterable_is_unpacked()
own_iterable_is_zipped()
own_iterable_is_mapped_beside_another()
own_iterable_is_tested()
own_iterable_is_searched()
own_iterable_is_cut_off()
own_iterable_is_numbered()
own_iterable_is_used_up()
first_of_a_chain()
first_of_a_generator_expression()
first_that_passes_a_fixed_test()
effect_before_the_pause()
manager_pauses_early_or_late()
asyncio.run(async_loop_always_breaks())
