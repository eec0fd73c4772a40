import os
from pathlib import Path

from flask import Flask, abort, request
from vault.paths import validate_path

app = Flask(__name__)
ROOT = Path("/srv/files")
IMPORT_FOLDERS = [Path("/srv/inbox"), Path("/srv/scans")]


def folder_of(team):
    if "/" in team or team in (".", ".."):
        raise ValueError(team)
    return ROOT / team


def inside(base, name):
    target = (base / name).resolve()
    if target != base and base not in target.parents:
        raise ValueError(name)
    return target


def inside_resolved(base, name):
    target = (base / name).resolve()
    if base.resolve() not in target.parents and target != base.resolve():
        raise ValueError(name)
    return target


@app.route("/team")
def of_team():
    base = folder_of(request.args["team"]).resolve()
    inside(base, request.args["name"]).unlink()
    inside_resolved(folder_of(request.args["team"]), request.args["name"]).unlink()
    inside(ROOT / request.args["other"], request.args["name"]).unlink()  # leak: path
    return ""


def under_root(root, name):
    path = os.path.join(root, name)
    if os.path.dirname(root) != root:  # noqa: SIM102
        if not (os.path.abspath(path) + os.path.sep).startswith(root + os.path.sep):
            abort(404)
    return path


def always_under_root(root, name):
    path = os.path.join(root, name)
    if not (os.path.abspath(path) + os.path.sep).startswith(root + os.path.sep):
        abort(404)
    return path


@app.route("/rooted")
def rooted():
    os.remove(always_under_root(app.root_path, request.args["name"]))
    os.remove(under_root(app.root_path, request.args["name"]))
    return ""


def is_known_or_imported(name, documents):
    if any(name == each.filename for each in documents):
        return True
    path = Path(name).resolve()
    return any(path.is_relative_to(folder) for folder in IMPORT_FOLDERS)


@app.route("/document")
def document():
    name = request.args["name"]
    if is_known_or_imported(name, app.config["DOCUMENTS"]):
        os.remove(name)
        Path(name).unlink()
    else:
        os.remove(name)  # leak: path
    return ""


def check_paths(*paths):
    for path in paths:
        if path:
            if path.startswith("/"):
                abort(403)
            if ".." in path.split("/"):
                abort(403)


def check_first_path(*paths):
    for path in paths:
        if ".." in path.split("/"):
            abort(403)
        break


@app.route("/several")
def several():
    old, new = request.args["old"], request.args["new"]
    check_paths(old, new)
    os.rename(ROOT / old, ROOT / new)
    first, second = request.args["first"], request.args["second"]
    check_first_path(first, second)
    os.remove(ROOT / second)  # leak: path
    return ""


@app.route("/within")
def within():
    validate_path(ROOT / request.args["name"], ROOT).unlink()
    return ""
