"""Commands that are put together in steps, and checks that come after a first look at a file."""

import html
import os
import subprocess
import sys
from pathlib import Path

from flask import Flask, Response, abort, g, redirect, request, send_from_directory

app = Flask(__name__)
ROOT = Path("/srv/files")


def wrapped(*words):
    start = ["tmux"]
    if app.config.get("SOCKET"):
        start += ["-S", app.config["SOCKET"]]
    return [*start, *words]


def program_comes_first(is_windows):
    name = request.args["name"]
    subprocess.run(wrapped("kill-session", "-t", name))
    start = ["env", "CONVERT=1"] if is_windows else []
    subprocess.run([*start, "docker", "compose", "-p", name])
    subprocess.run([*start, name, "--help"])  # leak: shell
    subprocess.run([*app.config["PREFIX"], name])  # leak: shell
    subprocess.run([sys.executable, "-I", "-c", name])  # leak: shell
    subprocess.run([sys.executable, "-I", "job.py", name])


@app.delete("/files/<path:name>")
def looked_for_and_then_checked(name):
    file = ROOT / name
    if not file.exists():
        abort(404)
    if not file.resolve().is_relative_to(ROOT):
        abort(403)
    file.unlink()
    return ""


@app.get("/site/<path:name>")
def looked_for_and_then_sent_safely(name):
    if os.path.isfile(os.path.join("/srv/site", name)):
        return send_from_directory("/srv/site", name)
    return send_from_directory("/srv/site", "index.html")


@app.get("/there/<path:name>")
def only_looked_for(name):
    if name == "index":
        return "always"
    return "yes" if (ROOT / name).exists() else "no"  # leak: path


def extended_on_some_paths(board, part):
    target = f"/boards/view/{board}?page=1"
    if part:
        target = f"{target}&part={part}"
    redirect(f"{target}&{request.args['more']}")
    start = "/boards/view/" if part else ""
    redirect(start + request.args["more"])  # leak: redirect


def escaped_in_a_script():
    name = html.escape(request.args["name"])
    Response(f"<script>parent.done({name});</script>")  # leak: html
    Response(f"<script>const name = {name};</script>")  # leak: html
    Response(f"<script>parent.done('{name}');</script>")
    Response(f"<script src='page.js'></script><h1>Results ({name})</h1>")


@app.get("/either")
def a_response_or_a_text():
    made = request.args["text"]
    if isinstance(made, Response | str):
        return made  # leak: html
    return ""


class Archive:
    def location_of(self, key):
        return {"terms": "/srv/terms.pdf"}[key]

    def draft_of(self, key):
        return "/srv/drafts/" + key


@app.before_request
def attach():
    g.archive = Archive()


def left_on_a_shared_object():
    os.remove(g.archive.location_of(request.args["key"]))
    os.remove(g.archive.draft_of(request.args["draft"]))  # leak: path
