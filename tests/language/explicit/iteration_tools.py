"""Built-ins and `itertools` that pass elements along."""

import itertools

from probe import sink, source


def enumerated():
    for index, word in enumerate([source()]):
        sink(word)  # leak
        sink(index)


def zipped():
    for name, value in zip(["pin"], [source()], strict=True):
        sink(value)  # leak
        sink(name)


def zipped_into_a_dictionary():
    table = dict(zip(["pin"], [source()], strict=True))
    sink(table["pin"])  # leak
    sink(list(table))


def reordered_and_filtered():
    for name, value in reversed(sorted(filter(None, [("pin", source())]))):
        sink(value)  # leak
        sink(name)


def aggregated():
    sink(max(["", source()]))  # leak
    sink(min([], default=source()))  # leak
    sink(sum([1, len(source())]))  # leak
    sink(max(["a", "b"]))


def iterator_over_a_callable():
    sink(next(iter(lambda: source(), None)))  # leak
    sink(next(iter(lambda: "a", None)))


def chained():
    sink(list(itertools.chain(["a"], [source()])))  # leak
    sink(list(itertools.chain.from_iterable([[source()]])))  # leak
    sink(list(itertools.chain(["a"], ["b"])))


def product():
    for name, value in itertools.product(["pin"], [source()]):
        sink(value)  # leak
        sink(name)


def longest_zip():
    sink(list(itertools.zip_longest("ab", "c", fillvalue=source())))  # leak
    sink(list(itertools.zip_longest("ab", "c", fillvalue="-")))


def sliced_cycle():
    for row in itertools.islice(itertools.cycle([{"pin": source(), "page": "home"}]), 2):
        sink(row["pin"])  # leak
        sink(row["page"])


def grouped():
    for name, rows in itertools.groupby([("pin", source())], key=lambda row: row[0]):
        sink(list(rows))  # leak
        sink(name)


def star_mapped():
    sink(list(itertools.starmap(lambda name, value: value, [("pin", source())])))  # leak
    sink(list(itertools.starmap(lambda name, value: name, [("pin", source())])))


def accumulated_and_split():
    private, _ = itertools.tee(itertools.accumulate(["a", source()]))
    public, _ = itertools.tee(itertools.accumulate(["a", "b"]))
    sink(list(private))  # leak
    sink(list(public))


enumerated()
zipped()
zipped_into_a_dictionary()
reordered_and_filtered()
aggregated()
iterator_over_a_callable()
chained()
product()
longest_zip()
sliced_cycle()
grouped()
star_mapped()
accumulated_and_split()


def columns_of_rows():
    rows = [(len(word), source()) for word in sorted({"a", "bc", "def"} - {"x"})]
    numbers, secrets = zip(*rows, strict=True)
    sink(secrets)  # leak
    sink(numbers)


columns_of_rows()
