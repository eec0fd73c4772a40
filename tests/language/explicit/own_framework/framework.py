import functools

from probe import sink


class App:
    def __init__(self):
        self._routes = {}

    def route(self, path):
        def register(view):
            self._routes[path] = view
            return view

        return register

    def handle(self, path):
        return self._routes[path]()


def traced(level):
    def decorate(function):
        @functools.wraps(function)
        def wrapper(*args):
            sink(level)
            sink(args)  # leak
            return function(*args)

        return wrapper

    return decorate
