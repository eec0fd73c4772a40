"""What the presets still find once calls are summed up and the analysis is sparing."""

import pytest

from flowlint.analysis import bounds
from flowlint.analysis.interpreter import following
from tests.commands import flowlint, project
from tests.presets.test_cases import expected, found

CHECKED_TOGETHER = """
import os
from flask import abort, request

def check_all(*paths):
    for path in paths:
        if ".." in path:
            abort(403)

def check_first(*paths):
    for path in paths:
        if ".." in path:
            abort(403)
        break

def view():
    old, new, other = request.args["old"], request.args["new"], request.args["other"]
    check_all(old, new)
    check_first(old, other)
    os.rename(old, new)
    os.remove(other)  # leak: path
"""

KEPT_IN_A_FORM = """
import os
from django import forms

class NoteForm(forms.Form):
    def clean(self):
        self.cleaned_data = {"text": self.data["text"].strip()}
        self.title = self.data["title"]

    def announce(self):
        os.system(self.cleaned_data["text"])  # leak: shell
        os.system(self.title)  # leak: shell
"""

AMONG_MANY_VALUES = """
import os
from django.contrib.admin import SimpleListFilter

class ByName(SimpleListFilter):
    def queryset(self, request, rows):
        os.system("grep " + self.value())  # leak: shell
""" + "".join(
    f"def show_{number}(member): os.system(member.value)\n"
    for number in range(bounds.USERS_TO_GLANCE_AT + 1)
)


REPLACED_IN_A_LOOP = """
import os
from flask import request

def without(name):
    for sign in "/:*":
        name = name.replace(sign, "_")
    return name

def with_slashes(name):
    for sign in ":*":
        name = name.replace(sign, "_")
    return name

def view():
    os.remove(without(request.args["name"]))
    os.remove(with_slashes(request.args["name"]))  # leak: path
"""

AFTER_A_SKIPPED_CALL = """
import os

class Refused(Exception):
    pass

def connect():
    raise Refused

def start():
    key = os.environ["API_KEY"]
    try:
        connect()
    except Refused:
        print(key)  # leak: console
"""


@pytest.mark.parametrize(
    "source",
    [CHECKED_TOGETHER, KEPT_IN_A_FORM, AMONG_MANY_VALUES, REPLACED_IN_A_LOOP, AFTER_A_SKIPPED_CALL],
)
def test_when_sparing(tmp_path, monkeypatch, source):
    monkeypatch.setattr(following, "is_affordable", lambda *_: False)
    monkeypatch.setattr(bounds, "EFFORT", -1)
    assert found(tmp_path, source) == expected(source)


def test_cached_settings_that_many_modules_hold(tmp_path):
    files = {
        "config.py": """import functools, pydantic_settings
class Settings(pydantic_settings.BaseSettings):
    api_key: str = ""
    region: str = ""
@functools.lru_cache
def get_settings():
    return Settings()
""",
        "show.py": """import config
def show():
    print(config.get_settings().region)
    print(config.get_settings().api_key)
""",
    }
    files |= {f"m{n}.py": "import config\nown = config.get_settings()\n" for n in range(20)}
    project(tmp_path, files, 'presets = ["secrets"]')

    out = flowlint(tmp_path, "check", "--format", "concise")[1]

    assert [line.split(": ")[0] for line in out.splitlines()] == ["show.py:4:5"]
