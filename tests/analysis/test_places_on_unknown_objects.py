"""Places are found however the code comes by the object, the key or the function."""

import pytest

from tests.commands import flowlint, project

POLICY = """\
interfaces.payments = { guarantee = "card -/-> log", implicit = false }
[ports]
card = ["models.Card.number", "models.Card.holder", '*["pan"]', "@models.sensitive()"]
log = "print(*)"
"""
MODELS = """\
from typing import Annotated, TypedDict
from django.db import models

FIELD = "pan"

class Card(models.Model):
    number = models.CharField()
    holder = models.CharField()
    brand = models.CharField()

    def describe(self):
        return self.brand + self.number

    def title(self):
        return self.brand

    @property
    def digits(self):
        return self.number.strip()

class Order(models.Model):
    number = models.IntegerField()

class Row(TypedDict):
    code: Annotated[str, "flow: card"]
    shop: str

def sensitive(function):
    return function

@sensitive
def stored():
    return "4111"
"""
HEAD = "import typing, library\nfrom models import *\ndef view(given, row: Row):\n    "


def is_flagged(folder, body):
    project(folder, {"models.py": MODELS, "views.py": HEAD + body + "\n"}, POLICY)
    status, out, _ = flowlint(folder, "check", "--format", "concise")
    assert status == out.count("IFC101") == len(out.splitlines())
    return bool(status)


@pytest.mark.parametrize(
    ("leak", "near_miss"),
    [
        ("print(Card.objects.get(pk=1).number)", "print(Order.objects.get(pk=1).number)"),
        ("print(given.query(Card).first().number)", "print(given.query(Card).first().brand)"),
        (
            "for each in Card.objects.filter(x=1).all(): print(each.number)",
            "for each in Order.objects.all(): print(each.number)",
        ),
        ("print(Card.objects.last().describe())", "print(Card.objects.last().title())"),
        ("print(Card.objects.last().digits)", "print(Order.objects.last().digits)"),
        ("print(Card.objects.values('number'))", "print(Card.objects.values('brand'))"),
        ("print(Card.objects.all()[:5][0].number)", "print(Order.objects.all()[:5][0].number)"),
        (
            "print(getattr(Card.objects.last(), 'number'))",
            "print(getattr(Card.objects.last(), 'brand'))",
        ),
        ("print(library.find(Card, 1).number)", "print(library.find(Order, 1).number)"),
        ("print(typing.cast(Card, given).number)", "print(given.number)"),
        ("print(given.holder)", "print(library.holder)"),
        ("print(given[FIELD])", "print(given[FIELD + 's'])"),
        ("print(stored())", "print(stored.__name__)"),
        ("print(row['code'])", "print(row['shop'])"),
        ("print(Row(code='1', shop='2')['code'])", "print(Row(code='1', shop='2')['shop'])"),
        (
            "mail = library.Mail(); mail.set_content(stored()); print(mail.as_string())",
            "mail = library.Mail(); same = mail.compare(stored()); print(mail.as_string())",
        ),
        (
            "parser = library.Parser(); parser.feed(stored()); print(parser.close())",
            "parser = library.Parser(); library.Parser().feed(stored()); print(parser.close())",
        ),
        (
            "table = library.Table(); table.cells[0] = stored(); print(table.to_csv())",
            "table = library.Table(); table.cells[0] = 1; print(table.to_csv())",
        ),
        (
            "import xml.etree.ElementTree as t; r = t.Element('r')"
            "; t.SubElement(r, 'n').text = stored(); print(t.tostring(r))",
            "import xml.etree.ElementTree as t; r = t.Element('r')"
            "; t.SubElement(t.Element('o'), 'n').text = stored(); print(t.tostring(r))",
        ),
    ],
)
def test_pair(tmp_path, leak, near_miss):
    assert is_flagged(tmp_path, leak)
    assert not is_flagged(tmp_path, near_miss)


def check(folder, source, policy=POLICY):
    project(folder, {"models.py": MODELS, "app.py": source}, policy)
    out = flowlint(folder, "check", "--format", "concise")[1]
    return [line.split(": ", 1) for line in out.splitlines()]


def test_a_shared_container_is_handed_over_at_the_call(tmp_path):
    source = """\
from models import stored
STATE = {}
def audit(x): print(x)
def keep(): STATE["a"] = stored()
def show(): audit(STATE)
"""
    assert [place for place, _ in check(tmp_path, source)] == ["app.py:5:13"]


@pytest.mark.parametrize(
    "write",
    ['setattr(sys.modules[__name__], "shown", stored())', "globals().update(shown=stored())"],
)
def test_a_reflective_write_to_a_module_variable(tmp_path, write):
    source = f"import sys\nfrom models import stored\nshown = None\ndef f():\n    {write}\n"
    found = check(tmp_path, source, POLICY.replace("print(*)", "app.shown"))
    assert [place for place, _ in found] == ["app.py:5:5"]


@pytest.mark.parametrize(
    ("call", "count"),
    [
        ("exception('failed')", 1),
        ("error('failed', exc_info=True)", 1),
        ("error('failed', exc_info=False)", 0),
        ("error('failed')", 0),
    ],
)
def test_a_logger_shows_the_exception_being_handled(tmp_path, call, count):
    source = f"""\
import logging, models
try:
    raise ValueError(models.stored())
except ValueError:
    logging.{call}
"""
    assert len(check(tmp_path, source, POLICY.replace("print(*)", "logging.*(*)"))) == count


def test_a_misspelt_built_in(tmp_path):
    [(_, message)] = check(tmp_path, "", POLICY.replace("print(*)", "pritn(*)"))
    assert message.startswith("IFC301") and "did you mean print?" in message
