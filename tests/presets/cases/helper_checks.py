"""Checks that a project makes in functions of its own."""

import os
from pathlib import Path
from unittest import mock
from unittest.mock import patch
from urllib.parse import urljoin, urlparse

import requests
from flask import Flask, jsonify, redirect, request, send_file

app = Flask(__name__)
BASE = Path("/srv/files")


def is_inside(child: Path, parent: Path) -> bool:
    return parent.resolve() in child.resolve().parents


@app.get("/a")
def resolved_twice():
    path = (BASE / request.args["name"]).resolve()
    if not is_inside(path, BASE):
        raise ValueError
    return send_file(path)


@app.get("/b")
def resolved_in_the_helper():
    path = BASE / request.args["name"]
    if is_inside(path, BASE) and path.is_file():
        return jsonify(path.read_text())
    return ""


def is_within(base, target):
    real_base = os.path.realpath(base)
    real_target = os.path.realpath(target)
    return os.path.commonpath([real_base, real_target]) == real_base


def join_within(*parts, check=True):
    joined = os.path.join(*parts)
    if check and not is_within(parts[0], joined):
        raise ValueError
    return joined


@app.get("/c")
def joined_by_a_helper():
    return send_file(join_within("/srv", request.args["name"]))


@app.get("/c2")
def helper_told_not_to_check():
    return send_file(join_within("/srv", request.args["name"], check=False))  # leak: path


@app.get("/c3")
def another_path_is_checked():
    path = BASE / request.args["name"]
    if is_inside(BASE / request.args["other"], BASE):
        path.unlink()  # leak: path
    return ""


def is_local(target):
    if not target:
        return False
    target = target.strip()
    target = target.replace("\\", "/")
    if target.startswith("//"):
        return False
    parsed = urlparse(target)
    return not (parsed.scheme or parsed.netloc)


@app.get("/d")
def tidied_before_the_check():
    target = request.args.get("next")
    if target and is_local(target):
        return redirect(target)
    return ""


def is_same_host(target):
    own = urlparse(request.host_url)
    other = urlparse(urljoin(request.host_url, target))
    return other.scheme in ("http", "https") and own.netloc == other.netloc


@app.get("/e")
def same_host():
    target = request.args.get("next")
    if is_same_host(target):
        return redirect(target)
    return ""


def local_or_empty(target):
    target = target.replace("\\", "%5C")
    parsed = urlparse(target)
    if target and (parsed.netloc or not target.startswith("/")):
        target = ""
    return target


@app.get("/f")
def emptied():
    return redirect(local_or_empty(request.args["next"]))


@app.get("/g")
def changed_copy():
    name = request.args["name"]
    if not name.replace("_", "").replace("-", "").isalnum():
        return ""
    return send_file("/srv/" + name)


@app.get("/h")
def copy_without_what_is_dangerous():
    name = request.args["name"]
    if not name.replace("/", "").replace(".", "").isalnum():
        return ""
    return send_file("/srv/" + name)  # leak: path


@app.get("/k")
def kept_characters():
    name = "".join(c for c in request.args["name"] if c.isalnum() or c in "-_")
    return send_file("/srv/" + name)


@app.get("/l")
def listed():
    name = request.args["name"]
    if name not in os.listdir("/srv"):
        return ""
    return send_file("/srv/" + name)


@patch("shop.client")
def test_one(client):
    requests.get(client.url)


@mock.patch("shop.client")
def test_two(client):
    requests.get(client.url)


@app.patch("/m/<address>")
def a_route_with_the_same_name(address):
    requests.get(address)  # leak: fetch
