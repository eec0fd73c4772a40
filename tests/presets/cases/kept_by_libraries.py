"""A library keeps the value, although its name or its method's suggests that it would not."""

import logging
import os
import subprocess

import flask
import pandas as pd
import requests
from django.core.files.storage import default_storage
from django.db import models
from django.template.defaultfilters import force_escape, truncatechars
from django.utils.safestring import mark_safe
from fastapi import Depends, FastAPI
from pydantic import BaseModel
from rest_framework.parsers import JSONParser
from sdk import InvalidCredentials
from sqlalchemy.orm import DeclarativeBase, Mapped
from sqlmodel import SQLModel

api = FastAPI()


class Probe(models.Model):
    host = models.TextField()


class Row(DeclarativeBase):
    command: Mapped[str]


class Job(SQLModel):
    command: str


def new_records(request):
    probe = Probe.objects.create(host=request.POST["host"])
    os.system(f"ping {probe.host}")  # leak: shell
    os.system(f"watch {probe.id} {probe.created}")
    os.system(Row(command=request.POST["command"]).command)  # leak: shell


@api.post("/jobs")
def dumped(job: Job):
    os.system(job.model_dump()["command"])  # leak: shell


def parsed_and_stored(request):
    os.system(JSONParser().parse(request)["command"])  # leak: shell
    name = default_storage.save(request.POST["name"], request.FILES["file"])
    os.system(f"convert {name}")  # leak: shell
    os.remove(name)


def filters(request):
    mark_safe(truncatechars(request.GET["text"], 90))  # leak: html
    mark_safe(force_escape(request.GET["text"]))


def frames():
    frame = pd.read_csv(flask.request.files["file"])
    os.system(frame.where(pd.notnull(frame), None).to_string())  # leak: shell
    pd.read_csv("stock.csv").dropna().query(flask.request.args["where"])  # leak: code


class Tools:
    def get(self, name):
        os.system(name)


def open_tools():
    return Tools()


@api.get("/tools")
def untyped_dependency(name: str, tools=Depends(open_tools)):  # noqa: B008
    tools.get(name)  # leak: shell


class Login(BaseModel):
    user: str
    password: str


@api.post("/login")
def log_in(body: Login):
    logging.info("%s", body.password)  # leak: log
    logging.info("%s", body.user)


def credentials_of_a_request(accounts):
    logging.info("%s", flask.request.headers)  # leak: log
    token = flask.request.headers["Authorization"].removeprefix("Bearer ")
    logging.info("%s", token)  # leak: log
    logging.info("%s", accounts.owner_of(token).nickname)


def secrets_in_texts(kind):
    token = os.environ["API_TOKEN"]
    logging.info(flask.url_for("reset", token=token))  # leak: log
    try:
        subprocess.run(["tool", token], timeout=3)
    except subprocess.TimeoutExpired as error:
        logging.error("%s", error)  # leak: log
    if kind:
        raise InvalidCredentials(f"bad {token}")  # leak: exception
    raise requests.Timeout(f"no answer for {token}")  # leak: exception


def stored_upload(request):
    probe = Probe.objects.create(report=request.FILES["file"])
    os.remove(probe.report.path)
    os.system(default_storage.save("report.csv", request.FILES["file"]))
    for row in pd.read_csv(request.FILES["file"]).itertuples():
        os.remove(row.name)  # leak: path


def messages_about_secrets(messages):
    logging.info("%s %s", messages["invalid_password"], messages["missing_api_key"])
    logging.info("%s", flask.request.headers["Authorization"].partition(" ")[0])
