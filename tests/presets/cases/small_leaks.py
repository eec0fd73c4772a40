"""Leaks that come close to what the presets take for safe."""

# ruff: noqa: RET503, UP031

import gzip
import json
import logging
import os
import pickle
import subprocess
from pathlib import Path
from string import Template

import flask
import jinja2
import markupsafe
import pandas as pd
import requests
import tornado.web
import vendor
from aiohttp import web
from django import forms
from django.conf import settings
from django.db import connection
from django.http import FileResponse, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect
from django.views import View
from fastapi import FastAPI, UploadFile
from fastapi.responses import Response
from flask import request, session
from sqlalchemy import text

app = flask.Flask(__name__)
api = FastAPI()
log = logging.getLogger()
ROOT = os.environ.get("ROOT", "/srv")
MEDIA = Path(settings.MEDIA_ROOT)
HTML = "text/html; charset=utf-8"
BLOCKED = vendor.load_blocklist()
ENV = jinja2.Environment(loader=jinja2.FileSystemLoader("t"))


@app.route("/joined_download")
def joined_download():
    return flask.send_file(ROOT + "/" + request.args["f"], download_name="a.pdf")  # leak: path


@app.route("/named_download/<path:name>")
def named_download(name):
    return flask.send_file(MEDIA / name, as_attachment=True, download_name=name)  # leak: path


@app.route("/chosen_download")
def chosen_download():
    p = request.args.get("p")
    return flask.send_file(p, as_attachment=True, download_name=os.path.basename(p))  # leak: path


@app.post("/table_from_body")
def table_from_body():
    body = request.get_json()
    rows = pd.read_csv(os.path.join(ROOT, body.get("table", "a.csv")))  # leak: path
    return rows.to_json()  # false alarm: html


@app.route("/blocked_hosts")
def blocked_hosts():
    host = request.args["host"]
    if host in BLOCKED:
        flask.abort(403)
    return requests.get(f"http://{host}/status").json()  # leak: fetch


@app.route("/typed_by_constant")
def typed_by_constant():
    return flask.Response("<h1>%s</h1>" % request.args["t"], content_type=HTML)  # leak: html


@app.route("/typed_by_choice")
def typed_by_choice():
    kind = "text/html" if request.args.get("html") else "text/plain"
    return flask.Response(request.args["t"], mimetype=kind)  # leak: html


@app.route("/shared_environment")
def shared_environment():
    return ENV.get_template("a.html").render(q=request.args["q"])  # leak: html


def make_env():
    return jinja2.Environment(loader=jinja2.PackageLoader("x"), autoescape=False)


@app.route("/made_environment")
def made_environment():
    return make_env().get_template("a.html").render({"q": request.args["q"]})  # leak: html


class Pages:
    def __init__(self):
        self.env = jinja2.Environment(loader=jinja2.PackageLoader("x"))

    def show(self, **values):
        return self.env.get_template("a.html").render(**values)


pages = Pages()


@app.route("/held_environment")
def held_environment():
    return pages.show(q=request.args["q"])  # leak: html


@app.route("/changed_role")
def changed_role():
    role = request.form["role"]
    if role != session.get("role"):
        session["role"] = role  # leak: session
    return "ok"


@app.route("/limited_query")
def limited_query():
    q = vendor.users.filter(text("name = '%s'" % request.args["n"])).limit(5)  # leak: sql
    return {"n": q.count()}


@app.route("/after_a_token")
def after_a_token():
    cmd = request.get_json().get("cmd", "ls")
    if request.headers.get("X-Token") == os.environ.get("ADMIN"):
        subprocess.run(cmd, shell=True)  # leak: shell
    return "ok"


class Reports:
    def get_file(self, name):
        return os.path.join(ROOT, name)

    def find_rows(self, where):
        return "SELECT * FROM r WHERE " + where


def own_getter(request):
    return FileResponse(open(Reports().get_file(request.GET["n"]), "rb"))  # leak: path


def own_finder(request, repo):
    connection.cursor().execute(repo.find_rows(request.GET["w"]))  # leak: sql


class Jump(forms.Form):
    to = forms.CharField()


