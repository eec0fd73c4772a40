"""Identifiers that name a record or a file in a store, and the keys that stay apart."""

import asyncio
import inspect
import logging
import os
import shutil
import sqlite3
from base64 import b64encode
from pathlib import Path

import flask
import pandas
from aiohttp import web
from django import forms
from django.core.validators import RegexValidator
from django.db import connection
from fastapi import FastAPI, HTTPException
from github import Github
from pydantic import BaseModel, ConfigDict
from services import Searcher

api = FastAPI()
app = flask.Flask(__name__)
routes = web.RouteTableDef()
ROOT = Path("/srv/store")


def load(name):
    return (ROOT / f"{name}.json").read_text()


def describe(name):
    return (ROOT / name / "meta.json").read_text()


def describe_by_joining(name):
    return open(os.path.join(ROOT, name, "meta.json")).read()


def serve(folder, name):
    return flask.send_file(os.path.join(ROOT, folder, os.path.basename(name)))


def configure(name):
    with (ROOT / name / "config.json").open("w") as file:
        file.write("{}")


def load_nested(name):
    return load(name.replace("__", "/"))


def prepare(name):
    (ROOT / name / "runs").mkdir(parents=True)


def discard(name):
    shutil.rmtree(ROOT / name)


@api.get("/notes/{name}")
def one_segment(name: str, other: str):
    load(name)
    describe(name)
    discard(f"user_{name}")
    describe_by_joining(name)
    serve(name, other)  # leak: path
    configure(name)  # leak: path
    load_nested(name)  # leak: path
    prepare(name)  # leak: path
    discard(name)  # leak: path
    load(other)  # leak: path
    (ROOT / f"{name}.json").read_text()  # leak: path


@app.get("/notes/<name>/<path:rest>")
def several_segments(name, rest):
    load(name)
    load(rest)  # leak: path
    return ""


@routes.get("/notes/{name}")
async def decoded_after_matching(request):
    load(request.match_info["name"])  # leak: path


class Jobs:
    def get_job(self, job_id):
        row = self.db.execute("SELECT * FROM jobs WHERE id = ?", (job_id,)).fetchone()
        if row is None:
            raise HTTPException(404)
        return row

    def counted(self, job_id):
        return self.db.execute("SELECT COUNT(*) FROM jobs WHERE id = ?", (job_id,)).fetchone()

    def owned(self, name, owner):
        query = "SELECT * FROM jobs WHERE name = ? AND owner_id = ?"
        return self.db.execute(query, (name, owner)).fetchone()

    def named(self, name):
        return self.db.execute("SELECT * FROM jobs WHERE name = ?", (name,)).fetchone()


@api.delete("/jobs")
def found_by_its_id(job_id: str, name: str):
    discard(job_id)  # leak: path
    api.state.queue.get_job(job_id)
    discard(job_id)
    if Jobs().named(name) and Jobs().owned(name, 1) and Jobs().counted(name):
        discard(name)  # leak: path


class Patch(BaseModel):
    title: str | None = None


class OpenPatch(BaseModel):
    model_config = ConfigDict(extra="allow")


class Extended(BaseModel, extra="allow"):
    title: str


@api.patch("/projects")
def columns_of_a_model(patch: Patch, more: OpenPatch, extended: Extended):
    os.system(extended.model_dump()["command"])  # leak: shell
    cursor = sqlite3.connect("db").cursor()
    fields = patch.model_dump(exclude_unset=True)
    cursor.execute("UPDATE p SET " + ", ".join(f"{key} = ?" for key in fields))
    cursor.execute(f"UPDATE p SET title = '{fields['title']}'")  # leak: sql
    columns = ", ".join(f"{key} = ?" for key in more.model_dump())
    cursor.execute("UPDATE p SET " + columns)  # leak: sql


class ReplayForm(forms.Form):
    number = forms.IntegerField()
    note = forms.CharField()

    def clean_note(self):
        self.cleaned_data["order"] = self.cleaned_data["note"]
        return self.cleaned_data["note"]

    def clean(self):
        cleaned = super().clean()
        cleaned["statement"] = Path("/srv/last.sql").read_text()
        cleaned["number"] = cleaned["note"]
        if not cleaned.get("order"):
            cleaned["order"] = "id"
        return cleaned


