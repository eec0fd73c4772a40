"""With `implicit = false`, what a secret only chooses is clear."""

from probe import sink, source


def branch():
    word = source()
    if len(word) > 3:
        size, text = "long", word
    else:
        size, text = "short", ""
    sink(text)  # leak
    sink(size)  # allowed


def conditional_expression():
    word = source()
    sink("long" if len(word) > 3 else "short")  # allowed
    sink(word if len(word) > 3 else "short")  # leak


def index():
    parity = len(source()) % 2
    sink(["even", "odd"][parity])  # allowed
    sink(parity)  # leak


def key():
    word = source()
    sink({"red": "#f00"}.get(word, "#000"))  # allowed
    sink({"red": "#f00"}.get(word, word))  # leak


def rounds_of_a_loop():
    count, text = 0, ""
    for letter in source():
        count += 1
        text += letter
    sink(count)  # allowed
    sink(text)  # leak


def sink_under_a_condition():
    word = source()
    if word.isdigit():
        sink("a number")
        sink(word)  # leak


def callee():
    word = source()
    sink((str.upper if word.isdigit() else str.lower)("Text"))  # allowed
    sink((str.upper if word.isdigit() else str.lower)(word))  # leak


def exception():
    word = source()
    try:
        int(word)
    except ValueError:
        sink("not a number")
        sink(word)  # leak


branch()
conditional_expression()
index()
key()
rounds_of_a_loop()
sink_under_a_condition()
callee()
exception()
