"""The usual checks, beside ones that look alike and do not protect."""

import html
import ipaddress
import os
import re
import shlex
import uuid
from pathlib import Path
from urllib.parse import urljoin, urlparse

import requests
from flask import Response, abort, redirect, request

BASE = Path("/srv/files")
COLUMNS = {"name", "price"}
HOSTS = ("example.org", "api.example.org")
WORD = re.compile(r"^[\w-]+$")


def escapers(db):
    name = request.args["name"]
    db.execute(f"SELECT * FROM {html.escape(name)}")  # leak: sql
    Response(shlex.quote(name))  # leak: html
    os.system(os.path.basename(name))  # leak: shell
    Response(name.replace("<", "&lt;"))
    Response(name.replace("<script>", ""))  # leak: html
    db.execute("SELECT * FROM items WHERE name = '" + name.replace("'", "''") + "'")
    db.execute(f"SELECT * FROM items WHERE key = '{uuid.UUID(name)}'")
    os.system("cat " + re.sub(r"[^a-z0-9]", "", name))


def lists_and_forms(db):
    name = request.args["name"]
    if name in COLUMNS:
        db.execute(f"SELECT {name} FROM items")
    if name.isdigit():
        db.execute(f"SELECT * FROM items WHERE id = {name}")
    if WORD.match(name):
        os.system(f"cat {name}")
    if re.match(r"\w+", name):
        os.system(f"cat {name}")  # leak: shell
    if re.fullmatch(r"[\d+*/(). -]+", name):
        eval(name)
    if len(name) < 20:
        os.system(f"cat {name}")  # leak: shell
    if ";" not in name:
        os.system(f"cat {name}")  # leak: shell
    if not any(character in name for character in ";&|$`\n"):
        os.system(f"cat {name}")
    db.execute("SELECT * FROM items ORDER BY " + {"a": "name", "b": "price"}.get(name, "name"))


def address():
    host = request.args["host"]
    try:
        ipaddress.ip_address(host)
    except ValueError:
        abort(400)
    os.system(f"ping {host}")
    requests.get(f"http://{host}/")  # leak: fetch


def paths():
    name = request.args["name"]
    joined = os.path.join("/srv/files", name)
    if joined.startswith("/srv/files/"):
        os.remove(joined)  # leak: path
    real = os.path.realpath(joined)
    if real.startswith("/srv/files/"):
        os.remove(real)
    if os.path.commonpath([real, "/srv/files"]) == "/srv/files":
        os.remove(real)
    if ".." not in name:
        os.remove(f"/srv/files/{name}")
        os.remove(os.path.join("/srv/files", name))  # missed: path
    os.remove("/srv/files/" + name.replace("../", ""))  # leak: path
    os.remove(f"/srv/files/{uuid.uuid4()}{Path(name).suffix}")


def resolved_paths():
    path = (BASE / request.args["name"]).resolve()
    if path.is_relative_to(BASE):
        path.unlink()
    if BASE in path.parents:
        path.unlink()
    if str(path).startswith(f"{BASE}/"):
        path.unlink()
    path.unlink()  # leak: path
    path.relative_to(BASE)
    path.unlink()


def hosts():
    url = request.args["url"]
    if urlparse(url).hostname in HOSTS:
        requests.get(url)
    if urlparse(url).scheme == "https":
        requests.get(url)  # leak: fetch
    if url.startswith("https://example.org/"):
        requests.get(url)
    if url.startswith("https://example.org"):
        requests.get(url)  # leak: fetch
    if "example.org" in url:
        requests.get(url)  # leak: fetch
    if url.startswith("/"):
        redirect(url)  # leak: redirect
    if is_local(url):
        redirect(url)
    parts = urlparse(url)
    if parts.scheme or parts.netloc:
        abort(400)
    redirect(url)


def is_local(target):
    here = urlparse(request.host_url)
    there = urlparse(urljoin(request.host_url, target))
    return there.scheme in ("http", "https") and here.netloc == there.netloc


def checks_of_a_part_or_a_copy():
    name = request.args["name"]
    if not os.path.realpath(f"/srv/files/{name}").startswith("/srv/files/"):
        os.remove(name)  # leak: path
    if found := re.fullmatch(r"(\d+)-(\w+)", name):
        os.system(found.group(2))
    if name.replace("_", "").isalnum():
        os.system(name)
    os.remove("upload" + os.path.splitext(name)[1])


def checked_after_resolving():
    path = os.path.join("/srv/files", request.args["name"])
    if os.path.realpath(path).startswith("/srv/files/"):
        os.remove(path)


def checked_after_tidying():
    url = request.args["next"]
    if is_local(url.replace("\\", "/")):
        redirect(url)
