"""Ways to build and take apart text."""

import string

from probe import clean, sink, source


def f_string():
    word, page = source(), "home"
    sink(f"{page}: {word}")  # leak
    sink(f"{page}: word")


def conversion_and_debugging():
    word = source()
    sink(f"{word!r:>20}")  # leak
    sink(f"{word=}")  # leak
    sink(f"{{word}} {1}")


def nested_format_specification():
    width, fixed = len(source()), 5
    sink(f"{'x':>{width}}")  # leak
    sink(f"{'x':>{fixed}}")


def percent():
    word = source()
    sink("%s=%s" % ("key", word))  # leak
    sink("%(key)s" % {"key": word})  # leak
    sink("%s=%s" % ("key", clean(word)))


def format_method():
    word = source()
    sink("{} {}".format("key", word))  # leak
    sink("{key}".format(key=word))  # leak
    sink("{key}".format_map({"key": word}))  # leak
    sink("{key}".format(key="word"))


def secret_template():
    sink((source() + " {}").format("x"))  # leak
    sink(("public" + " {}").format("x"))


def join():
    word = source()
    sink(",".join(["a", word]))  # leak
    sink(word.join(["a", "b"]))  # leak
    sink(",".join(["a", "b"]))


def replace():
    word = source()
    sink("a?".replace("?", word))  # leak
    sink(word.replace("?", ""))  # leak
    sink("a?".replace("?", "word"))


def split_and_partition():
    line = "key:" + source()
    sink(line.split(":")[1])  # leak
    sink(line.partition(":")[2])  # leak
    sink("key:value".split(":")[1])


def chained_methods():
    sink(source().strip().lower().encode().decode().zfill(9))  # leak
    sink(clean(source()).strip().lower().encode().decode().zfill(9))


def unbound_method():
    sink(str.upper(source()))  # leak
    sink(str.upper("public"))


def string_template():
    template = string.Template("dear $name")
    sink(template.substitute(name="reader"))
    sink(template.substitute(name=source()))  # leak


def slices_of_text():
    private, public = source(), "public"
    sink(private[::-1])  # leak
    sink(private[-1])  # leak
    sink(public[1:3])


f_string()
conversion_and_debugging()
nested_format_specification()
percent()
format_method()
secret_template()
join()
replace()
split_and_partition()
chained_methods()
unbound_method()
string_template()
slices_of_text()
