from probe import clean, is_safe, sink, source


def mapped():
    sink(list(map(str.upper, source().split())))  # leak
    sink(list(map(clean, source().split()[:1])))


def filtered():
    sink(list(filter(None, source().split())))  # leak
    sink(list(filter(is_safe, source().split())))  # allowed


mapped()
filtered()
