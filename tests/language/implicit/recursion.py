"""Recursions that go as deep as a label says."""

from probe import sink, source

base = 7
depth = 0


def same_at_any_depth(left):
    return base if left <= 0 else same_at_any_depth(left - 1)


def counted(left):
    return 0 if left <= 0 else 1 + counted(left - 1)


def late(left, level):
    global depth
    if level > 8:
        depth = 1
    if left > 0:
        late(left - 1, level + 1)


def swapped(left, first, second):
    return first if left <= 0 else swapped(left - 1, second, first)


def fails_far_down(left, level):
    if level > 8:
        raise ValueError
    if left > 0:
        fails_far_down(left - 1, level + 1)


def catches_far_down(left, level):
    if level > 8:
        raise ValueError
    try:
        return left > 0 and catches_far_down(left - 1, level + 1)
    except ValueError:
        return True


def even(left):
    return True if left <= 0 else odd(left - 1)


def odd(left):
    return False if left <= 0 else even(left - 1)


sink(same_at_any_depth(len(source())))
sink(counted(len(source())))  # leak
late(len(source()), 0)
sink(depth)  # leak
sink(swapped(len(source()), 1, 1))
sink(swapped(len(source()), 1, 2))  # leak
try:
    fails_far_down(len(source()), 0)
    sink("shallow")  # leak
except ValueError:
    pass
sink(catches_far_down(len(source()), 0))  # leak
sink(even(len(source())))  # leak
base = len(source())
