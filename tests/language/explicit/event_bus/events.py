import functools
from collections import defaultdict


class Bus:
    def __init__(self):
        self._listeners = defaultdict(list)

    def subscribe(self, topic, listener):
        self._listeners[topic].append(listener)

    def on(self, topic):
        def register(listener):
            self.subscribe(topic, listener)
            return listener

        return register

    def emit(self, topic, *details):
        for listener in self._listeners[topic]:
            listener(*details)


class Exporter:
    kinds = []  # noqa: RUF012

    def __init_subclass__(cls):
        Exporter.kinds.append(cls)


@functools.singledispatch
def show(value, heading):
    pass


logins, payments, refunds = Bus(), Bus(), Bus()
