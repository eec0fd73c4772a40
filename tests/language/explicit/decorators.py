"""Decorators replace what they decorate."""

import functools

from probe import clean, sink, source

ROUTES = {}


def passing(function):
    @functools.wraps(function)
    def wrapper(*args, **kwargs):
        return function(*args, **kwargs)

    return wrapper


def masking(function):
    return lambda *args: clean(function(*args))


def with_pin(function):
    return lambda page: function(page, source())


def suffixed(suffix):
    def decorate(function):
        return lambda: function() + suffix

    return decorate


def route(path):
    def register(function):
        ROUTES[path] = function
        return function

    return register


class Counted:
    def __init__(self, function):
        self.function = function
        self.calls = 0

    def __call__(self, *args):
        self.calls += 1
        return self.function(*args)


def transparent_wrapper():
    @passing
    def first(left, right):
        return left

    sink(first(source(), "b"))  # leak
    sink(first("a", source()))


def one_decorator_on_two_functions():
    @passing
    def private():
        return source()

    @passing
    def public():
        return "a"

    sink(private())  # leak
    sink(public())


def wrapper_adds_an_argument():
    @with_pin
    def view(page, pin):
        sink(pin)  # leak
        sink(page)

    view("home")


def decorator_with_arguments():
    @suffixed(source())
    def private():
        return "a"

    @suffixed("!")
    def public():
        return "a"

    sink(private())  # leak
    sink(public())


def order_of_stacking():
    @suffixed(source())
    @masking
    def masked_first():
        return "a"

    @masking
    @suffixed(source())
    def masked_last():
        return "a"

    sink(masked_first())  # leak
    sink(masked_last())


def class_as_a_decorator():
    @Counted
    def echo(word):
        return word

    sink(echo(source()))  # leak
    sink(echo.calls)


@route("/login")
def login(user, pin):
    sink(pin)  # leak
    sink(user)


def registry():
    ROUTES["/login"]("ann", source())


def decorated_method():
    class Vault:
        @passing
        def open(self):
            return source()

        @masking
        def peek(self):
            return source()

    sink(Vault().open())  # leak
    sink(Vault().peek())


def decorated_class():
    def configure(cls):
        cls.pin = source()
        return cls

    @configure
    class Settings:
        page = "home"

    sink(Settings().pin)  # leak
    sink(Settings().page)


def wrapper_sees_the_result():
    def logged(function):
        def wrapper(page):
            sink(page)
            sink(function(page))  # leak

        return wrapper

    @logged
    def view(page):
        return source()

    view("home")


transparent_wrapper()
one_decorator_on_two_functions()
wrapper_adds_an_argument()
decorator_with_arguments()
order_of_stacking()
class_as_a_decorator()
registry()
decorated_method()
decorated_class()
wrapper_sees_the_result()
