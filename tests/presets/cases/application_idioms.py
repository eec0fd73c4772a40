# ruff: noqa: B008, UP031
import argparse
import logging
import os
import re
import subprocess
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import click
import tornado.escape
import tornado.web
from django import forms
from django.conf import settings
from django.shortcuts import redirect
from django.urls import path
from fastapi import BackgroundTasks, Depends, FastAPI
from flask import Flask, make_response, request
from markupsafe import Markup
from rest_framework.decorators import action
from starlette.concurrency import run_in_threadpool

app = Flask(__name__)
api = FastAPI()
ROOT = Path("/srv/files")
TICKET = re.compile(r"(?P<queue>[a-z]+)-(\d+) (?P<note>.*)")


@app.route("/either")
def typed_on_each_path():
    if request.args.get("short"):
        response = make_response(request.args["a"])
        response.mimetype = "text/plain"
    else:
        response = make_response(request.args["b"])
        response.mimetype = "text/plain"
    return response


@app.route("/one")
def typed_on_one_path():
    response = make_response(request.args["a"])  # leak: html
    if request.args.get("short"):
        response.mimetype = "text/plain"
    return response


@app.route("/plain")
def made_plain_in_a_loop():
    for title in request.args.getlist("title"):
        logging.info(Markup(title).unescape())
    return "ok"


@app.route("/status")
def keys_of_json():
    return dict.fromkeys(request.args, "running") | {request.args["a"]: request.args["b"]}


@app.route("/ticket")
def groups_of_a_match():
    found = TICKET.match(request.args["line"])
    os.remove(ROOT / found.group("queue"))
    os.remove(ROOT / found[2])
    os.remove(ROOT / found.group("note"))  # leak: path
    queue, number, note = found.groups()
    os.remove(ROOT / queue / number)
    os.remove(ROOT / note)  # leak: path
    os.remove(ROOT / found.groupdict()["queue"])
    os.remove(ROOT / found.group())  # leak: path
    os.remove(ROOT / found.string)  # leak: path
    os.remove(ROOT / re.search(r"\w+", request.args["line"]).group(0))
    os.remove(ROOT / re.search(r"\w+", request.args["line"]).string)  # leak: path
    for word in re.findall(r"\w+", request.args["line"]):
        os.remove(ROOT / word)
    for word in re.findall(r"\S+", request.args["line"]):
        os.remove(ROOT / word)  # leak: path
    return "ok"


def is_inside(child, parent):
    return parent.resolve() in child.resolve().parents


@app.route("/inside")
def checked_by_a_helper():
    wanted = ROOT / request.args["name"]
    if is_inside(wanted, ROOT) and wanted.is_file():
        wanted.read_text()
    wanted.unlink()  # leak: path
    return "ok"


@app.route("/upload")
def name_of_a_temporary_file():
    with tempfile.NamedTemporaryFile(delete=False) as copy:
        copy.write(request.data)
        os.remove(copy.name)
        copy.seek(0)
        os.system(copy.read())  # leak: shell
    return "ok"


class Escaping(tornado.web.RequestHandler):
    def get_argument(self, name, default=None):
        return tornado.escape.xhtml_escape(super().get_argument(name, default))

    def get(self):
        self.write("no queue " + self.get_argument("queue"))
        os.system(self.get_argument("queue"))  # leak: shell


def without_a_capture(request, *args, **kwargs):
    return redirect(kwargs.get("target", "/"))


def with_a_capture(request, **kwargs):
    return redirect(kwargs["target"])  # leak: redirect


urlpatterns = [path("home/", without_a_capture), path("go/<path:target>", with_a_capture)]


class Listing:
    def __init__(self, order: str = "name", limit: int = 50):
        self.order = order
        self.limit = limit


@api.get("/rows")
def class_as_a_dependency(listing: Listing = Depends()):
    os.system(f"head -{listing.limit}")
    os.system(f"sort -k {listing.order}")  # leak: shell


class Paging:
    def __init__(self, after: str = ""):
        self.after = after


@api.get("/pages")
def class_named_as_a_dependency(paging=Depends(Paging)):
    os.system(f"grep -A9 {paging.after}")  # leak: shell


def encode(track, codec):
    os.system(f"flac {track}")
    os.system(f"lame {codec}")


@api.post("/encode")
async def in_a_worker_thread(codec: str):
    await run_in_threadpool(encode, "intro", codec)  # leak: shell


