"""Checks of paths and names, as applications write them."""

import os
import re
from base64 import urlsafe_b64encode
from pathlib import Path
from urllib.parse import urlparse

from flask import Flask, abort, redirect, request, send_file

app = Flask(__name__)
ROOT = Path("/srv/files")
SYSTEMS = {"linux", "mac"}
running = {}
named_by_users = {}


def confined(name, anywhere=False):
    path = (ROOT / name).resolve()
    is_inside = False
    try:
        path.relative_to(ROOT)
        is_inside = True
    except ValueError:
        if os.name == "nt":
            try:
                Path(str(path).lower()).relative_to(Path(str(ROOT).lower()))
                is_inside = True
            except ValueError:
                is_inside = False
    if not anywhere and not is_inside:
        raise PermissionError
    return path


@app.get("/flag")
def by_a_flag():
    confined(request.args["a"]).unlink()
    confined(request.args["b"], anywhere=True).unlink()  # leak: path


def under(folder, name):
    path = (folder / name).resolve()
    if folder.resolve() not in path.parents and path != folder.resolve():
        raise ValueError
    return path


@app.get("/parents")
def by_its_parents():
    under(ROOT, request.args["a"]).unlink()


@app.get("/probe")
def probed_beside_the_check():
    path = (ROOT / request.args["a"]).resolve()
    if path.is_file() and path.is_relative_to(ROOT):
        return send_file(path)
    other = (ROOT / request.args["b"]).resolve()
    if other.is_file() and other.suffix:  # leak: path
        abort(409)
    return None


@app.get("/releases")
def case_by_case():
    system, kind = request.args["system"], request.args["kind"]
    if system not in SYSTEMS:
        abort(404)
    if system == "linux" and kind not in {"deb", "rpm"}:
        abort(404)
    elif system == "mac" and kind != "dmg":
        abort(400)
    return send_file(ROOT / system / kind)  # false alarm: path


@app.get("/stop")
def by_a_table_of_the_server():
    job = request.args["job"]
    if running.get(job) is None:
        abort(404)
    (ROOT / job).unlink()
    name = request.args["name"]
    if named_by_users.get(name) is None:
        abort(404)
    (ROOT / name).unlink()  # leak: path


@app.post("/name")
def add_name():
    named_by_users[request.form["name"]] = True
    running[os.urandom(8).hex()] = True


class Partner:
    def is_own_address(self, url):
        own, other = urlparse(self.address), urlparse(url)
        return own.netloc == other.netloc and own.scheme == other.scheme


def is_a_partners(url, partners):
    return any(each.is_own_address(url) for each in partners)


@app.get("/leave")
def to_a_partner():
    url = request.args["to"]
    if is_a_partners(url, app.partners):
        return redirect(url)
    return redirect(url)  # leak: redirect


class Captions:
    def resolve(self):
        return self.path.read_text()


def in_library(source, name):
    path = (source.path / name).resolve()
    path.relative_to(source.path.resolve())
    return path


@app.get("/library")
def in_a_folder_of_unknown_class():
    in_library(app.source, request.args["a"]).unlink()
    target = app.source.path / request.args["b"]
    target.open()  # leak: path


def is_within(path, root):
    tidy = os.path.normpath(path.strip())
    return tidy == root or tidy.startswith(root + os.sep)


@app.get("/tidied")
def equal_or_below():
    path, target = request.args["path"], request.args["next"]
    if is_within(path, os.environ["ROOT"]):
        os.listdir(path)
    if target.startswith("/") and not target.startswith(("//", "/\\")):
        return redirect(target)
    if target.startswith("/") and not target.startswith(("/\\",)):
        return redirect(target)  # leak: redirect
    return send_file(ROOT / urlsafe_b64encode(path.encode()).decode())


def create_app(root):
    made = Flask(__name__)
    plain, anything = re.compile(r"^[a-z0-9_-]+$"), re.compile(r"^.+$")

    def check(name):
        if not plain.match(name):
            abort(400)

    @made.get("/examples")
    def by_a_pattern_of_the_factory():
        name, other = request.args["name"], request.args["other"]
        check(name)
        os.remove(root / name)
        if anything.match(other):
            os.remove(root / other)  # leak: path

    return made


def remember_the_key():
    os.environ.setdefault(app.provider.variable, request.form["key"])


def expanded(name):
    os.remove(os.environ.get(name))
