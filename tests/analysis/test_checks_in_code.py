"""What a test shows survives optional values, helpers that are only summed up, and decorators."""

import pytest

import flowlint
from flowlint.analysis import bounds
from flowlint.policy.loading import parse_policy

SOURCE = """\
import os
import click
import flask
import jinja2
from django.utils.http import url_has_allowed_host_and_scheme
from flask import redirect, request

class Site:
    def is_own_address(self, url):
        return url_has_allowed_host_and_scheme(url, None)

def insist(name):
    if not name.isalnum():
        raise ValueError

def optional():
    url = request.args.get("next")
    if url and not url_has_allowed_host_and_scheme(url, None):
        url = None
    redirect(url)

def maybe_none():
    name = request.args.get("name")
    if name is not None:
        insist(name)
    os.system(f"show {name}")

def checked_only_sometimes(strict):
    name = request.args.get("name")
    if strict:
        insist(name)
    os.system(name)  # leak

def false_but_not_empty():
    answer = parse(request.args.get("name"))
    if not answer:
        os.system(answer.reason)  # leak

def unknown_receiver(site):
    url = request.args["next"]
    if site.is_own_address(url):
        redirect(url)
    else:
        redirect(url)  # leak

def steps():
    name = request.args["name"]
    if ".." not in name.split("/"):
        open(name)
    if ".." not in name.split(","):
        open(name)  # leak

def under_a_folder(root):
    path = os.path.join(root, request.args["name"])
    if (os.path.abspath(path) + os.sep).startswith(root):
        open(path)
    if (path + os.sep).startswith(root):
        open(path)  # leak

@click.option("--job", default=os.environ.get("JOB"))
def not_a_view(job):
    os.system(job)

ESCAPING = jinja2.Environment(autoescape=True)

def shared_setting():
    flask.Response(ESCAPING.get_template("page").render(name=request.args["name"]))
"""


@pytest.mark.parametrize("follows_calls", [True, False])
def test_only_the_unchecked_values_are_flagged(tmp_path, monkeypatch, follows_calls):
    if not follows_calls:
        monkeypatch.setattr(bounds, "INLINE_DEPTH", 0)
    policy = parse_policy('presets = ["injection"]', tmp_path / "flowlint.toml")

    findings = flowlint.check_source(SOURCE, tmp_path / "app.py", policy=policy)

    lines = enumerate(SOURCE.splitlines(), 1)
    assert [each.line for each in findings] == [n for n, line in lines if line.endswith("# leak")]
