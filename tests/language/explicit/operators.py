"""Every operator passes on the labels of its operands."""

from probe import clean, sink, source


def addition_and_subtraction():
    size = len(source())
    sink(1 + size - 2)  # leak
    sink(1 + len("public") - 2)


def multiplication_and_division():
    size, fixed = len(source()), 4
    sink(size * 3)  # leak
    sink(100 / size)  # leak
    sink(100 // size)  # leak
    sink(100 % size)  # leak
    sink(2**size)  # leak
    sink(fixed * 3 / 2 // 1 % 5**fixed)


def bitwise():
    size, fixed = len(source()), 4
    sink(size & 1)  # leak
    sink(size | 1)  # leak
    sink(size ^ 1)  # leak
    sink(1 << size)  # leak
    sink(4096 >> size)  # leak
    sink((fixed & 1 | fixed ^ 1) << fixed >> 1)


def unary():
    size, fixed = len(source()), 4
    sink(-size)  # leak
    sink(+size)  # leak
    sink(~size)  # leak
    sink(-(~fixed))


def repetition():
    word = source()
    sink(word * 2)  # leak
    sink([word] * 2)  # leak
    sink(clean(word) * 2)


def augmented_assignment():
    total = count = 1
    total += len(source())
    total *= 2
    count += 1
    sink(total)  # leak
    sink(count)


def augmented_item():
    totals = {"private": "", "public": ""}
    totals["private"] += source()
    totals["public"] += "x"
    sink(totals["private"])  # leak
    sink(totals["public"])


def or_gives_an_operand():
    word = source()
    sink("" or word)  # leak
    sink(word or "default")  # leak
    sink(clean(word) or "default")


def and_gives_an_operand():
    word = source()
    sink("ready" and word)  # leak
    sink("" and word)


def conditional_expression(flag):
    word = source()
    sink(word if flag else "none")  # leak
    sink("none" if not flag else word)  # leak
    sink("some" if flag else "none")


conditional_expression(True)


def set_operators():
    private, public = {source()}, {"a"}
    sink(public | private)  # leak
    sink(public ^ private)  # leak
    sink(public | {"b"})


def walrus():
    sink(word := source())  # leak
    sink(word)  # leak
    sink(word := "public")
    sink(word)


def conversions():
    word = source()
    sink(list(word))  # leak
    sink(ord(word[0]))  # leak
    sink(float(len(word)))  # leak
    sink(bytes(word, "ascii"))  # leak
    sink(list(clean(word)))


addition_and_subtraction()
multiplication_and_division()
bitwise()
unary()
repetition()
augmented_assignment()
augmented_item()
or_gives_an_operand()
and_gives_an_operand()
set_operators()
walrus()
conversions()
