"""Checks that look like the ones in own_checks.py, and let something through."""

import html
import os
import re
import shlex
from fnmatch import fnmatch
from pathlib import Path
from typing import Annotated
from urllib.parse import unquote, urlparse

import requests
from fastapi import FastAPI
from flask import Flask, abort, request
from pydantic import AfterValidator, BaseModel, field_validator
from rest_framework import serializers

app = Flask(__name__)
api = FastAPI()
ROOT = "/srv/files"


def only_the_keys():
    if [each for each in request.args if each not in ("name", "size")]:
        abort(400)
    os.system(request.args["name"])  # leak: shell
    body = request.get_json()
    if not all(each in ("name", "size") for each in body):
        abort(400)
    os.system(body["name"])  # leak: shell
    if set(request.form) - {"q"}:
        abort(400)
    os.system(request.form["q"])  # leak: shell


def unknown_items_are_forgotten():
    words = request.args.getlist("word")
    unknown = set(words) - {"up", "down"}
    unknown.discard(words[0])
    if not unknown:
        os.system(" ".join(words))  # leak: shell


def no_step_is_left_to_find():
    resolved = (Path(ROOT) / request.args["a"]).resolve()
    absolute = os.path.abspath(os.path.join(ROOT, request.args["b"]))
    tidy = os.path.normpath(os.path.join(ROOT, request.args["c"]))
    if ".." in resolved.parts or ".." in absolute or tidy.startswith(".."):
        abort(400)
    os.remove(resolved)  # leak: path
    os.remove(absolute)  # leak: path
    os.remove(tidy)  # leak: path
    if re.match(r"^/[\w/.-]+$", absolute):
        os.remove(absolute)  # leak: path
    if not os.path.relpath(absolute, ROOT).startswith(".."):
        os.remove(absolute)


def wide_patterns():
    url = request.args["url"]
    host = urlparse(url).hostname
    if fnmatch(host, "*.example.org"):
        requests.get(url)
    if fnmatch(host, "*.org"):
        requests.get(url)  # leak: fetch
    if any(fnmatch(host, each) for each in ("api.*", "*example*")):
        requests.get(url)  # leak: fetch
    if re.match(r".*example\.co\.uk$", host):
        requests.get(url)  # leak: fetch


@app.route("/quotes")
def open_and_closed_quotes():
    cursor, name = app.cursor(), request.args["name"]
    first, second = name.replace('"', ""), name.replace("'", "")
    cursor.execute(f'SELECT * FROM "books" ORDER BY {first}')  # leak: sql
    cursor.execute(f"SELECT * FROM books WHERE kind = 'new' AND year = {second}")  # leak: sql
    cursor.execute(f"SELECT * FROM books WHERE kind = 'new' AND title = 'The {second}'")
    os.system(f'echo "hello {shlex.quote(name)}"')  # leak: shell
    os.system(f'echo "hello" {shlex.quote(name)}')
    return f'<a title="hello {html.escape(name, quote=False)}">'  # leak: html


class Job(serializers.Serializer):
    queue = serializers.CharField()
    title = serializers.CharField()

    def validate_queue(self, value):
        return value if value.isalnum() else "mail"

    def clean_title(self, value):
        return "untitled"


def before_or_beside_the_validator(request):
    job = Job(data=request.data)
    os.system(job.initial_data["queue"])  # leak: shell
    job.is_valid(raise_exception=True)
    os.system(job.validated_data["title"])  # leak: shell


def without_slashes(value):
    if "/" in value:
        raise ValueError("no folders")
    return value


def decoded(value):
    return unquote(value)


class Upload(BaseModel):
    name: Annotated[str, AfterValidator(without_slashes), AfterValidator(decoded)]
    folders: list[str]

    @field_validator("folders")
    @classmethod
    def none_goes_up(cls, value):
        if ".." in value:
            raise ValueError("no steps up")
        return value


@api.post("/uploads")
def upload(body: Upload):
    os.remove(f"{ROOT}/{body.name}")  # leak: path
    os.remove(f"{ROOT}/{body.folders[0]}")  # leak: path


def a_folder_check_is_none_for_a_shell():
    name = request.args["name"]
    if os.path.normpath(name).startswith(ROOT):
        os.remove(name)
        os.system(name)  # leak: shell
