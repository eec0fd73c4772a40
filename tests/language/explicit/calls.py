"""Results and effects of calls. Two callers do not pollute each other."""

from probe import sink, source


def same(value):
    return value


def wrap(value):
    return {"value": same(same(value)), "kind": "box"}


def put(box, value):
    box.append(value)


def fetch():
    return source()


def two_callers():
    sink(same(source()))  # leak
    sink(same("public"))


def two_callers_several_levels_down():
    private, public = wrap(source()), wrap("a")
    sink(private["value"])  # leak
    sink(private["kind"])
    sink(public["value"])


def source_in_the_callee():
    def fetch_and_drop():
        fetch()
        return "done"

    sink(fetch())  # leak
    sink(fetch_and_drop())


def argument_is_changed():
    private, public = [], []
    put(private, source())
    put(public, "a")
    sink(private)  # leak
    sink(public)


def rebinding_a_parameter_stays_inside():
    def replace(box):
        box = [source()]
        return box

    box = ["a"]
    sink(replace(box))  # leak
    sink(box)


def write_then_read(target, other, value):
    target["slot"] = value
    return other["slot"]


def same_object_passed_twice():
    shared = {"slot": ""}
    sink(write_then_read(shared, shared, source()))  # leak
    sink(write_then_read({"slot": ""}, {"slot": ""}, source()))


def result_is_the_argument():
    private, public = [], []
    same(private).append(source())
    same(public).append("a")
    sink(private)  # leak
    sink(public)


def repeat(word, times):
    return word if times == 0 else repeat(word + "!", times - 1)


def recursion():
    sink(repeat(source(), 3))  # leak
    sink(repeat("public", 3))


def rotate(first, second, third, unused, steps):
    if steps == 0:
        return first
    return rotate(second, third, first, unused, steps - 1)


def recursion_moves_arguments():
    sink(rotate("a", "b", source(), "d", 2))  # leak
    sink(rotate("a", "b", "c", source(), 2))


def ping(word, steps):
    return pong(word, steps - 1) if steps else word


def pong(word, steps):
    return ping(word, steps)


def mutual_recursion():
    sink(ping(source(), 2))  # leak
    sink(ping("public", 2))


def leaves(tree):
    if isinstance(tree, list):
        return [leaf for branch in tree for leaf in leaves(branch)]
    return [tree]


def recursion_over_a_tree():
    sink(leaves([[[[[[[[source()]]]]]]], "a"]))  # leak
    sink(leaves([[[[[[[["b"]]]]]]], "a"]))


def show(word, masked):
    if masked:
        return "***"
    return word


def constant_argument_picks_the_branch():
    sink(show(source(), masked=False))  # leak
    sink(show(source(), masked=True))


def redefined_function():
    def read():
        return source()

    sink(read())  # leak

    def read():
        return "public"

    sink(read())


two_callers()
two_callers_several_levels_down()
source_in_the_callee()
argument_is_changed()
rebinding_a_parameter_stays_inside()
same_object_passed_twice()
result_is_the_argument()
recursion()
recursion_moves_arguments()
mutual_recursion()
recursion_over_a_tree()
constant_argument_picks_the_branch()
redefined_function()
