"""Copies stay apart from their originals, as deep as they go."""

import copy

from probe import sink, source


class Form:
    def __init__(self, pin=""):
        self.pin = pin
        self.notes = []


def list_copies_keep_the_contents():
    row = [source(), "b"]
    sink(row.copy()[0])  # leak
    sink(list(row)[0])  # leak
    sink(tuple(row)[1] + row[:][1])


def list_copies_miss_later_writes():
    row = ["a"]
    copies = row.copy(), row[:], list(row), [*row]
    row.append(source())
    sink(row)  # leak
    sink(copies)


def dictionary_copies_miss_later_writes():
    table = {"pin": ""}
    copies = table.copy(), dict(table), {**table}
    table["pin"] = source()
    sink(table)  # leak
    sink(copies)


def masked_copy():
    table = {"pin": source(), "page": "home"}
    shown = dict(table)
    shown["pin"] = "****"
    sink(table)  # leak
    sink(shown)


def shallow_copy_shares_members():
    table = {"notes": [], "page": "home"}
    duplicate = table.copy()
    duplicate["notes"].append(source())
    duplicate["page"] = source()
    sink(table["notes"])  # leak
    sink(table["page"])


def copied_object():
    form = Form()
    duplicate = copy.copy(form)
    duplicate.pin = source()
    duplicate.notes.append(source())
    sink(form.notes)  # leak
    sink(form.pin)


def deep_copy_keeps_the_contents():
    duplicate = copy.deepcopy({"form": Form(source())})
    sink(duplicate["form"].pin)  # leak
    sink(duplicate["form"].notes)


def deep_copy_shares_nothing():
    form = Form()
    duplicate = copy.deepcopy(form)
    duplicate.notes.append(source())
    sink(duplicate.notes)  # leak
    sink(form.notes)


def keywords_are_a_copy():
    def change(**options):
        options["page"] = source()
        return options

    options = {"page": "home"}
    sink(change(**options))  # leak
    sink(options)


def sorted_copy_shares_members():
    form = Form()
    sorted([form], key=id)[0].pin = source()
    sink(form.pin)  # leak
    sink(form.notes)


list_copies_keep_the_contents()
list_copies_miss_later_writes()
dictionary_copies_miss_later_writes()
masked_copy()
shallow_copy_shares_members()
copied_object()
deep_copy_keeps_the_contents()
deep_copy_shares_nothing()
keywords_are_a_copy()
sorted_copy_shares_members()
