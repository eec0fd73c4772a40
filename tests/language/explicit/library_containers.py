"""`collections`, `array`, `heapq` and keyed stores."""

import array
import bisect
import collections
import configparser
import heapq
import types
import weakref

from probe import sink, source


def double_ended_queue():
    private, public = collections.deque(), collections.deque(["a"])
    private.appendleft(source())
    public.append("b")
    sink(private.pop())  # leak
    sink(public.popleft())


def rotated_queue():
    private, public = collections.deque([source(), "b"]), collections.deque("ab")
    private.rotate()
    public.rotate()
    sink(private[1])  # leak
    sink(public[1])


def default_dictionary():
    groups = collections.defaultdict(list)
    groups["pins"].append(source())
    groups["pages"].append("home")
    sink(groups["pins"])  # leak
    sink(groups["pages"])


def default_factory():
    sink(collections.defaultdict(lambda: source())["any"])  # leak
    sink(collections.defaultdict(lambda: "a")["any"])


def ordered_dictionary():
    table = collections.OrderedDict(pin=source(), page="home")
    table.move_to_end("pin")
    sink(table["pin"])  # leak
    sink(table["page"])


def counter():
    private, public = collections.Counter(), collections.Counter()
    private.update([source()])
    public.update(["a"])
    sink(private.most_common(1))  # leak
    sink(public.most_common(1))


def chain_map():
    settings = collections.ChainMap({"page": "home"}, {"pin": source()})
    sink(settings["pin"])  # leak
    sink(settings["page"])


def user_dictionary():
    table = collections.UserDict()
    table["pin"], table["page"] = source(), "home"
    sink(table.data["pin"])  # leak
    sink(table["page"])


def read_only_view():
    table = {"page": "home"}
    view = types.MappingProxyType(table)
    table["pin"] = source()
    sink(view["pin"])  # leak
    sink(view["page"])


def arrays():
    numbers = array.array("i", [0, len(source())])
    sink(numbers[1])  # leak
    sink(numbers[0])


def array_filled_from_bytes():
    private, public = array.array("b"), array.array("b")
    private.frombytes(source().encode())
    public.frombytes(b"a")
    sink(private.tolist())  # leak
    sink(public.tolist())


def heaps_and_sorted_lists():
    heap, ordered, public = [], [], []
    heapq.heappush(heap, source())
    bisect.insort(ordered, source())
    heapq.heappush(public, "a")
    sink(heapq.heappop(heap))  # leak
    sink(ordered[0])  # leak
    sink(heapq.heappop(public))


def configuration_by_method():
    parser = configparser.ConfigParser()
    parser.add_section("db")
    parser.set("db", "password", source())
    parser.set("db", "host", "local")
    sink(parser.get("db", "password"))  # leak
    sink(parser.get("db", "host"))


def configuration_by_item():
    parser = configparser.ConfigParser()
    parser["db"] = {"key": source()}
    parser["site"] = {"key": "public"}
    sink(parser["db"]["key"])  # leak
    sink(parser.get("db", "key"))  # leak
    sink(parser["site"]["key"])


def weak_reference():
    class Form:
        pass

    form = Form()
    reference = weakref.ref(form)
    form.pin, form.page = source(), "home"
    sink(reference().pin)  # leak
    sink(reference().page)


double_ended_queue()
rotated_queue()
default_dictionary()
default_factory()
ordered_dictionary()
counter()
chain_map()
user_dictionary()
read_only_view()
arrays()
array_filled_from_bytes()
heaps_and_sorted_lists()
configuration_by_method()
configuration_by_item()
weak_reference()
