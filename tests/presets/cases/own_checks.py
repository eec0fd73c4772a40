"""Checks that a project writes for itself, in the shapes that they take in applications."""

import os
import posixpath
import re
import string
from fnmatch import fnmatch
from pathlib import Path
from urllib.parse import urlparse

import requests
from flask import Flask, abort, current_app, redirect, request, url_for

app = Flask(__name__)
ROOT = "/srv/files"
ALLOWED = set(string.ascii_letters + string.digits + "_-")


def verdict_on(name):
    if not name:
        return False, "it is empty"
    if "/" in name or ".." in name:
        return False, "it leaves the folder"
    return True, ""


def length_verdict_on(name):
    if len(name) > 40:
        return False, "it is too long"
    return True, ""


def complaint_about(name):
    if not name.isalnum():
        return "letters and digits only"
    return None


@app.route("/verdict")
def verdict_and_reason():
    name = request.args["name"]
    is_valid, reason = verdict_on(name)
    if not is_valid:
        os.remove(f"{ROOT}/{name}")  # leak: path
        abort(400, reason)
    os.remove(f"{ROOT}/{name}")


@app.route("/verdict-by-index")
def verdict_by_index():
    name = request.args["name"]
    if verdict_on(name)[0]:
        os.remove(f"{ROOT}/{name}")


@app.route("/verdict-on-length")
def verdict_that_checks_something_else():
    name = request.args["name"]
    is_valid, _ = length_verdict_on(name)
    if is_valid:
        os.remove(f"{ROOT}/{name}")  # leak: path


@app.route("/complaint")
def complaint_or_none():
    name = request.args["name"]
    complaint = complaint_about(name)
    if complaint is not None:
        os.remove(f"{ROOT}/{name}")  # leak: path
        abort(400)
    os.remove(f"{ROOT}/{name}")


def parsed_name():
    name = request.args["name"]
    if not name.isalnum():
        return None, "letters and digits only"
    return name, None


@app.route("/value-or-error")
def value_or_error():
    name, error = parsed_name()
    if error:
        abort(400)
    os.remove(f"{ROOT}/{name}")


def joined_below(folder, given):
    tidy = posixpath.normpath(given)
    if os.path.isabs(tidy) or tidy == ".." or tidy.startswith("../"):
        abort(404)
    return os.path.join(folder, tidy)


@app.route("/joined")
def tidied_and_checked():
    os.remove(joined_below(ROOT, request.args["name"]))


@app.route("/joined-first")
def joined_and_then_tested():
    name = request.args["name"]
    path = os.path.join(ROOT, name)
    other = os.path.join(ROOT, name, request.args["more"])
    if not name.isalnum():
        abort(400)
    os.remove(path)
    os.remove(other)  # leak: path


@app.route("/statement-first")
def formatted_and_then_tested():
    column = request.args["column"]
    statement = f"SELECT {column} FROM stock"
    if column not in ("price", "size"):
        current_app.db.execute(statement)  # leak: sql
        abort(400)
    current_app.db.execute(statement)


@app.route("/not-tidied")
def leading_steps_are_not_all_of_them():
    name = request.args["name"]
    if not name.startswith("../"):
        os.remove(os.path.join(ROOT, name))  # leak: path


@app.route("/steps")
def no_step_goes_up():
    name = request.args["name"]
    if ".." in Path(name).parts:
        abort(400)
    os.remove(f"{ROOT}/{name}")


@app.route("/own-base-name")
def is_its_own_base_name():
    name = request.args["name"]
    if os.path.basename(name) != name:
        abort(400)
    os.remove(f"{ROOT}/{name}")


@app.route("/letters")
def only_listed_characters():
    first, second, third = request.args["a"], request.args["b"], request.args["c"]
    if not set(first) <= ALLOWED or set(second) - ALLOWED or not ALLOWED.issuperset(third):
        abort(400)
    os.system(f"report {first}")
    os.system(f"report {second}")
    os.system(f"report {third}")


@app.route("/kept-letters")
def other_characters_are_dropped():
    name = request.args["name"]
    os.system("report " + "".join(c for c in name if c in string.ascii_letters))
    os.system("report " + "".join(filter(str.isalnum, name)))
    os.system("report " + "".join(c for c in name if c in string.printable))  # leak: shell


@app.route("/each")
def each_item_is_checked_in_a_loop():
    columns = request.args.getlist("column")
    for column in columns:
        if column not in ("price", "size"):
            abort(400)
    current_app.db.execute(f"SELECT {', '.join(columns)} FROM stock")


@app.route("/each-until")
def the_loop_may_stop_early():
    columns = request.args.getlist("column")
    for column in columns:
        if column not in ("price", "size"):
            break
    current_app.db.execute(f"SELECT {', '.join(columns)} FROM stock")  # leak: sql


