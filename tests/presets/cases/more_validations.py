"""Checks that libraries offer, and checks that are spelt in less usual ways."""

# ruff: noqa: UP031

import datetime
import os
import pickle
import re
import string
import subprocess
import tempfile
from pathlib import Path
from urllib.parse import urlparse, urlsplit

import requests
from django.core.validators import validate_unicode_slug
from django.utils.dateparse import parse_date
from flask import Response, abort, redirect, request

BASE = Path("/srv/files")
LETTERS = set(string.ascii_letters)


def conversions():
    name = request.args["name"]
    os.system(f"show {parse_date(name)}")
    os.system(f"show {ord(name[0])}")
    os.system(f"show {name.isdigit()} {name == 'a'}")
    os.system("show " + "".join(each for each in name if each.isalnum()))
    os.system("show " + "".join(filter(str.isalnum, name)))
    os.system("show " + name.strip().lower())  # leak: shell


def characters():
    name = request.args["name"]
    if all(each in string.ascii_letters for each in name):
        os.system(name)
    if set(name) <= LETTERS:
        os.system(name)
    if not re.search(r"[^\w-]", name):
        os.system(name)
    if name.lower() in ("ls", "pwd"):
        os.system(name)
    if name.isascii():
        os.system(name)  # leak: shell
    validate_unicode_slug(name)
    os.system(name)


def names():
    name = request.args["name"]
    os.remove(os.path.join("/srv/files", os.path.split(name)[1]))
    os.remove(os.path.join("/srv/files", os.path.split(name)[0]))  # leak: path
    os.remove(os.path.join("/srv/files", os.path.splitext(name)[0]))  # leak: path
    stem, extension = os.path.splitext(name)
    os.remove(f"/srv/files/{stem}")  # leak: path
    os.remove(f"/srv/files/upload{extension.lower()}")
    os.system(f"cat upload{extension}")  # leak: shell
    os.remove(os.path.join("/srv/files", name.split("/")[-1]))
    os.remove(os.path.join("/srv/files", name.lstrip("/")))  # leak: path
    if name in os.listdir("/srv/files"):
        os.remove(os.path.join("/srv/files", name))
    if os.path.basename(name) == name:
        os.remove(os.path.join("/srv/files", name))
    if ".." not in name.split("/") and not name.startswith("/"):
        os.remove(os.path.join("/srv/files", name))
    if os.sep not in name:
        os.remove(os.path.join("/srv/files", name))
    if name.endswith(".txt"):
        os.remove(os.path.join("/srv/files", name))  # leak: path
    path = (BASE / name).resolve()
    if path.parent == BASE:
        path.unlink()


def hosts():
    url = request.args["url"]
    if urlsplit(url).hostname.endswith(".example.org"):
        requests.get(url)
    if urlsplit(url).hostname.endswith("example.org"):
        requests.get(url)  # leak: fetch
    if url.endswith(".example.org"):
        requests.get(url)  # leak: fetch
    if re.match(r"https://example\.org/", url):
        requests.get(url)
    if url.startswith(("https://example.org/", "https://example.com/")):
        requests.get(url)
    if urlparse(url).netloc.lower() != "example.org":
        abort(400)
    redirect(url)


def quotes(db):
    name = request.args["name"]
    Response(name.translate(str.maketrans({"<": "&lt;", ">": "&gt;"})))
    Response(name.translate(str.maketrans("", "", "<>")))
    Response(name.translate({ord("<"): None}))
    Response(name.translate(str.maketrans(">", "]")))  # leak: html
    os.system(name.translate(str.maketrans("", "", "<>")))  # leak: shell
    db.execute("SELECT * FROM t WHERE a = '%s'" % name.replace('"', ""))  # leak: sql


def answers_about_a_value(cache):
    name = request.args["name"]
    if os.path.basename(name) == "notes.txt":
        os.remove(name)  # leak: path
    if cache.ttl(name) == -1:
        os.system(name)  # leak: shell
    if os.path.normpath(name) == "/srv/notes.txt":
        os.remove(name)


def helpers_of_a_client_library():
    text = request.args["text"]
    os.system(requests.utils.unquote(text))  # leak: shell
    os.system(subprocess.list2cmdline(["echo", text]))  # leak: shell
    os.system(datetime.date.today().strftime(text))  # leak: shell
    os.system(datetime.date.fromisoformat(request.args["day"]).strftime("%Y"))


def each_item():
    numbers = request.args.getlist("number")
    if all(number.isdigit() for number in numbers):
        os.system(" ".join(numbers))
    if any(number.isdigit() for number in numbers):
        os.system(" ".join(numbers))  # leak: shell
    if not any(letter not in "0123456789" for letter in numbers):
        os.system(" ".join(numbers))
    if all(len(number) < 9 for number in numbers):
        os.system(" ".join(numbers))  # leak: shell
    if all(number.isdigit() for number in numbers if number[0] == "1"):
        os.system(" ".join(numbers))  # leak: shell


def each_key():
    changes = request.get_json()
    if all(each.isidentifier() for each in changes):
        os.system(" ".join(changes.values()))  # leak: shell


def pieces():
    name = request.args["name"]
    os.remove("/srv/" + name.rsplit("/", 1)[-1])
    os.remove("/srv/" + name.rpartition("/")[2])
    os.remove("/srv/" + name.split("/", 1)[-1])  # leak: path
    os.remove("/srv/" + name.split(",")[-1])  # leak: path
    os.remove(os.path.join("/srv", *name.split("/")))  # leak: path


def temporary_files():
    with tempfile.NamedTemporaryFile() as copy:
        copy.write(request.data)
        os.system(f"scan {copy.name}")
        os.system(copy.read())  # leak: shell
    with tempfile.NamedTemporaryFile(suffix=request.args["ending"]) as copy:
        os.system(f"scan {copy.name}")  # leak: shell


def round_trip():
    copy = pickle.loads(pickle.dumps(request.get_json()))
    os.system(copy["command"])  # leak: shell
