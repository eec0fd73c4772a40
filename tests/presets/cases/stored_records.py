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
from aiohttp import web
from django import forms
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


def prepare(name):
    (ROOT / name / "runs").mkdir(parents=True)


def discard(name):
    shutil.rmtree(ROOT / name)


@api.get("/notes/{name}")
def one_segment(name: str, other: str):
    load(name)
    describe(name)
    describe_by_joining(name)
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

    def named(self, name):
        return self.db.execute("SELECT * FROM jobs WHERE name = ?", (name,)).fetchone()


@api.delete("/jobs")
def found_by_its_id(job_id: str, name: str):
    discard(job_id)  # leak: path
    api.state.queue.get_job(job_id)
    discard(job_id)
    if Jobs().named(name):
        discard(name)  # leak: path


class Patch(BaseModel):
    title: str | None = None


class OpenPatch(BaseModel):
    model_config = ConfigDict(extra="allow")


@api.patch("/projects")
def columns_of_a_model(patch: Patch, more: OpenPatch):
    cursor = sqlite3.connect("db").cursor()
    fields = patch.model_dump(exclude_unset=True)
    cursor.execute("UPDATE p SET " + ", ".join(f"{key} = ?" for key in fields))
    cursor.execute(f"UPDATE p SET title = '{fields['title']}'")  # leak: sql
    columns = ", ".join(f"{key} = ?" for key in more.model_dump())
    cursor.execute("UPDATE p SET " + columns)  # leak: sql


class ReplayForm(forms.Form):
    number = forms.IntegerField()
    note = forms.CharField()

    def clean(self):
        cleaned = super().clean()
        cleaned["statement"] = Path("/srv/last.sql").read_text()
        cleaned["number"] = cleaned["note"]
        return cleaned


def replay(request):
    form = ReplayForm(request.POST)
    connection.cursor().execute(form.cleaned_data["statement"])
    connection.cursor().execute(form.cleaned_data["number"])  # leak: sql


@app.route("/<team>/search")
def with_an_injected_service(team: Searcher, searcher: Searcher, language: str):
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
