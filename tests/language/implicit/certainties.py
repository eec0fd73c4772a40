"""What stays certain although a label has decided something nearby."""

from probe import sink, source


def start_of_a_longer_list():
    row = ["a", "b", *source().split()]
    sink(row[:2])
    sink(row[:3])  # leak
    sink(list(row)[1])
    sink(row[1:5][0])
    sink(row[-2:][0])  # leak
    sink("b" in row)
    sink("red" in row)  # leak
    sink(bool(row and 1))


def start_that_may_be_gone():
    row = ["a"]
    if source().isdigit():
        row.pop()
    if row:
        sink("some")  # leak


def numbers_among_names():
    table = {"page": "home", 0: "zero"}
    named = {"page": "home"}
    table[len(source()) % 2] = "other"
    named[len(source()) % 2] = "other"
    named.pop(len(source()) % 3, None)
    sink(table[0])  # leak
    sink(named["page"])
    sink(named.get(0))  # leak


def sorted_constants():
    row = [3, 1, 2]
    row.sort()
    if row[0] != 1 or sorted({2, 1})[0] != 1 or [0, 2].index(2) != 1 or row.count(5):
        sink(source())  # unreachable
    sink(len(sorted([source(), "m"])))
    sink(sorted([source(), "m"])[0])  # leak


def handled_by_its_class():
    try:
        try:
            {0: "zero"}[len(source()) % 2]
            12 // (len(source()) % 2)
        except (KeyError, ZeroDivisionError):
            pass
        sink("always")
        try:
            ["zero"][len(source()) % 2]
        except KeyError:
            pass
        sink("sometimes")  # leak
    except Exception:
        pass


start_of_a_longer_list()
start_that_may_be_gone()
numbers_among_names()
sorted_constants()
handled_by_its_class()
