"""Constant indices and slices, also after a list has changed."""

from probe import sink, source


def indices():
    row = ["a", source(), "c"]
    sink(row[1])  # leak
    sink(row[-2])  # leak
    sink(row[0] + row[-1])


def slices():
    row = ["a", "b", source(), "d"]
    sink(row[1:3])  # leak
    sink(row[1:][1])  # leak
    sink(row[:2])
    sink(row[1::2])


def overwritten_item():
    row = [source(), source()]
    row[0] = "a"
    sink(row[1])  # leak
    sink(row[0])


def unknown_index(index):
    private, public = [source(), "b"], ["a", "b"]
    sink(private[index])  # leak
    sink(public[index])
    public[index] = source()
    private[index] = "a"
    sink(public[0])  # leak


unknown_index(0)


def appended():
    row = []
    row.append("a")
    row.append(source())
    sink(row[1])  # leak
    sink(row[0])


def inserted():
    row = [source(), "b"]
    row.insert(0, "a")
    sink(row[1])  # leak
    sink(row[0] + row[2])


def extended():
    row = ["a"]
    row.extend([source(), "c"])
    sink(row[1])  # leak
    sink(row[0] + row[2])


def popped_from_the_end():
    row = ["a", source(), "c"]
    sink(row.pop())
    sink(row.pop())  # leak
    sink(row)


def popped_from_the_front():
    row = ["a", source(), "c"]
    row.pop(0)
    sink(row[0])  # leak
    sink(row[1])


def removed():
    row = ["a", source(), "c"]
    row.remove("a")
    sink(row[0])  # leak
    sink(row[1])


def deleted():
    row = ["a", source(), "c"]
    del row[0]
    sink(row[0])  # leak
    sink(row[1])


def cleared():
    row = [source()]
    sink(row)  # leak
    row.clear()
    row.append("a")
    sink(row)


def reversed_in_place():
    row = [source(), "b"]
    row.reverse()
    sink(row[1])  # leak
    sink(row[0])


def sorted_in_place():
    private, public = ["~", source()], ["b", "a"]
    private.sort()
    public.sort()
    sink(private[0])  # leak
    sink(public[0])


def concatenated():
    row = ("a",) + (source(), "c")
    sink(row[1])  # leak
    sink(row[0] + row[2])


def slice_assignment():
    row, other = ["a", "b"], ["a", "b"]
    row[:1] = ["x", source()]
    other[:1] = ["x", "y"]
    sink(row[1])  # leak
    sink(other[1])


def shifted_on_one_path(flag):
    row, other = ["a", source(), "c"], ["a", "b"]
    if flag:
        row.pop(0)
        other.pop(0)
    sink(row[0])  # leak
    sink(other[0])


shifted_on_one_path(True)


def shifted_by_a_callee():
    def push(row):
        row.insert(0, "new")

    private, public = [source(), "b"], ["a", "b"]
    push(private)
    push(public)
    sink(private[1])  # leak
    sink(public[1])


indices()
slices()
overwritten_item()
appended()
inserted()
extended()
popped_from_the_end()
popped_from_the_front()
removed()
deleted()
cleared()
reversed_in_place()
sorted_in_place()
concatenated()
slice_assignment()
shifted_by_a_callee()
