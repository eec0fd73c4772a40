"""Comprehensions and generator expressions."""

from probe import clean, sink, source


def list_element():
    words = [source(), "a"]
    sink([word.upper() for word in words])  # leak
    sink([clean(word) for word in words])


def captured_value():
    word = source()
    sink({prefix + word for prefix in "ab"})  # leak
    sink({prefix + "word" for prefix in "ab"})


def dictionary_keys_and_values():
    table = {name: source() for name in ("a", "b")}
    sink(table["a"])  # leak
    sink(list(table))


def inverted_dictionary():
    inverted = {value: key for key, value in {"pin": source()}.items()}
    sink(list(inverted))  # leak
    sink(list(inverted.values()))


def nested_loops():
    rows = [[("a", source())], [("b", "c")]]
    sink([value for row in rows for _, value in row])  # leak
    sink([name for row in rows for name, _ in row])


def nested_comprehensions():
    sink([[cell for cell in row] for row in [[source()]]])  # leak
    sink([["?" for cell in row] for row in [[source()]]])


def target_does_not_escape():
    word = "public"
    words = [word for word in [source()]]
    sink(words)  # leak
    sink(word)


def target_hides_a_variable():
    word = source()
    sink([word for word in "ab"])
    sink([word for word in word])  # leak


def walrus_escapes():
    last = other = ""
    [last := word for word in [source()]]
    [other := word for word in ["a"]]
    sink(last)  # leak
    sink(other)


def generator_expression():
    sink(next(word for word in [source()]))  # leak
    sink(next(word for word in ["a"]))


def generator_expression_is_lazy():
    word = "public"
    eager = [word for _ in range(1)]
    lazy = (word for _ in range(1))
    word = source()
    sink(list(lazy))  # leak
    sink(eager)


def sink_in_a_filter():
    [1 for word in [source()] if sink(word)]  # leak
    [1 for word in ["a"] if sink(word)]


def fields_of_new_elements():
    rows = [{"name": name, "pin": source()} for name in "ab"]
    sink(rows[0]["pin"])  # leak
    sink(rows[0]["name"])


list_element()
captured_value()
dictionary_keys_and_values()
inverted_dictionary()
nested_loops()
nested_comprehensions()
target_does_not_escape()
target_hides_a_variable()
walrus_escapes()
generator_expression()
generator_expression_is_lazy()
sink_in_a_filter()
fields_of_new_elements()
