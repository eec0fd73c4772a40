"""A value shown equal to a constant, or a member of a constant collection, is clear."""

from probe import sink, source

COLOURS = frozenset({"red", "7"})
DEFAULT = "red"


def equal():
    word = source()
    if word == "red":
        sink(word)
    else:
        sink(word)  # leak


def equal_to_a_named_constant():
    word = source()
    if DEFAULT == word:
        sink(word)
    sink(word)  # leak


def unequal_leaves_early():
    word = source()
    if word != "red":
        sink(word)  # leak
        return
    sink(word)


def member():
    word = source()
    if word in ("red", "7"):
        sink(word)  # allowed
    else:
        sink(word)  # leak


def member_of_a_named_collection():
    word = source()
    try:
        if word not in COLOURS:
            raise ValueError
        sink(word)  # allowed
    except ValueError:
        sink(word)  # leak


def replaced_when_unknown():
    word = kept = source()
    if word not in ["red", "7"]:
        word = "red"
    sink(kept)  # leak
    sink(word)  # allowed


def skipped_in_a_loop():
    for word in [source()]:
        sink(word)  # leak
        if word not in {"red"}:
            continue
        sink(word)


def joined_with_and_or(flag):
    word = source()
    if flag and word == "red":
        sink(word)
    if flag or word == "red":
        sink(word)  # leak


joined_with_and_or(True)


def either_constant():
    word = source()
    if word == "red" or word == "7":
        sink(word)  # allowed
    if word != "red" or word != "7":
        sink(word)  # leak


def conditional_expression():
    word = source()
    sink(word if word == "red" else "red")
    sink("red" if word == "red" else word)  # leak


def literal_pattern():
    word = source()
    match word:
        case "red":
            sink(word)
        case _:
            sink(word)  # leak


def compared_with_another_secret():
    word, again = source(), source()
    if word == again:
        sink(word)  # leak
    if word in [again, "red"]:
        sink(word)  # leak
    if word in ["red"]:
        sink(word)


def contains_a_constant():
    word = source()
    if "e" in word:
        sink(word)  # leak
    if word[0] == "r" or len(word) == 1:
        sink(word)  # leak
    if word == "7":
        sink(word)


def changed_after_the_check():
    word = source()
    if word == "red" or word == "7":
        sink(word)  # allowed
        word += source()
        sink(word)  # leak


def collection_that_took_a_secret():
    known, word = ["red"], source()
    if word in known:
        sink(word)
    known.append(word)
    if word in known:
        sink(word)  # leak


equal()
equal_to_a_named_constant()
unequal_leaves_early()
member()
member_of_a_named_collection()
replaced_when_unknown()
skipped_in_a_loop()
either_constant()
conditional_expression()
literal_pattern()
compared_with_another_secret()
contains_a_constant()
changed_after_the_check()
collection_that_took_a_secret()
