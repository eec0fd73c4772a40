import itertools

from probe import sink, source


def generator_expression_sees_a_later_write():
    box = ["plain"]
    values = (box[0] for _ in range(1))
    box[0] = source()
    sink(next(values))  # leak


def generator_expression_sees_a_later_binding():
    prefix = "plain"
    lines = (prefix + name for name in ("a", "b"))
    prefix = source()
    sink(list(lines))  # leak


def list_comprehension_does_not():
    prefix = "plain"
    lines = [prefix + name for name in ("a", "b")]
    prefix = source()
    sink(lines)


def generator_expression_keeps_its_first_iterable():
    names = ["a"]
    lines = (name for name in names)
    names = [source()]
    sink(list(lines))


def generator_expression_sees_a_later_item():
    names = ["a"]
    lines = (name for name in names)
    names.append(source())
    sink(list(lines))  # leak


def sink_in_a_generator_expression():
    shown = "plain"
    steps = (sink(shown) for _ in range(1))  # leak
    shown = source()
    list(steps)


def iter_sees_a_later_item():
    names = []
    cursor = iter(names)
    names.append(source())
    sink(next(cursor))  # leak


def iter_keeps_positions():
    names = ["a"]
    cursor = iter(names)
    names.append(source())
    sink(next(cursor))


def enumerate_sees_a_later_item():
    names = ["a"]
    rows = enumerate(names)
    names.append(source())
    for number, name in rows:
        sink(name)  # leak
        sink(number)


def enumerate_sees_what_its_loop_adds():
    names = ["a"]
    for number, name in enumerate(names):
        sink(name)  # leak
        if number == 0:
            names.append(source())


def enumerate_of_a_copy_does_not():
    names = ["a"]
    for number, name in enumerate(list(names)):
        sink(name)
        if number == 0:
            names.append(source())


def zip_sees_a_later_item():
    left, right = ["a"], ["b"]
    pairs = zip(left, right, strict=True)
    right[0] = source()
    for first, second in pairs:
        sink(first)
        sink(second)  # leak


def map_calls_its_function_later():
    box = ["plain"]
    results = map(lambda _: box[0], [1])  # noqa: C417
    box[0] = source()
    sink(list(results))  # leak


def map_that_was_used_up_before():
    box = ["plain"]
    results = list(map(lambda _: box[0], [1]))  # noqa: C417
    box[0] = source()
    sink(results)


def wrappers_of_wrappers():
    names = ["a"]
    rows = itertools.chain(["b"], filter(None, itertools.islice(names, 5)))
    names.append(source())
    sink(list(rows))  # leak


def wrapped_generator_sees_what_the_loop_writes():
    box = ["plain"]

    def watch():
        yield box[0]
        yield box[0]

    for _, seen in enumerate(watch()):
        sink(seen)  # leak
        box[0] = source()


def generator_expression_sees_what_the_loop_writes():
    last = "plain"
    for seen in (last for _ in range(2)):
        sink(seen)  # leak
        last = source()  # noqa: F841


def taking_from_underneath_moves_a_wrapper():
    cursor = iter(["a", source()])
    rows = enumerate(cursor)
    next(cursor)
    sink(next(rows)[1])  # leak


def lazy_over(names):
    return (name for name in names)


def generator_expression_from_a_helper():
    names = ["a"]
    lines = lazy_over(names)
    names.append(source())
    sink(list(lines))  # leak


for case in (
    generator_expression_sees_a_later_write,
    generator_expression_sees_a_later_binding,
    list_comprehension_does_not,
    generator_expression_keeps_its_first_iterable,
    generator_expression_sees_a_later_item,
    sink_in_a_generator_expression,
    iter_sees_a_later_item,
    iter_keeps_positions,
    enumerate_sees_a_later_item,
    enumerate_sees_what_its_loop_adds,
    enumerate_of_a_copy_does_not,
    zip_sees_a_later_item,
    map_calls_its_function_later,
    map_that_was_used_up_before,
    wrappers_of_wrappers,
    wrapped_generator_sees_what_the_loop_writes,
    generator_expression_sees_what_the_loop_writes,
    taking_from_underneath_moves_a_wrapper,
    generator_expression_from_a_helper,
):
    case()
