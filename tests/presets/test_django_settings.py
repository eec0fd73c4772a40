"""`django.conf.settings` shows the variables of the project's settings module."""

import pytest

import flowlint
from flowlint.policy.loading import parse_policy

SETTINGS = """\
import os

BROKER_URL = f"redis://:{os.environ['REDIS_PASSWORD']}@cache"
MAIL = {"host": "mail", "login": os.environ["MAIL_TOKEN"]}
TIME_ZONE = os.environ["TIME_ZONE"]
"""
TASKS = """\
from django.conf import settings

def broker():
    print(settings.BROKER_URL)

def mail():
    print(settings.MAIL["host"], settings.TIME_ZONE)
    print(settings.MAIL)
"""


@pytest.mark.parametrize(
    ("path", "lines"),
    [("shop/settings.py", [4, 8]), ("shop/settings/base.py", [4, 8]), ("shop/other.py", [])],
)
def test_a_setting_that_is_made_from_a_secret(tmp_path, path, lines):
    for name, text in {path: SETTINGS, "shop/tasks.py": TASKS, "shop/__init__.py": ""}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    policy = parse_policy('presets = ["secrets"]', tmp_path / "flowlint.toml")
    assert [finding.line for finding in flowlint.Project(policy, cache=False).check()] == lines
