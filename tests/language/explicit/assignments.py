"""Local variables follow the order of statements."""

from probe import sink, source


def overwritten():
    word = source()
    sink(word)  # leak
    word = "public"
    sink(word)


def labelled_later():
    word = "public"
    sink(word)
    word = source()
    sink(word)  # leak


def copied_before_overwriting():
    word = source()
    kept = word
    word = "public"
    sink(kept)  # leak
    sink(word)


def chained_targets():
    first = second = source()
    first = third = "public"
    sink(second)  # leak
    sink(first + third)


def annotated():
    private: str = source()
    public: str = "public"
    private: str
    sink(private)  # leak
    sink(public)


def swapped():
    left, right = source(), "public"
    left, right = right, left
    sink(right)  # leak
    sink(left)


def overwritten_in_branches(flag):
    once = both = source()
    if flag:
        once = both = "a"
    else:
        both = "b"
    sink(once)  # leak
    sink(both)


overwritten_in_branches(False)


def branches_stay_apart(flag):
    word = "public"
    if flag:
        word = source()
        sink(word)  # leak
    else:
        sink(word)


branches_stay_apart(True)
branches_stay_apart(False)


def deleted_and_rebound():
    word = source()
    kept = word
    del word
    word = "public"
    sink(kept)  # leak
    sink(word)


def operands_are_read_in_order():
    word = "public"
    pair = (word, word := source())
    sink(pair[1])  # leak
    sink(pair[0])


def targets_are_written_in_order():
    row = ["a", "b"]
    index = 0
    index, row[index] = 1, source()
    sink(row[1])  # leak
    sink(row[0])


overwritten()
labelled_later()
copied_before_overwriting()
chained_targets()
annotated()
swapped()
deleted_and_rebound()
operands_are_read_in_order()
targets_are_written_in_order()
