"""The `with` statement."""

import contextlib

from probe import clean, sink, source


class Holding:
    def __init__(self, value):
        self.value = value

    def __enter__(self):
        return self.value

    def __exit__(self, *details):
        return False


class Reporting:
    def __init__(self, name):
        self.name = name

    def __enter__(self):
        return self

    def __exit__(self, kind, error, traceback):
        sink(error)  # leak
        sink(self.name)
        return True


class Transaction:
    def __enter__(self):
        self.row = self.table = ""
        return self

    def __exit__(self, *details):
        sink(self.row)  # leak
        sink(self.table)


@contextlib.contextmanager
def providing(value):
    yield value


@contextlib.contextmanager
def collecting():
    found = {"pin": "", "page": ""}
    yield found
    sink(found["pin"])  # leak
    sink(found["page"])


def target_is_what_enter_returns():
    with Holding(source()) as private, Holding("a") as public:
        sink(private)  # leak
        sink(public)


def unpacked_target():
    with Holding((source(), "a")) as (private, public):
        pass
    sink(private)  # leak
    sink(public)


def exit_receives_the_exception():
    with Reporting("job"):
        raise ValueError(source())


def exit_sees_the_writes_of_the_body():
    with Transaction() as transaction:
        transaction.row = source()
        transaction.table = "users"


def code_after_a_swallowed_exception():
    word = source()
    with contextlib.suppress(ValueError):
        raise ValueError
        word = "public"
    sink(word)  # leak
    sink(clean(word))


def generator_manager():
    with providing(source()) as private, providing("a") as public:
        sink(private)  # leak
        sink(public)


def generator_resumes_after_the_body():
    with collecting() as found:
        found["pin"] = source()
        found["page"] = "home"


def exit_stack():
    with contextlib.ExitStack() as stack:
        public = stack.enter_context(Holding("a"))
        private = stack.enter_context(Holding(source()))
        sink(private)  # leak
        sink(public)


def exit_stack_callback():
    def close(private, public):
        sink(private)  # leak
        sink(public)

    with contextlib.ExitStack() as stack:
        stack.callback(close, source(), "a")


def null_context():
    with contextlib.nullcontext(source()) as private, contextlib.nullcontext("a") as public:
        sink(private)  # leak
        sink(public)


target_is_what_enter_returns()
unpacked_target()
exit_receives_the_exception()
exit_sees_the_writes_of_the_body()
code_after_a_swallowed_exception()
generator_manager()
generator_resumes_after_the_body()
exit_stack()
exit_stack_callback()
null_context()
