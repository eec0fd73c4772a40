"""Async in all its forms."""

import asyncio
import contextlib

from probe import sink, source


async def later(value):
    await asyncio.sleep(0)
    return value


async def stream(value):
    yield value


class Connection:
    def __init__(self, value):
        self.value = value

    async def __aenter__(self):
        return self.value

    async def __aexit__(self, *details):
        return False

    def __await__(self):
        return later(self.value).__await__()


class Cursor:
    def __init__(self, row):
        self.rows = [row]

    def __aiter__(self):
        return self

    async def __anext__(self):
        if not self.rows:
            raise StopAsyncIteration
        return self.rows.pop()


@contextlib.asynccontextmanager
async def providing(value):
    yield value


def run_to_completion():
    sink(asyncio.run(later(source())))  # leak
    sink(asyncio.run(later("a")))


async def awaited_later():
    private, public = later(source()), later("a")
    sink(await private)  # leak
    sink(await public)


async def tasks():
    private = asyncio.create_task(later(source()))
    public = asyncio.ensure_future(later("a"))
    sink(await private)  # leak
    sink(await public)


async def gathered():
    private, public = await asyncio.gather(later(source()), later("a"))
    sink(private)  # leak
    sink(public)


async def task_group():
    async with asyncio.TaskGroup() as group:
        public = group.create_task(later("a"))
        private = group.create_task(later(source()))
    sink(private.result())  # leak
    sink(public.result())


async def with_a_timeout():
    sink(await asyncio.wait_for(later(source()), 60))  # leak
    sink(await asyncio.wait_for(later("a"), 60))


async def async_generator():
    async for word in stream(source()):
        sink(word)  # leak
    async for word in stream("a"):
        sink(word)


async def async_iterator_in_a_comprehension():
    sink([row async for row in Cursor(source())])  # leak
    sink([row async for row in Cursor("a")])


async def async_with():
    async with Connection(source()) as private, Connection("a") as public:
        sink(private)  # leak
        sink(public)


async def async_generator_manager():
    async with providing(source()) as private, providing("a") as public:
        sink(private)  # leak
        sink(public)


async def awaitable_object():
    sink(await Connection(source()))  # leak
    sink(await Connection("a"))


async def futures():
    private, public = asyncio.Future(), asyncio.Future()
    private.set_result(source())
    public.set_result("a")
    sink(await private)  # leak
    sink(await public)


async def queue_between_tasks():
    async def consume(inbox):
        name, value = await inbox.get()
        sink(value)  # leak
        sink(name)

    inbox = asyncio.Queue()
    consumer = asyncio.create_task(consume(inbox))
    await inbox.put(("pin", source()))
    await consumer


async def sent_into_an_async_generator():
    async def consumer(name):
        sink((yield))  # leak
        sink(name)
        yield

    running = consumer("job")
    await anext(running)
    await running.asend(source())


run_to_completion()
asyncio.run(awaited_later())
asyncio.run(tasks())
asyncio.run(gathered())
asyncio.run(task_group())
asyncio.run(with_a_timeout())
asyncio.run(async_generator())
asyncio.run(async_iterator_in_a_comprehension())
asyncio.run(async_with())
asyncio.run(async_generator_manager())
asyncio.run(awaitable_object())
asyncio.run(futures())
asyncio.run(queue_between_tasks())
asyncio.run(sent_into_an_async_generator())
