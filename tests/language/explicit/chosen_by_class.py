"""Which code or item is used depends on a class, or on a member of an enum."""

import enum

from probe import sink, source


class Report:
    def run(self):
        self.publish(self.fetch())


class Private:
    def fetch(self):
        return source()


class Public:
    def fetch(self):
        return "plain"


class Payroll(Private, Report):
    def publish(self, text):
        sink(text)  # leak


class Holidays(Public, Report):
    def publish(self, text):
        sink(text)


def nightly(reports):
    for report in reports:
        report.run()


class Channel(enum.Enum):
    STAFF = 1
    VISITORS = 2


class Level(enum.IntEnum):
    HIGH = 1


def members_as_keys():
    messages = {Channel.STAFF: source(), Channel.VISITORS: "hello"}
    sink(messages[Channel.STAFF])  # leak
    sink(messages[Channel.VISITORS])
    for channel, message in messages.items():
        sink((channel.name, message))  # leak


def a_member_that_equals_a_number():
    sink({1: source()}[Level.HIGH])  # leak


def classes_as_keys():
    notes = {Payroll: source(), Holidays: "none"}
    sink(notes[type(Payroll())])  # leak
    sink(notes[type(Holidays())])
    for kind in {Private: 1}:
        sink(kind().fetch())  # leak


class Slot:
    def __set_name__(self, owner, name):
        self.slot = "_" + name

    def __get__(self, instance, owner):
        return getattr(instance, self.slot)

    def __set__(self, instance, value):
        setattr(instance, self.slot, value)


class Login:
    user, password = Slot(), Slot()

    def show_password(self):
        return self.password

    def field(self, name):
        getter = getattr(self, "show_" + name, None)
        return getter() if getter else getattr(self, name)


def fields_by_name():
    login = Login()
    login.user, login.password = "ann", source()
    sink(login.field("password"))  # leak
    sink(login.field("user"))


fields_by_name()
nightly([Payroll(), Holidays()])
members_as_keys()
a_member_that_equals_a_number()
classes_as_keys()
