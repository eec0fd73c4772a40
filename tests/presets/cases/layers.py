"""Layers that reach one another through objects whose class no caller shows."""

import asyncio
import os
from contextvars import ContextVar
from typing import Annotated, Protocol

import aiohttp
import fastapi
import flask
import tornado.web
import yaml
from aiohttp import web
from django import shortcuts, urls
from django.db import models
from rest_framework import parsers
from starlette.datastructures import Headers


class Vault(Protocol):
    def load(self, key): ...

    def size(self, key): ...


class DiskVault:
    def load(self, key):
        os.remove(key)

    def size(self, key):
        return len(key)


class Unrelated:
    def size(self, key):
        os.rmdir(key)


class Speller(Protocol):
    def spell(self, word): ...


api = fastapi.FastAPI()


@api.get("/document")
def document(key: str, vault: Annotated[Vault, fastapi.Depends()]):
    vault.load(key)  # leak: path
    os.system(f"sleep {vault.size(key)}")


def with_no_implementer(speller: Speller):
    os.system(speller.spell(flask.request.args["word"]))  # leak: shell


class LoanStore:
    def extend_loan(self, barcode):
        os.system("extend " + barcode)


class LoanDesk:
    def extend_loan(self):
        self.store.extend_loan(flask.request.form["barcode"])  # leak: shell


class Finder:
    def find(self, name):
        os.system("locate " + name)


class SearchDesk:
    def __init__(self, finder):
        self.finder = finder

    def search(self):
        self.finder.find(flask.request.args["name"])  # leak: shell


flask.Flask(__name__).add_url_rule("/search", view_func=SearchDesk(Finder()).search)


class Returning:
    def go_back(self):
        self.redirect(self.get_argument("next"))  # leak: redirect


class Page(Returning, tornado.web.RequestHandler):
    pass


class Crumb(tornado.web.UIModule):
    def render(self):
        return "<nav>" + self.handler.get_argument("folder")  # leak: html


class PatientSet(models.QuerySet):
    def in_district(self, district):
        return self.extra(where=[f"district = '{district}'"])


class Patient(models.Model):
    objects = PatientSet.as_manager()


def patients(request):
    return Patient.objects.all().in_district(request.GET["district"])  # leak: sql


class YamlParser(parsers.BaseParser):
    def parse(self, stream, media_type=None, parser_context=None):
        return yaml.unsafe_load(stream.read())  # leak: deserializer


def partner_view(campaign):
    def view(request, host):
        return shortcuts.redirect(f"https://{host}")  # leak: redirect

    return view


urlpatterns = [urls.path("partner/<host>", partner_view("spring"))]

CLIENT = web.AppKey("client", aiohttp.ClientSession)


async def open_client(app: web.Application):
    app[CLIENT] = aiohttp.ClientSession()


async def relay(request: web.Request):
    await request.config_dict[CLIENT].post(request.query["url"])  # leak: fetch


async def checked_before_a_thread(request: web.Request):
    user = request.query["user"]
    if user.isalnum():
        await asyncio.to_thread(lambda: os.system("id " + user))


show = ContextVar("show")


async def asgi_middleware(scope):
    show.set(Headers(scope=scope)["x-show"])


def artwork():
    os.remove(show.get())  # leak: path


teams = flask.Blueprint("teams", __name__)


@teams.url_value_preprocessor
def pull_team(endpoint, values):
    os.system("groups " + values["team"])  # leak: shell
