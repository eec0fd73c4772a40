import itertools

from probe import sink, source


def is_long():
    return len(source()) > 4


def numbered_generator_is_left_early():
    def steps():
        yield 1
        sink("went on")  # leak

    for _ in enumerate(steps()):
        if is_long():
            break


def numbered_generator_is_used_up():
    def steps():
        yield 1
        sink("went on")

    seen = 0
    for _ in enumerate(steps()):
        if is_long():
            seen += 1


def chained_generator_is_left_early():
    def steps():
        sink("began")  # leak
        yield 1

    for _ in itertools.chain([0], steps()):
        if is_long():
            break


def generator_in_a_generator_is_left_early():
    def steps():
        yield 1
        sink("went on")  # leak

    def relay(inner):
        yield from inner

    for _ in relay(steps()):
        if is_long():
            break


def map_is_used_under_a_condition():
    calls = []
    results = map(calls.append, [1])
    if is_long():
        list(results)
    sink(calls)  # leak


def generator_expression_is_used_under_a_condition():
    steps = (sink("ran") for _ in range(1))  # leak
    if is_long():
        list(steps)


def generator_expression_is_left_early():
    calls = []
    for _ in (calls.append(n) for n in range(3)):
        if is_long():
            break
    sink(calls)  # leak


def generator_expression_is_used_up():
    calls = []
    steps = (calls.append(n) for n in range(3))
    for _ in steps:
        pass
    sink(calls)


def zip_stops_at_the_shorter():
    def steps():
        yield 1
        sink("went on")  # leak
        yield 2

    list(zip([0, 0] if is_long() else [0], steps(), strict=False))


def islice_takes_a_labelled_number():
    calls = []
    list(itertools.islice(map(calls.append, [1, 2]), 1 if is_long() else 2))
    sink(calls)  # leak


def any_stops_a_generator():
    def answers():
        yield is_long()
        sink("went on")  # leak
        yield 0

    any(answers())


def membership_stops_a_generator():
    def numbers():
        yield 1
        sink("went on")  # leak

    return (1 if is_long() else 2) in numbers()


def takewhile_stops_a_generator():
    def numbers():
        yield 1
        sink("went on")  # leak

    list(itertools.takewhile(lambda _: is_long(), numbers()))


def own_iterable_is_left_early():
    class Steps:
        def __iter__(self):
            yield 1
            sink("went on")  # leak

    for _ in Steps():
        if is_long():
            break


def own_iterator_is_left_early():
    class Counter:
        count = 0

        def __iter__(self):
            return self

        def __next__(self):
            self.count += 1
            if self.count > 3:
                raise StopIteration
            return self.count

    counter = Counter()
    for _ in counter:
        if is_long():
            break
    sink(counter.count)  # leak


for case in (
    own_iterable_is_left_early,
    own_iterator_is_left_early,
    numbered_generator_is_left_early,
    numbered_generator_is_used_up,
    chained_generator_is_left_early,
    generator_in_a_generator_is_left_early,
    map_is_used_under_a_condition,
    generator_expression_is_used_under_a_condition,
    generator_expression_is_left_early,
    generator_expression_is_used_up,
    zip_stops_at_the_shorter,
    islice_takes_a_labelled_number,
    any_stops_a_generator,
    membership_stops_a_generator,
    takewhile_stops_a_generator,
):
    case()
