"""Shapes that large applications have, each of which once gave findings that nobody wanted."""

# ruff: noqa: RUF005

import functools
import os
import posixpath
import re
import subprocess
import sys
from pathlib import Path

import flask
import flask_restful
from django.contrib.staticfiles import finders
from django.http import HttpResponse
from django.shortcuts import aget_object_or_404
from flask import abort, redirect, request
from lxml import objectify
from markupsafe import Markup, escape
from wtforms.widgets import html_params

from . import languages, oauth

app = flask.Flask(__name__)
ROOT = "/srv/files"
HERE = os.path.dirname(__file__)


def remember_form(request):
    request.session["draft"] = request.POST  # leak: session


def comment(request):
    remember_form(request)


def outer_comment(request):
    comment(request)


def keep(request, state):
    request.session["state"] = state


def start_login(request):
    keep(request, request.GET["next"])  # leak: session


def dispatch_login(request):
    return start_login(request)


def put_query(store):
    store["query"] = request.args["q"]  # leak: session


def search():
    put_query(flask.session)


def joined_before_the_check(name):
    name = posixpath.normpath(name)
    full = os.path.join(ROOT, name)
    if os.path.isabs(name) or name == ".." or name.startswith("../"):
        abort(404)
    return full


def joined_before_it_is_tidied(name):
    full = os.path.normpath(os.path.join(ROOT, name))
    if full.startswith("../"):
        abort(404)
    return full


def with_a_separator(name):
    full = os.path.join(ROOT, name)
    if not (os.path.abspath(full) + os.path.sep).startswith(ROOT + os.path.sep):
        abort(404)
    return full


def paths():
    name = request.args["name"]
    os.remove(joined_before_the_check(name))
    os.remove(joined_before_it_is_tidied(name))  # leak: path
    os.remove(with_a_separator(request.args["other"]))
    os.remove(finders.find(request.args["static"]))


def in_one_folder():
    path = (Path(ROOT) / request.args["name"]).resolve()
    if path.parent == Path(ROOT):
        path.unlink()
    unresolved = Path(ROOT) / request.args["other"]
    if unresolved.parent.parent == Path("/srv"):
        unresolved.unlink()  # leak: path


def create_app():
    codes = languages.get_codes()

    @app.route("/language/<locale>")
    def set_language(locale):
        if locale in codes:
            flask.session["locale"] = locale

    @app.route("/flags/<path:flag>")
    def flags(flag):
        parts = flag.lower().split("/")
        folder = parts[0]
        if folder not in ["1x1", "4x3"]:
            abort(404)
        return flask.send_from_directory(f"static/flags/{folder}", parts[1])


cached_url_for = functools.lru_cache(2048)(flask.url_for)


def to_index():
    return redirect(cached_url_for("index", book=request.args["book"]))


def hidden_input():
    return Markup(f"<input {html_params(value=request.args['name'])}>")


def token(request):
    _, body, status = oauth.server.create_token_response(request.POST, request.headers)
    return HttpResponse(body, status=status)


def save_comment(request, form):
    request.session["draft"] = request.POST  # leak: session
    form.save(request)


def escaped_if_given(request):
    callback, title = request.GET.get("callback"), request.GET.get("title")
    if callback:
        callback = escape(callback)
    if not title:
        title = escape(title)
    HttpResponse(f"<p>{callback}</p>")
    HttpResponse(f"<p>{title}</p>")  # leak: html


def is_inside(child, parent):
    return parent.resolve() in child.resolve().parents


def translations():
    for candidate in Path(ROOT).glob(request.args["language"] + "-*.json"):  # leak: path
        if is_inside(candidate, Path(ROOT)):
            candidate.read_text()


def rejected_by_an_extension():
    name = request.args["name"]
    if name not in ("daily", "weekly"):
        flask_restful.abort(404)
    os.system(f"report {name}")


@app.route("/groups/<name>/leave")
def leave_group(name):
    return oauth.helpers.redirect_to("group.members", id=name)


def log_in(accounts):
    user = accounts.authenticate_user(request.form["user"], request.form["password"])
    print(user)
    made = accounts.make(request.form["password"])
    print(made.id)
    print(made)  # leak: console


NOT_A_LETTER = re.compile(r"[^A-Za-z]")
A_SPACE = re.compile(r"\s")
WORD = re.compile(r"[a-z]+")


def compiled_patterns_given_to_functions():
    os.remove(re.sub(NOT_A_LETTER, "_", request.form["name"]))
    os.remove(re.sub(A_SPACE, "_", request.form["name"]))  # leak: path
    name = request.args["name"]
    if re.match(WORD, name):
        os.remove(name)  # leak: path
    if re.fullmatch(WORD, name):
        os.remove(name)


def scripts(option):
    subprocess.run([sys.executable, f"{HERE}/mail.py", request.form["text"]])
    subprocess.run([sys.executable, option, request.form["text"]])  # leak: shell


def commands_in_pieces(options):
    subprocess.run(["git", "log"] + options + [request.form["branch"]])
    subprocess.run(options + ["log"] + [request.form["branch"]])  # leak: shell
    subprocess.run([request.form["program"]] + options + ["log"])  # leak: shell


def parser_from_a_factory():
    parser = objectify.makeparser(resolve_entities=True)
    objectify.fromstring(request.data, parser)  # leak: xml
    objectify.fromstring(request.data, objectify.makeparser(remove_comments=True))


async def show_language(request):
    language = await aget_object_or_404(languages.Language, code=request.GET["code"])
    return HttpResponse(language.name)
