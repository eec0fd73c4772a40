"""Class and static members, properties and descriptors."""

import functools

from probe import clean, sink, source


class Account:
    def __init__(self, pin="", name="ann"):
        self._pin = pin
        self.name = name

    @classmethod
    def from_pair(cls, pair):
        return cls(pair[0], pair[1])

    @staticmethod
    def first(left, right):
        return left

    @property
    def pin(self):
        return self._pin

    @pin.setter
    def pin(self, value):
        self._pin = value

    @property
    def masked(self):
        return clean(self._pin)

    @masked.setter
    def masked(self, value):
        self._pin = clean(value)

    @functools.cached_property
    def greeting(self):
        return "dear " + self.name


def class_attribute():
    class Settings:
        pin = source()
        page = "home"

    sink(Settings.pin)  # leak
    sink(Settings().pin)  # leak
    sink(Settings().page)


def instance_attribute_does_not_reach_the_class():
    class Settings:
        pin = ""

    settings = Settings()
    settings.pin = source()
    sink(settings.pin)  # leak
    sink(Settings.pin)


def container_shared_by_instances():
    class Basket:
        shared = []

        def __init__(self):
            self.own = []

    first, second = Basket(), Basket()
    first.shared.append(source())
    first.own.append(source())
    sink(second.shared)  # leak
    sink(second.own)


def class_method_writes_the_class():
    class Settings:
        pin = page = ""

        @classmethod
        def load(cls, pin, page):
            cls.pin, cls.page = pin, page

    Settings.load(source(), "home")
    sink(Settings().pin)  # leak
    sink(Settings().page)


def class_method_as_a_constructor():
    account = Account.from_pair((source(), "ann"))
    sink(account.pin)  # leak
    sink(account.name)


def static_method():
    sink(Account().first(source(), "b"))  # leak
    sink(Account.first("a", source()))


def property_getter():
    sink(Account(source()).pin)  # leak
    sink(Account(source()).masked)


def property_setter():
    private, public = Account(), Account()
    private.pin = source()
    public.masked = source()
    sink(private.pin)  # leak
    sink(public.pin)


def cached_property():
    sink(Account("", source()).greeting)  # leak
    sink(Account(source(), "ann").greeting)


def property_made_by_a_call():
    class Card(Account):
        number = property(lambda self: self._pin)
        holder = property(lambda self: self.name)

    sink(Card(source()).number)  # leak
    sink(Card(source()).holder)


def descriptor():
    class Stored:
        def __get__(self, instance, owner):
            return instance.stored

        def __set__(self, instance, value):
            instance.stored = value

    class Form:
        field = Stored()

    private, public = Form(), Form()
    private.field, public.field = source(), "a"
    sink(private.stored)  # leak
    sink(private.field)  # leak
    sink(public.field)


def class_keywords():
    class Plugin:
        def __init_subclass__(cls, key, title):
            sink(key)  # leak
            sink(title)

    class Payments(Plugin, key=source(), title="pay"):
        pass


def metaclass_call():
    class Audited(type):
        def __call__(cls, user, pin):
            sink(pin)  # leak
            sink(user)

    class Login(metaclass=Audited):
        pass

    Login("ann", source())


def nested_class():
    class Outer:
        key = "public"

        class Inner:
            key = source()

    sink(Outer.Inner.key)  # leak
    sink(Outer.key)


class_attribute()
instance_attribute_does_not_reach_the_class()
container_shared_by_instances()
class_method_writes_the_class()
class_method_as_a_constructor()
static_method()
property_getter()
property_setter()
cached_property()
property_made_by_a_call()
descriptor()
class_keywords()
metaclass_call()
nested_class()
