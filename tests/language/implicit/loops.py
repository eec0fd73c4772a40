"""How often a loop goes round."""

from probe import sink, source


def while_counts():
    left, count = len(source()), 0
    while left:
        left -= 1
        count += 1
    sink(count)  # leak
    sink("done")


def for_over_a_secret():
    for _ in source():
        sink("letter")  # leak
    for _ in "public":
        sink("letter")


def secret_range():
    total = fixed = 0
    for _ in range(len(source())):
        total += 1
    for _ in range(3):
        fixed += 1
    sink(total)  # leak
    sink(fixed)


def secret_elements_in_a_fixed_number():
    for word in [source(), source()]:
        sink("round")
        sink(word)  # leak


def break_ends_later_rounds():
    for index in range(5):
        sink("round")  # leak
        if index == len(source()):
            break
    sink("done")


def continue_ends_only_this_round():
    for index in range(5):
        sink("start")
        if index == len(source()):
            continue
        sink("end")  # leak


def target_after_a_break():
    for index in range(9):
        if index == len(source()):
            break
    for other in range(9):
        pass
    sink(index)  # leak
    sink(other)


def else_after_a_break():
    for word in ("red", "blue"):
        if word == source():
            break
    else:
        sink("not found")  # leak
    sink("done")


def else_without_a_break():
    for _ in source():
        sink("letter")  # leak
    else:
        sink("always")


def inner_break_leaves_the_outer_loop_alone():
    for _ in range(2):
        for index in range(5):
            if index == len(source()):
                break
            sink("inner")  # leak
        sink("outer")


def condition_labelled_in_a_later_round():
    limit, index = 2, 0
    while index < limit:
        sink("round")  # leak
        limit = len(source())
        index += 1
    sink("done")


def filter_of_a_comprehension():
    sink([1 for size in range(5) if size < len(source())])  # leak
    sink([1 for size in range(5) if size < 2])


def iterator_is_advanced():
    moved, still = iter(range(9)), iter(range(9))
    if source().isdigit():
        next(moved)
    sink(next(moved))  # leak
    sink(next(still))


while_counts()
for_over_a_secret()
secret_range()
secret_elements_in_a_fixed_number()
break_ends_later_rounds()
continue_ends_only_this_round()
target_after_a_break()
else_after_a_break()
else_without_a_break()
inner_break_leaves_the_outer_loop_alone()
condition_labelled_in_a_later_round()
filter_of_a_comprehension()
iterator_is_advanced()