def from_a_form(request):
    form = Jump(request.POST)
    if form.is_valid():
        return redirect(form.cleaned_data["to"])  # leak: redirect


def is_safe_url(url):
    return not url.startswith("javascript:")


def weak_check(request):
    to = request.GET["next"]
    if is_safe_url(to):
        return HttpResponseRedirect(to)  # leak: redirect


class Message(View):
    def get(self, request):
        page = f"<p>{request.GET.get('m')}</p>"
        return HttpResponse(page, content_type="text/html", status=400)  # leak: html


def last_part(request):
    name = request.GET["n"]
    if name.split(".")[-1] in settings.EXTENSIONS:
        os.remove(os.path.join(ROOT, name))  # leak: path


def extension(request):
    name = request.GET["n"]
    if os.path.splitext(name)[1].lower() in settings.EXTENSIONS:
        return HttpResponse((MEDIA / name).read_bytes(), content_type="image/png")  # leak: path


@api.get("/typed_response")
def typed_response(name: str):
    return Response(content=f"<b>{name}</b>", media_type="text/html")  # leak: html


@api.post("/packed_upload")
async def packed_upload(file: UploadFile):
    return pickle.load(gzip.open(file.file))  # leak: deserializer


@api.get("/lower_case_query")
async def lower_case_query(table: str):
    return await vendor.pool.fetch(f"select id from {table}")  # leak: sql


@api.get("/location_header")
async def location_header(to: str):
    return Response(status_code=302, headers={"Location": to, "Vary": "*"})  # leak: redirect


@api.get("/table_as_it_is")
def table_as_it_is(path: str):
    return pd.read_parquet(path).to_dict()  # leak: path


async def comment(request):
    data = await request.post()
    return web.Response(text="<i>" + data["c"] + "</i>", content_type="text/html")  # leak: html


async def grown_query(request):
    where = request.query["w"]
    query = "SELECT * FROM t"
    query += " WHERE " + where
    return await request.app["pool"].fetch(query)  # leak: sql


class Base(tornado.web.RequestHandler):
    def page(self, body):
        self.finish("<html>" + body + "</html>")

    def fail(self, message):
        self.set_status(400)
        self.finish(message)


class Wrapped(Base):
    def get(self):
        self.page(self.get_argument("b"))  # leak: html


class Failed(Base):
    def post(self):
        data = json.loads(self.request.body)
        self.fail("Unknown item {}".format(data["item"]))  # leak: html


class Listed(Base):
    def get(self):
        rows = ["<ul>"]
        for tag in self.get_arguments("tag"):
            rows.append(f"<li>{tag}</li>")
        self.write("".join(rows))  # leak: html


class Substituted(Base):
    def get(self):
        self.set_header("X-Frame-Options", "DENY")
        self.write(Template("<p>$n</p>").substitute(n=self.get_argument("n")))  # missed: html


class Formatted(Base):
    PAGE = "<p>{}</p>"

    def get(self):
        self.write(self.PAGE.format(self.get_argument("n")))  # leak: html


class Encoded(Base):
    def get(self):
        self.write(("<p>%s</p>" % self.get_argument("n")).encode("utf-8"))  # leak: html


def bearer():
    key = os.environ["SENDGRID_API_KEY"]
    log.debug("sending with %s", {"Authorization": "Bearer " + key})  # leak: log


def connection_string():
    address = vendor.get_connection_string("db", settings.DB_PASSWORD)
    raise RuntimeError("cannot connect to " + address)  # leak: exception


def cart(request):
    request.session["cart"] = json.loads(request.body)  # leak: session


def note(request):
    note = markupsafe.Markup("<em>" + request.GET["n"] + "</em>")  # leak: html
    return flask.render_template("a.html", note=note)


def other_value(request):
    kind, name = request.GET["kind"], request.GET["name"]
    if kind in vendor.kinds():
        os.system(f"convert {kind} {name}")  # leak: shell


def other_item(request):
    data = json.loads(request.body)
    if data["kind"] == settings.KIND:
        os.system(data["cmd"])  # leak: shell


def prefix(request):
    url = request.GET["u"]
    if url[:4] == settings.SCHEME:
        requests.get(url)  # leak: fetch