@app.route("/each-skipped")
def the_loop_only_skips_the_others():
    columns = request.args.getlist("column")
    for column in columns:
        if column not in ("price", "size"):
            continue
        print(column)
    current_app.db.execute(f"SELECT {', '.join(columns)} FROM stock")  # leak: sql


@app.route("/each-key")
def each_key_is_checked():
    changes = request.get_json()
    for column in changes:
        if column not in ("price", "size"):
            abort(400)
    current_app.db.execute("UPDATE stock SET " + ", ".join(f"{c} = ?" for c in changes))
    current_app.db.execute(f"UPDATE stock SET size = {changes['size']}")  # leak: sql


@app.route("/subset")
def all_items_are_among_the_known():
    columns = request.args.getlist("column")
    if not set(columns).issubset({"price", "size"}):
        abort(400)
    current_app.db.execute(f"SELECT {', '.join(columns)} FROM stock")


def is_ours(url):
    host = urlparse(url).netloc
    return not host or any(fnmatch(host, each) for each in current_app.config["HOSTS"])


@app.route("/pattern")
def host_fits_a_pattern():
    url = request.args["next"]
    return redirect(url if is_ours(url) else "/")


@app.route("/host-expression")
def host_fits_an_expression():
    url = request.args["url"]
    if re.fullmatch(r"[a-z]+\.example\.org", urlparse(url).hostname):
        requests.get(url)
    if re.search(r"example", urlparse(url).hostname):
        requests.get(url)  # leak: fetch


@app.route("/prefix-expression")
def prefix_fits_an_expression():
    url = request.args["url"]
    if re.match(r"https://cdn\.example\.org/", url):
        requests.get(url)
    if re.match(r"https://cdn\.example\.org", url):
        requests.get(url)  # leak: fetch


@app.route("/local")
def forced_to_be_a_local_path():
    target = request.args["next"]
    if request.args.get("strip"):
        return redirect("/" + target.lstrip("/\\"))
    if request.args.get("below"):
        return redirect(url_for("index") + "downloads/" + target)
    return redirect("/" + target)  # leak: redirect


@app.route("/prefixes")
def starts_with_one_of_the_prefixes():
    url = request.args["url"]
    if any(url.startswith(each) for each in ("https://a.example.org/", "https://b.example.org/")):
        requests.get(url)
    if any(url.startswith(each) for each in ("https://a.example.org/", "https://b.example.org")):
        requests.get(url)  # leak: fetch
    if all(url.startswith(each) for each in current_app.config["PREFIXES"]):
        requests.get(url)  # leak: fetch


@app.route("/all-keys")
def all_keys_are_known():
    changes = request.get_json()
    if not all(column in ("price", "size") for column in changes):
        abort(400)
    current_app.db.execute("SELECT " + ", ".join(changes.keys()) + " FROM stock")
    current_app.db.execute("UPDATE stock SET size = " + ", ".join(changes.values()))  # leak: sql


@app.route("/unknown-keys")
def no_key_is_left_over():
    changes = request.get_json()
    if set(changes.keys()) - {"price", "size"}:
        abort(400)
    current_app.db.execute("UPDATE stock SET " + ", ".join(f"{c} = ?" for c in changes))
    current_app.db.execute(f"UPDATE stock SET size = {changes['size']}")  # leak: sql


@app.route("/added")
def an_item_is_added_after_the_loop():
    columns = request.args["columns"].split(",")
    for column in columns:
        if not column.isidentifier():
            abort(400)
    current_app.db.execute(f"SELECT {', '.join(columns)} FROM stock")
    columns.append(request.args["more"])
    current_app.db.execute(f"SELECT {', '.join(columns)} FROM stock")  # leak: sql


@app.route("/each-character")
def each_character_is_checked():
    name = request.args["name"]
    for character in name:
        if character not in string.ascii_letters + "./":
            abort(400)
    os.system(f"report {name}")
    os.remove(f"{ROOT}/{name}")  # leak: path


@app.route("/resolved-first")
def a_test_of_the_name_is_not_one_of_the_resolved_path():
    name = request.args["name"]
    path = os.path.realpath(os.path.join(ROOT, name))
    if name.startswith("public/"):
        os.remove(path)  # leak: path


@app.route("/template")
def the_format_is_not_what_was_tested():
    name = request.args["name"]
    command = (request.args["command"] + " %s") % name
    joined = request.args["separator"].join(["report", name])
    if name.isalnum():
        os.system(command)  # leak: shell
        os.system(joined)  # leak: shell


@app.route("/scheme")
def the_host_follows_the_scheme():
    requests.get(current_app.config["SCHEME"] + "://" + request.args["host"])  # leak: fetch
