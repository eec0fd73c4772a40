"""Threads, executors and queues."""

import asyncio
import concurrent.futures
import contextvars
import queue
import threading

from probe import sink, source

request_pin = contextvars.ContextVar("pin")
request_page = contextvars.ContextVar("page")


def same(value):
    return value


def finish(thread):
    thread.start()
    thread.join()


def thread_keywords():
    def work(pin, page):
        sink(pin)  # leak
        sink(page)

    finish(threading.Thread(target=work, kwargs={"page": "home", "pin": source()}))


def thread_subclass():
    class Worker(threading.Thread):
        def __init__(self, pin, page):
            super().__init__()
            self.pin, self.page = pin, page

        def run(self):
            sink(self.pin)  # leak
            sink(self.page)

    finish(Worker(source(), "home"))


def thread_writes_a_result():
    def work(results):
        results["pin"] = source()

    results = {"page": "home"}
    finish(threading.Thread(target=work, args=(results,)))
    sink(results["pin"])  # leak
    sink(results["page"])


def timer():
    def work(pin, page):
        sink(pin)  # leak
        sink(page)

    finish(threading.Timer(0, work, [source(), "home"]))


def submitted():
    with concurrent.futures.ThreadPoolExecutor() as pool:
        public, private = pool.submit(same, "a"), pool.submit(same, source())
        sink(private.result())  # leak
        sink(public.result())


def mapped_by_an_executor():
    with concurrent.futures.ThreadPoolExecutor() as pool:
        sink(list(pool.map(same, [source()])))  # leak
        sink(list(pool.map(lambda word: "done", [source()])))


def as_completed():
    with concurrent.futures.ThreadPoolExecutor() as pool:
        for done in concurrent.futures.as_completed([pool.submit(same, ("pin", source()))]):
            sink(done.result()[1])  # leak
            sink(done.result()[0])


def two_queues():
    private, public = queue.Queue(), queue.SimpleQueue()
    private.put(source())
    public.put_nowait("a")
    sink(private.get())  # leak
    sink(public.get_nowait())


def consumer_starts_first():
    def consume(inbox):
        message = inbox.get()
        sink(message["pin"])  # leak
        sink(message["page"])

    inbox = queue.Queue()
    consumer = threading.Thread(target=consume, args=(inbox,))
    consumer.start()
    inbox.put({"pin": source(), "page": "home"})
    consumer.join()


def thread_local():
    state = threading.local()
    state.pin, state.page = source(), "home"
    sink(state.pin)  # leak
    sink(state.page)


def context_variables():
    request_pin.set(source())
    request_page.set("home")
    sink(request_pin.get())  # leak
    sink(request_page.get())


async def from_async_code():
    loop = asyncio.get_running_loop()
    sink(await asyncio.to_thread(same, source()))  # leak
    sink(await asyncio.to_thread(same, "a"))
    sink(await loop.run_in_executor(None, same, source()))  # leak
    sink(await loop.run_in_executor(None, same, "a"))


thread_keywords()
thread_subclass()
thread_writes_a_result()
timer()
submitted()
mapped_by_an_executor()
as_completed()
two_queues()
consumer_starts_first()
thread_local()
context_variables()
asyncio.run(from_async_code())
