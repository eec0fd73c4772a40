import os
import subprocess
import sys
import zipfile

import requests
from flask import Flask, redirect, request
from registry import Entry, Registry
from werkzeug.utils import secure_filename

app = Flask(__name__)


@app.route("/entry", methods=["POST"])
def entry():
    Registry().save(Entry(title=request.form["title"]))
    request.files["scan"].save(os.path.join("scans", request.form["title"]))  # leak: path
    return ""


@app.route("/archive", methods=["POST"])
def archive():
    members = zipfile.ZipFile(request.files["archive"]).infolist()
    return {"folders": sum(member.is_dir() for member in members)}


@app.route("/hook")
def hook():
    tidy = requests.Request("POST", request.args["url"]).prepare().url
    requests.Session().send(requests.Request("GET", request.args["url"]).prepare())  # leak: fetch
    return {"url": tidy}


def is_there(name):
    return os.path.exists(name)


def remove_if_there(name):
    if is_there(name):
        os.remove(name)


@app.route("/probes")
def probes():
    used = request.args["used"]
    if os.path.isfile(used):
        os.remove(used)  # leak: path
    remove_if_there(request.args["removed"])  # leak: path
    is_there(request.args["checked"])  # missed: path
    return {"there": os.path.exists(request.args["told"])}  # leak: path


class Uploads:
    def __init__(self, namer=None):
        self.namer = namer or secure_filename

    def store(self):
        os.mkdir(self.namer(request.args["name"]))


def run(arguments, shell=False):
    return subprocess.run(arguments, shell=shell)


@app.route("/tools")
def tools():
    run(["git", "add", request.args["file"]])
    run([request.args["tool"], "--version"])  # leak: shell
    run("git add " + request.args["file"], shell=True)  # leak: shell
    return ""


@app.route("/tag")
def tag():
    if request.args["how"] == "folder":
        return redirect("tag/" + request.args["name"])
    if request.args["how"] == "scheme":
        return redirect("https:/" + request.args["name"])  # leak: redirect
    return redirect("tag" + request.args["name"])  # leak: redirect


@app.route("/back", methods=["POST"])
def back():
    if request.form["how"] == "attribute":
        return redirect(request.referrer or "/")
    if request.form["how"] == "header":
        return redirect(request.headers.get("Referer") or "/")
    if request.form["how"] == "item":
        return redirect(request.environ["HTTP_REFERER"])
    requests.get(request.referrer)  # leak: fetch
    return redirect(request.headers.get("X-Return-To"))  # leak: redirect


@app.route("/mail")
def mail():
    script = os.path.join(app.root_path, "send_mail.py")
    subprocess.Popen([sys.executable, script, request.args["to"]])
    return ""


class Search:
    def __init__(self, folder):
        self.folder = folder

    def rebuild(self):
        os.mkdir(self.folder)


@app.route("/rebuild/<name>")
def rebuild(name: str, search: Search):
    search.rebuild()
    os.mkdir(name)  # leak: path
    return ""
