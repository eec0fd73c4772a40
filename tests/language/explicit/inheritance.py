"""Inheritance, overriding and `super`."""

import abc

from probe import sink, source


class Plain:
    def __init__(self, value):
        self.value = value

    def render(self):
        return self.value

    def page(self):
        return "<" + self.render() + ">"


class Inherited(Plain):
    pass


class Masked(Plain):
    def render(self):
        return "***"


class Loud(Plain):
    def render(self):
        return super().render().upper()


class Titled(Plain):
    def __init__(self, title, value):
        super().__init__(value)
        self.title = title


class Store(abc.ABC):
    @abc.abstractmethod
    def write(self, key, value): ...
    def save(self, value):
        self.write("key", value)


def inherited_method():
    sink(Inherited(source()).render())  # leak
    sink(Inherited("a").render())


def overridden_method():
    sink(Plain(source()).render())  # leak
    sink(Masked(source()).render())


def base_calls_the_override():
    sink(Loud(source()).page())  # leak
    sink(Masked(source()).page())


def constructor_calls_super():
    titled = Titled("a", source())
    sink(titled.value)  # leak
    sink(titled.title)


def super_with_arguments():
    sink(super(Masked, Masked(source())).render())  # leak
    sink(super(Masked, Masked("a")).render())


def base_named_outright():
    class Old(Plain):
        def __init__(self, kept, dropped):
            Plain.__init__(self, kept)

    sink(Old(source(), "b").value)  # leak
    sink(Old("a", source()).value)


def order_of_bases():
    class Shown(Titled, Masked):
        def render(self):
            return Plain.render(self)

    class Hidden(Masked, Loud):
        pass

    sink(Shown("a", source()).render())  # leak
    sink(Hidden(source()).render())


def super_follows_the_diamond():
    class Signed(Plain):
        def render(self):
            return source()

    class Both(Loud, Signed):
        pass

    sink(Both("a").render())  # leak
    sink(Loud("a").render())


def abstract_method():
    class Remote(Store):
        def write(self, key, value):
            sink(value)  # leak
            sink(key)

    Remote().save(source())


def mixin_reads_a_field():
    class Describing:
        def describe(self):
            return self.title

    class Article(Describing, Titled):
        pass

    sink(Article(source(), "b").describe())  # leak
    sink(Article("a", source()).describe())


def class_chosen_at_run_time(flag):
    sink((Plain if flag else Masked)(source()).render())  # leak
    sink((Plain if flag else Masked)("a").render())


class_chosen_at_run_time(True)


def private_names_belong_to_their_class():
    class Base:
        def __init__(self):
            self.__token = source()

        def base_token(self):
            return self.__token

    class Derived(Base):
        def __init__(self):
            super().__init__()
            self.__token = "public"

        def own_token(self):
            return self.__token

    sink(Derived().base_token())  # leak
    sink(Derived()._Base__token)  # leak
    sink(Derived().own_token())


def subclass_of_a_builtin():
    class Settings(dict):
        def read(self, name):
            return self[name]

    settings = Settings(pin=source(), page="home")
    sink(settings.read("pin"))  # leak
    sink(settings.read("page"))


inherited_method()
overridden_method()
base_calls_the_override()
constructor_calls_super()
super_with_arguments()
base_named_outright()
order_of_bases()
super_follows_the_diamond()
abstract_method()
mixin_reads_a_field()
private_names_belong_to_their_class()
subclass_of_a_builtin()
