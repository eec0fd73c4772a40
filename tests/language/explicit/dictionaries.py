"""Constant keys, and keys apart from values."""

from probe import sink, source


def constant_keys():
    table = {"pin": source(), 1: "a", ("x", 2): "b"}
    sink(table["pin"])  # leak
    sink(table[1])


def equal_keys_of_different_types():
    table = {1: "a", "1": "b"}
    table[True] = source()
    sink(table[1.0])  # leak
    sink(table["1"])


def constructed():
    sink(dict(pin=source(), page="home")["pin"])  # leak
    sink(dict(pin=source(), page="home")["page"])
    sink(dict([("pin", source())])["pin"])  # leak


def keys_apart_from_values():
    table = {"pin": source()}
    sink(list(table.values()))  # leak
    sink(list(table.keys()))
    for key, value in table.items():
        sink(value)  # leak
        sink(key)


def values_apart_from_keys():
    table = {}
    table[source()] = "seen"
    sink(sorted(table))  # leak
    sink(list(table.values()))


def get_with_a_default():
    table = {"page": "home"}
    sink(table.get("missing", source()))  # leak
    sink(table.get("page", "a"))


def updated():
    table = {"pin": "", "old": source()}
    table.update({"pin": source()}, old="")
    sink(table["pin"])  # leak
    sink(table["old"])


def merged():
    table = {"pin": source(), "old": source()} | {"old": ""}
    table |= {"new": source()}
    sink(table["pin"])  # leak
    sink(table["new"])  # leak
    sink(table["old"])


def popped():
    table = {"pin": source(), "page": "home"}
    sink(table.pop("pin"))  # leak
    sink(table)


def last_item_popped():
    key, value = {"pin": source()}.popitem()
    sink(value)  # leak
    sink(key)


def deleted():
    table = {"pin": source(), "page": "home"}
    sink(table)  # leak
    del table["pin"]
    sink(table)


def cleared():
    table = {"pin": source()}
    kept = table["pin"]
    table.clear()
    sink(kept)  # leak
    sink(table.get("pin"))


def set_default():
    groups = {}
    groups.setdefault("pins", []).append(source())
    groups.setdefault("pages", []).append("home")
    sink(groups["pins"])  # leak
    sink(groups["pages"])


def set_default_does_not_overwrite():
    table = {"pin": source(), "page": "home"}
    table.setdefault("pin", "")
    sink(table["pin"])  # leak
    sink(table["page"])


def unknown_key_may_be_any():
    table, other = {"pin": ""}, {"pin": ""}
    key = min(["pin", "zone"])
    table[key] = source()
    other[key] = "a"
    sink(table["pin"])  # leak
    sink(other["pin"])


def view_follows_later_writes():
    table = {}
    view, snapshot = table.values(), list(table.values())
    table["pin"] = source()
    sink(list(view))  # leak
    sink(snapshot)


def from_keys():
    table = dict.fromkeys(["a", "b"], source())
    sink(table["a"])  # leak
    sink(list(table))


def sets():
    added, updated, emptied = set(), set(), {source()}
    added.add(source())
    updated.update([source()])
    emptied.clear()
    sink(added.pop())  # leak
    sink(frozenset(updated))  # leak
    sink(emptied)


constant_keys()
equal_keys_of_different_types()
constructed()
keys_apart_from_values()
values_apart_from_keys()
get_with_a_default()
updated()
merged()
popped()
last_item_popped()
deleted()
cleared()
set_default()
set_default_does_not_overwrite()
unknown_key_may_be_any()
view_follows_later_writes()
from_keys()
sets()
