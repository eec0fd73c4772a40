"""A setting that decides whether a call is a place is kept wherever its object is."""

from tests.commands import flowlint, project

READERS = """\
from lxml import etree

class Readers:
    def __init__(self):
        self._open = etree.XMLParser(resolve_entities=True)
        self._closed = etree.XMLParser(resolve_entities=False)

    def trusting(self, text):
        return etree.fromstring(text, self._open)

    def wary(self, text):
        return etree.fromstring(text, self._closed)
"""
VIEWS = """\
from flask import request
from readers import Readers

readers = Readers()

def first():
    readers.trusting(request.data)

def second():
    readers.wary(request.data)
"""


def test_a_parser_in_a_shared_object(tmp_path):
    project(tmp_path, {"readers.py": READERS, "views.py": VIEWS}, 'presets = ["injection"]')

    _, out, _ = flowlint(tmp_path, "check", "--format", "concise")

    assert [line.split(": ")[0] for line in out.splitlines()] == ["views.py:7:5"]
