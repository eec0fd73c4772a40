"""Unpacking keeps positions apart."""

import types

from probe import sink, source


def flat():
    [private, public] = (source(), "public")
    sink(private)  # leak
    sink(public)


def nested():
    first, (second, [third, fourth]) = "a", ("b", [source(), "d"])
    sink(third)  # leak
    sink(first + second + fourth)


def star_at_the_end():
    head, *rest = "a", "b", source()
    sink(rest)  # leak
    sink(head)


def star_at_the_start():
    *rest, last = "a", "b", source()
    sink(last)  # leak
    sink(rest)


def star_in_the_middle():
    first, *middle, last = ["a", source(), "c", "d"]
    sink(middle[0])  # leak
    sink(middle[1])
    sink(first + last)


def star_in_a_display():
    inner = ["b", source()]
    outer = ["a", *inner, "d"]
    sink(outer[2])  # leak
    sink(outer[1] + outer[3])


def double_star_in_a_display():
    merged = {"page": "home", **{"key": source(), "pin": source()}, "pin": "****"}
    sink(merged["key"])  # leak
    sink(merged["page"] + merged["pin"])


def characters_of_text():
    first, *_ = source()
    other, *_ = "public"
    sink(first)  # leak
    sink(other)


def loop_target():
    for name, (value, unit) in [("a", (source(), "m")), ("b", ("1", "s"))]:
        sink(value)  # leak
        sink(name + unit)


def into_fields_and_items():
    form, table = types.SimpleNamespace(), {}
    form.pin, table["page"] = source(), "home"
    sink(form.pin)  # leak
    sink(table["page"])


def dictionary_gives_its_keys():
    (key,) = {"pin": source()}
    (private_key,) = {source(): "value"}
    sink(private_key)  # leak
    sink(key)


def of_unknown_length(count):
    *_, last = ["a"] * count + [source()]
    *_, other = ["a"] * count + ["b"]
    sink(last)  # leak
    sink(other)


of_unknown_length(2)


flat()
nested()
star_at_the_end()
star_at_the_start()
star_in_the_middle()
star_in_a_display()
double_star_in_a_display()
characters_of_text()
loop_target()
into_fields_and_items()
dictionary_gives_its_keys()
