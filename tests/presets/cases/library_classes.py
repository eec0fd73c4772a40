"""The project's subclasses of a library's classes, and objects that a library hands back."""

import enum
import io
import json
import logging
import os
import pathlib
import subprocess
from dataclasses import dataclass
from typing import Annotated

import fastapi
import flask
import httpx
import requests
import tornado.web
from django import forms
from django.contrib import admin
from django.contrib.auth.models import AbstractUser
from django.db import connection, models
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.views.generic import DetailView
from pydantic import BaseModel
from rest_framework import serializers
from sqlalchemy.orm import DeclarativeBase, Session
from sqlmodel import SQLModel

api = fastapi.FastAPI()
log = logging.getLogger(__name__)


class Page(HttpResponse):
    def __init__(self, title, body):
        super().__init__(body)


class Document(HttpResponse):
    def __init__(self, data, **options):
        options.setdefault("content_type", "application/json")
        super().__init__(content=json.dumps(data), **options)


class Table(HttpResponse):
    def __init__(self, rows):
        super().__init__(rows)
        self["Content-Type"] = "text/csv"


def responses(request):
    Page("title", request.GET["body"])  # leak: html
    Page(request.GET["title"], "body")
    Document(request.GET["data"])
    Table(request.GET["rows"])


class Shell(subprocess.Popen):
    def __init__(self, note, command):
        subprocess.Popen.__init__(self, command, shell=True)


class Handler(tornado.web.RequestHandler):
    def get(self):
        tornado.web.RequestHandler.redirect(self, self.get_argument("next"))  # leak: redirect


def methods_called_on_the_class(request):
    Shell("note", request.GET["command"])  # leak: shell
    Shell(request.GET["note"], "ls")
    pathlib.Path.read_text(pathlib.Path(request.GET["name"]))  # leak: path
    requests.Session.get(requests.Session(), request.GET["url"])  # leak: fetch
    requests.Session.post(requests.Session(), "https://example.org/", request.GET["body"])


def computed_methods(request, verb, level):
    getattr(requests, verb)(request.GET["url"])  # leak: fetch
    getattr(requests, verb)("https://example.org/", data=request.GET["body"])
    getattr(log, level)(os.environ["API_KEY"])  # leak: log
    getattr(json, verb)(os.environ["API_KEY"])


class Api(requests.Session):
    def download(self, url):
        return self.get(url)


class Client(httpx.Client):
    def __init__(self):
        super().__init__()
        self.credential = os.environ["API_TOKEN"]

    def describe(self):
        log.info(self.credential)  # leak: log
        log.info(self.get("/status").text)


class Tool(enum.Enum):
    LIST = "ls"

    def command(self, argument):
        return f"{self.value} {argument}"


class ReportManager(models.Manager):
    def titled(self, title):
        connection.cursor().execute(f"select * from report where title = '{title}'")


class Report(models.Model):
    objects = ReportManager()

    def export(self, name, note=""):
        os.remove("/reports/" + name)

    def location(self, name):
        return "/reports/" + name


class Member(AbstractUser):
    def notify(self, text):
        os.system(f"wall {text}")


def what_a_subclass_adds(request):
    Api().download(request.GET["url"])  # leak: fetch
    os.system(Api().get("https://example.org/", params=request.GET).text)
    os.system(Tool.LIST.command(request.GET["folder"]))  # leak: shell
    Report.objects.titled(request.GET["title"])  # leak: sql
    os.system(Report.objects.get(title=request.GET["title"]).body)


def rows(request):
    name = request.GET["name"]
    Report.objects.get(pk=1).export(name)  # leak: path
    Report.objects.get(pk=1).export("latest", name)
    get_object_or_404(Report, pk=1).export(name)  # leak: path
    os.remove(Report.objects.first().location(name))  # leak: path
    request.user.notify(name)  # leak: shell
    httpx.Client().export(name)


class ReportView(DetailView):
    def post(self, request):
        self.get_object().export(request.POST["name"])  # leak: path


class Job(DeclarativeBase):
    def launch(self, argument):
        os.system(argument)


class Hero(SQLModel):
    name: str
    age: int


@api.post("/heroes")
def create(hero: Hero, session: Annotated[Session, fastapi.Depends(Session)]):
    os.system(f"echo {hero.name}")  # leak: shell
    os.system(f"echo {hero.age}")
    session.query(Job).one().launch(hero.name)  # leak: shell


@dataclass
class Paging:
    order: str
    size: int = 10


class Search(BaseModel):
    words: str


@api.get("/heroes")
def find(paging: Annotated[Paging, fastapi.Depends()], search: Search = fastapi.Depends()):  # noqa: B008
    os.system(f"sort -k {paging.order}")  # leak: shell
    os.system(f"head -{paging.size}")
    os.system(f"grep {search.words}")  # leak: shell


def copies_of_a_model():
    search = Search(words=flask.request.args["words"])
    os.system(search.model_dump()["words"])  # leak: shell
    os.system(search.model_copy().words)  # leak: shell
    os.system(search.model_copy(update={"words": "fixed"}).words)
    os.system(Search(words="").copy(update={"words": search.words}).words)  # leak: shell
    os.system(Search.model_validate({"words": search.words}).words)  # leak: shell
    os.system(Search.model_validate({"words": "fixed", "other": search.words}).words)


def upload_saved_to_a_stream():
    stream = io.BytesIO()
    flask.request.files["upload"].save(stream)
    os.system(stream.getvalue())  # leak: shell


class HostForm(forms.Form):
    def clean(self):
        os.system("ping " + super().clean()["host"])  # leak: shell


class HookSerializer(serializers.Serializer):
    def validate_address(self, value):
        requests.head(value)  # leak: fetch


class ReportAdmin(admin.ModelAdmin):
    def get_search_results(self, request, queryset, search_term):
        return queryset.extra(where=[search_term]), False  # leak: sql
