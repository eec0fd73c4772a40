import collections
import os
import re
import sqlite3
from urllib.parse import urlparse

import requests
from flask import Flask, abort, redirect, request, url_for

app = Flask(__name__)
db = sqlite3.connect("shop.db")
ASSETS = {"main.css": "text/css", "main.js": "text/javascript"}
COUNTS = collections.defaultdict(int)
NOTES = {}
HOST = re.compile(r"^sns\.[a-z0-9-]+\.example\.org$")


@app.route("/asset")
def asset():
    name = request.args["name"]
    kind = ASSETS.get(name)
    if kind is None:
        os.remove(name)  # leak: path
        abort(404)
    os.remove(name)
    return ""


@app.route("/default")
def with_a_default():
    name = request.args["name"]
    if ASSETS.get(name, "text/plain"):
        os.remove(name)  # leak: path
    if ASSETS.get(name, "") is not None:
        os.remove(name)  # leak: path
    users = {row[0]: row[1] for row in db.execute("SELECT name, id FROM users")}
    if users.get(name):
        os.remove(name)  # leak: path
    return ""


@app.route("/index")
def by_index():
    name, other = request.args["name"], request.args["other"]
    try:
        kind = ASSETS[name]
    except KeyError:
        os.remove(name)  # leak: path
        abort(404)
    os.remove(name)
    count = COUNTS[other]
    os.remove(other)  # leak: path
    return {"kind": kind, "count": count}


@app.route("/note", methods=["POST"])
def note():
    NOTES[request.form["name"]] = True
    return ""


@app.route("/noted")
def noted():
    name = request.args["name"]
    if NOTES.get(name):
        os.remove(name)  # leak: path
    return ""


def single_name(value):
    if any(each in value for each in ("/", "\\", ":")):
        raise ValueError(value)
    return value


def quoted(name):
    return "`" + name.replace("`", "``") + "`"


@app.route("/names")
def names():
    os.remove(single_name(request.args["file"]))
    db.execute(f"SELECT * FROM {quoted(request.args['table'])}")
    db.execute("SELECT * FROM " + request.args["table"].replace("`", ""))  # leak: sql
    return ""


@app.route("/certificate")
def certificate():
    url = request.args["url"]
    if not HOST.fullmatch(urlparse(url).hostname or ""):
        abort(400)
    requests.get(url)
    return ""


@app.route("/language")
def language():
    page = url_for("asset")
    separator = "&" if "?" in page else "?"
    return redirect(f"{page}{separator}language={request.args['language']}")
