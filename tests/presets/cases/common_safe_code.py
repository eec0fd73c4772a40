"""Everyday code that is safe, each beside a variant that is not."""

import base64
import os
import secrets
import uuid
from dataclasses import dataclass, field

import flask
import stripe
from markupsafe import Markup


def is_allowed(name):
    return "." in name and name.rsplit(".", 1)[1].lower() in {"png", "jpg"}


def same_expression_again():
    name, sort = flask.request.files["f"].filename, flask.request.args["sort"]
    if is_allowed(name):
        os.remove(f"/up/{uuid.uuid4()}.{name.rsplit('.', 1)[1].lower()}")
        os.remove(f"/up/{name.rsplit('.', 1)[0]}")  # leak: path
    if sort.lstrip("-") in ("name", "date"):
        os.system(sort.lstrip("-"))
        os.system(sort.lstrip("+"))  # leak: shell


def same_item_again():
    given = flask.request.get_json()
    if given.get("format") in ("csv", "json"):
        os.system(given.get("format"))
        os.system(given.get("name"))  # leak: shell
        given["format"] = given["name"]
        os.system(given.get("format"))  # leak: shell


def slice_that_is_listed():
    column = flask.request.args["sort"][1:]
    if column in ("name", "date"):
        os.system(column)
    os.system(column)  # leak: shell


def item_that_is_replaced(is_new):
    given = flask.request.get_json()
    given["limit"] = int(given["limit"])
    os.system(f"head -{given['limit']}")
    if is_new:
        given["id"] = str(uuid.uuid4())
    os.system(f"show {given['id']}")  # leak: shell
    given.update(flask.request.args)
    os.system(f"head -{given['limit']}")  # leak: shell


def only_numbers_get_through():
    given = flask.request.get_json()
    os.system(f"page {min(given['size'], 100)} {(given['page'] - 1) * 20} {given['price']:.2f}")
    os.system(f"page {given['size'] * 2}")  # leak: shell
    os.system(f"page {given['size']:>9}")  # leak: shell


def compared_in_constant_time():
    name = flask.request.form["name"]
    if secrets.compare_digest(name, os.environ["ADMIN"]):
        os.system(name)
    if secrets.compare_digest(name, flask.request.form["again"]):
        os.system(name)  # leak: shell


def encoded():
    data = base64.b64encode(flask.request.data).decode()
    Markup(f'<img src="data:image/png;base64,{data}">')
    Markup(base64.b64decode(data))  # leak: html


def answers_of_a_service():
    flask.session["customer"] = stripe.Customer.create(email=flask.request.form["email"]).id
    event = stripe.Webhook.construct_event(flask.request.data, "", os.environ["HOOK_SECRET"])
    print(event["type"])


def mask(value):
    if not value:
        return value
    return value[:4] + "****"


def masked_unless_empty():
    print(mask(os.getenv("API_KEY")))


def changed_since(library):
    given = flask.request.get_json()
    given["options"] = {}
    library.merge(given, flask.request.args)
    os.system(given["options"]["tool"])  # leak: shell
    waiting = library.Queue(given)
    if waiting.get() == "run":
        os.system(waiting.get())  # leak: shell
    rows = library.rows()
    for row in rows[:10]:
        row["tool"] = given["tool"]
    for row in rows:
        os.system(row["tool"])  # leak: shell


class Runs:
    def folder(self, name):
        if "/" in name:
            raise ValueError(name)
        return f"/srv/runs/{name}"


@dataclass
class Context:
    runs: Runs = field(default=None)


def method_of_a_described_field(context: Context):
    os.mkdir(context.runs.folder(flask.request.args["name"]))
