"""Dataclasses, named tuples and enums."""

import collections
import dataclasses
import enum
import typing

from probe import sink, source


@dataclasses.dataclass
class Login:
    user: str
    pin: str = ""
    notes: list = dataclasses.field(default_factory=list)


@dataclasses.dataclass
class AdminLogin(Login):
    key: str = ""


class Card(typing.NamedTuple):
    holder: str
    number: str


class Row(typing.TypedDict):
    name: str
    value: str


Point = collections.namedtuple("Point", "x y")


def dataclass_fields():
    login = Login("ann", source())
    sink(login.pin)  # leak
    sink(f"{login}")  # leak
    sink(login.user)


def inherited_fields_come_first():
    login = AdminLogin("ann", "0", [], source())
    sink(login.key)  # leak
    sink(login.user + login.pin)


def default_factory_makes_a_new_list():
    first, second = Login("ann"), Login("bob")
    first.notes.append(source())
    sink(first.notes)  # leak
    sink(second.notes)


def default_factory_is_called():
    @dataclasses.dataclass(frozen=True, kw_only=True)
    class Session:
        key: str = dataclasses.field(default_factory=lambda: source())
        page: str = "home"

    sink(Session().key)  # leak
    sink(Session().page)


def post_init():
    @dataclasses.dataclass
    class Address:
        host: str
        password: dataclasses.InitVar[str]

        def __post_init__(self, password):
            self.url = f"{password}@{self.host}"

    address = Address("db", source())
    sink(address.url)  # leak
    sink(address.host)


def replaced():
    login = Login("ann", source())
    sink(dataclasses.replace(login, user="bob").pin)  # leak
    sink(dataclasses.replace(login, pin="****").pin)


def as_a_dictionary():
    fields = dataclasses.asdict(Login("ann", source()))
    sink(fields["pin"])  # leak
    sink(fields["user"])


def typed_named_tuple():
    card = Card("ann", number=source())
    holder, number = card
    sink(card.number)  # leak
    sink(number)  # leak
    sink(card[0] + card.holder + holder)


def named_tuple_from_a_call():
    point = Point("0", source())
    sink(point.y)  # leak
    sink(point[1])  # leak
    sink(point.x)


def named_tuple_methods():
    point = Point("0", "0")
    sink(point._replace(y=source())._asdict()["y"])  # leak
    sink(point._replace(y=source()).x)
    sink(point.y)


def typed_dictionary():
    row = Row(name="pin", value=source())
    sink(row["value"])  # leak
    sink(row["name"])


def enum_members():
    class Setting(enum.Enum):
        KEY = source()
        PAGE = "home"

    sink(Setting.KEY.value)  # leak
    sink(Setting["KEY"].value)  # leak
    sink(Setting.PAGE.value)


def cast_is_its_argument():
    login = typing.cast(Login, Login("ann", source()))
    sink(login.pin)  # leak
    sink(login.user)


dataclass_fields()
inherited_fields_come_first()
default_factory_makes_a_new_list()
default_factory_is_called()
post_init()
replaced()
as_a_dictionary()
typed_named_tuple()
named_tuple_from_a_call()
named_tuple_methods()
typed_dictionary()
enum_members()
cast_is_its_argument()
