"""One function leaves a value or an object where another finds it."""

import logging
import os
from contextlib import asynccontextmanager

import flask
from django.db import models
from fastapi import FastAPI, Request

site = flask.Flask(__name__)
site.config["DSN"] = f"postgres://me:{os.environ['DB_PASSWORD']}@db"
site.config["TITLE"] = "Shop"


@site.before_request
def remember():
    flask.g.tenant = flask.request.headers["Tenant"]
    flask.g.region = "north"


@site.get("/")
def home():
    os.system(flask.g.get("tenant"))  # leak: shell
    os.system(flask.g.get("region", ""))
    logging.info(flask.current_app.config["DSN"])  # leak: log
    logging.info(flask.current_app.config["TITLE"])


class Converter:
    def get(self, source):
        os.system(source)


@asynccontextmanager
async def lifespan(app):
    app.state.converter = Converter()
    yield


api = FastAPI(lifespan=lifespan)


@api.post("/convert")
def convert(source: str, request: Request):
    request.app.state.converter.get(source)  # leak: shell


class Job(models.Model):
    def run(self, argument):
        os.system(argument)


def method_of_a_row(request, agent):
    Job.objects.get(pk=1).run(request.GET["argument"])  # leak: shell


def method_of_something_else(request, agent):
    agent.run(request.GET["question"])


def setting(name):
    return os.environ.get(f"SHOP_{name}")


def key_that_a_helper_completes():
    logging.info(setting("DB_PASSWORD"))  # leak: log
    logging.info(setting("DB_HOST"))
