"""The choice of an index, an alias or a callee."""

import types

from probe import sink, source


class Dog:
    def speak(self):
        return "woof"


class Cat:
    def speak(self):
        return "meow"


def parity():
    return len(source()) % 2


def index_read():
    names = ["even", "odd"]
    sink(names[parity()])  # leak
    sink(names[0])


def index_written():
    marks, other = [0, 0], [0, 0]
    marks[parity()] = 1
    other[1] = 1
    sink(marks[0])  # leak
    sink(other[0])


def key_written():
    seen, other = {}, {}
    seen[source()] = True
    other["red"] = source()
    sink("red" in seen)  # leak
    sink("red" in other)


def bounds_of_a_slice():
    sink("abcdefgh"[: len(source())])  # leak
    sink("abcdefgh"[:3])


def alias_read():
    first, second = {"name": "a"}, {"name": "b"}
    chosen = first if parity() else second
    sink(chosen["name"])  # leak
    sink(first["name"])


def alias_written():
    first, second = Dog(), Dog()
    first.fed = second.fed = first.walked = False
    chosen = first if parity() else second
    chosen.fed = True
    sink(first.fed)  # leak
    sink(first.walked)


def alias_changed_by_a_callee():
    def fill(row):
        row.append(1)

    rows, apart = [[], []], []
    fill(rows[parity()])
    fill(apart)
    sink(rows[0])  # leak
    sink(apart)


def result_of_a_chosen_function():
    functions = [lambda: "even", lambda: "odd"]
    sink(functions[parity()]())  # leak
    sink(functions[0]())


def effect_of_a_chosen_function():
    def report():
        sink("odd")  # leak

    (report if parity() else lambda: None)()
    sink("done")


def method_of_a_chosen_class():
    pet = Dog() if parity() else Cat()
    sink(pet.speak())  # leak
    sink(isinstance(pet, Dog))  # leak
    sink(Dog().speak())


def attribute_name():
    names = types.SimpleNamespace(even="a", odd="b")
    sink(getattr(names, ("even", "odd")[parity()]))  # leak
    sink(names.even)


def sort_key():
    sink(sorted([1, 2], key=lambda number: (number + parity()) % 2))  # leak
    sink(sorted([1, 2], key=lambda number: -number))


def filter_function():
    sink(list(filter(lambda number: number == parity(), [0, 1])))  # leak
    sink(list(filter(lambda number: number == 1, [0, 1])))


index_read()
index_written()
key_written()
bounds_of_a_slice()
alias_read()
alias_written()
alias_changed_by_a_callee()
result_of_a_chosen_function()
effect_of_a_chosen_function()
method_of_a_chosen_class()
attribute_name()
sort_key()
filter_function()
