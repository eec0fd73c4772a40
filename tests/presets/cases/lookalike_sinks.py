import os
import subprocess
import sys
import zipfile
from urllib.parse import parse_qs, urlparse

import requests
from flask import Flask, redirect, request
from registry import Entry, Registry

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
    tidy = requests.Request("POST", request.args["url"]).prepare().url  # false alarm: fetch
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
    if request.form["how"] == "query":
        return redirect(parse_qs(urlparse(request.referrer).query)["next"][0])  # leak: redirect
    if request.form["how"] == "piece":
        return redirect(request.referrer.split("next=")[1])  # missed: redirect
    if request.form["how"] == "default":
        return redirect(request.headers.get("Referer", request.args["next"]))  # leak: redirect
    if request.form["how"] == "field":
        return redirect(request.args["referer"])  # leak: redirect
    requests.get(request.referrer)  # leak: fetch
    return redirect(request.headers.get("X-Return-To"))  # leak: redirect


@app.route("/mail")
def mail():
    script = os.path.join(app.root_path, "send_mail.py")
    subprocess.Popen([sys.executable, script, request.args["to"]])
    return ""