def fields_of_a_format():
    database = settings.DATABASES["default"]
    print("{NAME} on {HOST}".format(**database))
    print("{USER}:{PASSWORD}".format(**database))  # leak: console
    print("{PASSWORD}".format_map(database))  # leak: console
    print("%(PASSWORD)s" % database)  # leak: console


def default_of_an_option():
    parser = argparse.ArgumentParser()
    parser.add_argument("--target", default="staging")
    parser.add_argument("-t", "--deploy-token", default=os.environ.get("DEPLOY_TOKEN"))
    parser.add_argument("--key", dest="signing", default=os.environ.get("SIGNING_KEY"))
    options = parser.parse_args()
    print(options.target)
    print(options.deploy_token)  # leak: console
    print(options.signing)  # leak: console
    print(vars(options))  # leak: console
    print(parser.parse_known_args()[0].deploy_token)  # leak: console


@click.group()
@click.pass_context
def tool(context):
    context.obj = {"phrase": os.environ["GPG_PASSPHRASE"], "user": "me"}


@tool.command()
@click.pass_context
def show(context):
    print(context.obj["user"])
    print(context.obj["phrase"])  # leak: console


class Mailer:
    def __init__(self):
        self.login = os.environ["MAIL_PASSWORD"]


def default_repr():
    print(repr(Mailer()), f"{Mailer()}")
    print(repr(vars(Mailer())))  # leak: console


def portal(portals):
    subprocess.run(portals.get(request.args["name"], "home"), shell=True)
    name = request.args["name"]
    subprocess.run(portals.get(name, name), shell=True)  # leak: shell


class ReportForm(forms.Form):
    rows = forms.IntegerField()
    style = forms.ChoiceField(choices=[("pdf", "PDF")])
    title = forms.CharField()

    def preview(self):
        os.system(f"head -{self.cleaned_data['rows']}")
        os.system(f"figlet {self.cleaned_data['title']}")  # leak: shell


def fields_of_a_form(request):
    form = ReportForm(request.POST)
    data = form.cleaned_data
    os.system(f"report -n {data['rows']} -f {data.get('style')}")
    os.system(f"report {data['title']}")  # leak: shell
    os.system(f"report {data['undeclared']}")  # leak: shell
    os.system(f"report {form.data['rows']}")  # leak: shell


class PageForm(forms.Form):
    page = forms.IntegerField()


def field_that_is_replaced(request):
    form = PageForm(request.POST)
    form.cleaned_data["page"] = request.GET["page"]
    os.system(f"report {form.cleaned_data['page']}")  # leak: shell


@api.post("/search")
def fields_named_like_a_query_builders_methods(body, cursor=Depends(open)):
    cursor.execute(f"SELECT * FROM t ORDER BY {body.order_by}")  # leak: sql
    cursor.execute(f"SELECT * FROM t LIMIT {body.limit}")  # leak: sql
    os.system(f"greet {body.first}")  # leak: shell


def dump(table, folder):
    os.system(f"ls {folder}")
    os.system(f"pg_dump -t {table}")


@api.post("/dump")
def in_the_background(table: str, tasks: BackgroundTasks):
    tasks.add_task(dump, folder="/srv", table=table)  # leak: shell


@action(detail=True)
def key_of_an_action(self, request, pk=None):
    os.system(f"flash {pk}")  # leak: shell


class BookCatalogue:
    def search(self, words):
        os.system(f"grep {words} books")


class Searching(tornado.web.RequestHandler):
    def initialize(self, catalogue, pattern):
        self.catalogue, self.pattern = catalogue, pattern

    def get(self):
        self.catalogue.search(self.get_argument("q"))  # leak: shell
        self.pattern.search(self.get_argument("q"))


@dataclass
class Endpoint:
    host: str
    key: str = field(repr=False)


def field_left_out_of_a_repr():
    endpoint = Endpoint("maps", os.environ["MAPS_API_KEY"])
    print(endpoint, f"{endpoint!r}")
    print(endpoint.key)  # leak: console
    print(Endpoint(os.environ["MAPS_API_KEY"], ""))  # leak: console


def export():
    os.environ["SIGNING"] = os.environ["GPG_PASSPHRASE"]


def exported():
    print(os.getenv("SIGNING"))  # leak: console
    print(os.getenv("HOME", "/"))