def replay(request):
    form = ReplayForm(request.POST)
    connection.cursor().execute(form.cleaned_data["statement"])
    connection.cursor().execute(form.cleaned_data["number"])  # leak: sql
    connection.cursor().execute(form.cleaned_data["order"])  # leak: sql


class BuildForm(forms.Form):
    standard = forms.RegexField(regex=r"\Ac[0-9]{2}\Z")
    loose = forms.RegexField(regex=r"c[0-9]{2}")
    target = forms.CharField(validators=[RegexValidator(r"^\w+\Z")])
    other = forms.CharField(validators=[RegexValidator(r"^\w+\Z", inverse_match=True)])


def build(request):
    fields = BuildForm(request.POST).cleaned_data
    os.system("cc -std=" + fields["standard"])
    os.system("cc -std=" + fields["loose"])  # leak: shell
    os.system("make " + fields["target"])
    os.system("make " + fields["other"])  # leak: shell
    compile_for(**fields)


def compile_for(standard, **_):
    os.system("cc -std=" + standard)


@app.route("/<team>/search")
def with_an_injected_service(team: Searcher, searcher: Searcher, language: str, body: Patch):
    os.remove(body.title)  # leak: path
    os.remove(searcher.index_path)
    os.remove(team.name)  # leak: path
    os.remove(language)  # leak: path


@app.post("/messages")
def message_in_the_session():
    waiting = flask.session.get("_flashes", [])
    waiting.append(flask.request.form["text"])
    flask.session["_flashes"] = waiting
    flask.session["role"] = flask.request.form["role"]  # leak: session
    script = f"export const name = {flask.request.form['name']!r};"
    return flask.make_response((script, 200, {"Content-Type": "text/javascript"}))


@api.get("/proxy")
async def after_a_fixed_host(rest: str):
    path = "/files/" + rest
    flask.redirect(api.state.base + path)
    process = await asyncio.create_subprocess_exec("fetch", "--", rest)
    os.remove(await process.stdout.readline())


class Cleaner:
    def __init__(self, name):
        self.name = name

    def sweep(self):
        os.remove(self.name)


@api.get("/inspect")
def looked_at_but_not_called(name: str):
    inspect.getsource(Cleaner(name).sweep)
    api.state.schedule(Cleaner(name).sweep)  # leak: path


def client_and_encoding():
    token = os.environ["GITHUB_TOKEN"]
    logging.info(Github(token).get_repo("a/b").full_name)
    try:
        b64encode(token)
    except TypeError as error:
        logging.error(error)
    logging.info(b64encode(token))  # leak: log
    logging.info(flask.jsonify(shown=token).get_data())  # leak: log


class Config:
    ENV_TOKEN = "SHOP_TOKEN"
    API_TOKEN = "a8f3"


def name_of_a_variable():
    logging.info(Config.ENV_TOKEN)
    logging.info(Config.API_TOKEN)  # leak: log


@app.post("/ratios")
def columns_that_are_divided():
    table = pandas.read_csv(flask.request.files["table"])
    (table["sold"] / table["made"]).rename("ratio")


PROFILES = {}


@app.post("/profiles/<name>")
def under_a_key_of_the_request(name):
    PROFILES[name] = {"command": flask.request.form["command"]}


def under_a_constant_key():
    os.system(PROFILES["default"]["command"])  # leak: shell


def credential_among_keywords(**options):
    options["api_key"] = os.environ["SHOP_API_KEY"]
    logging.info(Searcher.retrieve(**options))
    options["title"] = os.environ["SHOP_API_KEY"]
    logging.info(Searcher.retrieve(**options))  # leak: log


def retrieved(**options):
    options.setdefault("expand", [])
    return Searcher.retrieve(id=1, **options)


def credential_among_a_callers_keywords():
    logging.info(retrieved(api_key=os.environ["SHOP_API_KEY"]))


def message_under_the_name_of_a_field(is_missing):
    errors = {}
    errors.update({"password": "is required"} if is_missing else {})
    logging.info(errors)
