"""The length, keys and order of a container, apart from its contents."""

import types

from probe import sink, source


def appended_or_not():
    changed, fixed = [], []
    if source().isdigit():
        changed.append(1)
    fixed.append(source())
    sink(len(changed))  # leak
    sink(len(fixed))


def truth_of_a_list():
    changed, fixed = [1], [source()]
    if source().isdigit():
        changed.clear()
    if changed:
        sink("some")  # leak
    if fixed:
        sink("some")


def positions_shift():
    shifted, fixed = ["a", "b"], ["a", "b"]
    if source().isdigit():
        shifted.pop(0)
    sink(shifted[0])  # leak
    sink(fixed[0])


def popped_at_a_secret_index():
    row, other = ["a", "b"], ["a", "b"]
    row.pop(len(source()) % 2)
    other.pop(0)
    sink(row[0])  # leak
    sink(other[0])


def key_added_or_not():
    table = {"page": "home"}
    if source().isdigit():
        table["numeric"] = True
    sink("numeric" in table)  # leak
    sink(list(table))  # leak
    sink(table["page"])


def key_deleted_or_not():
    table = {"page": "home", "flag": 1}
    if source().isdigit():
        del table["flag"]
    sink(table.get("flag"))  # leak
    sink(table["page"])


def set_merges_equal_members():
    sink(len({"red", source()}))  # leak
    sink(len(["red", source()]))


def discarded_member():
    colours, other = {"red"}, {"red"}
    colours.discard(source())
    other.discard("blue")
    sink(colours)  # leak
    sink(other)


def searching():
    row = ["red", source()]
    sink(row.count("red"))  # leak
    sink(row.index(row[1]))  # leak
    sink(row[0])


def order_after_sorting():
    rows = [(len(source()), "a"), (4, "b")]
    sink(rows[0][1])
    rows.sort()
    sink(rows[0][1])  # leak


def attribute_set_or_not():
    form = types.SimpleNamespace(page="home")
    if source().isdigit():
        form.numeric = True
    sink(hasattr(form, "numeric"))  # leak
    sink(form.page)


def zip_stops_at_the_shortest():
    for _ in zip("abcde", source(), strict=False):
        sink("round")  # leak
    for _ in zip("abcde", [source()], strict=False):
        sink("round")


appended_or_not()
truth_of_a_list()
positions_shift()
popped_at_a_secret_index()
key_added_or_not()
key_deleted_or_not()
set_merges_equal_members()
discarded_member()
searching()
order_after_sorting()
attribute_set_or_not()
zip_stops_at_the_shortest()
