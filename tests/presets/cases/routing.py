"""The ways in which a route reaches the code that handles it."""

import os
import subprocess
from typing import Annotated

import fastapi
import flask
import quart
from aiohttp import web
from asgiref.sync import sync_to_async
from django import forms
from django.http import HttpResponse
from django.urls import path
from django.views import View
from django.views.decorators.cache import cache_page
from django.views.decorators.http import require_POST
from django.views.generic import FormView
from flask import views
from pydantic import BaseModel, Field
from rest_framework import generics
from starlette.routing import Route, WebSocketRoute

api = fastapi.FastAPI()
app = flask.Flask(__name__)


def wrapped_twice(request, name):
    os.remove(name)  # leak: path


class Wrapped(View):
    def get(self, request, name):
        os.remove(name)  # leak: path


class Dispatching(View):
    def dispatch(self, request, name, number):
        os.remove(name)  # leak: path
        os.remove(f"/pages/{number}")


class Prepared(View):
    def setup(self, request, *args, **kwargs):
        self.name = kwargs["name"]

    async def get(self, request, **kwargs):
        await sync_to_async(os.remove)(self.name)  # leak: path


class Listing(generics.ListAPIView):
    def list(self, request, name):
        os.remove(name)  # leak: path


def with_options(request, name="index", folder="/srv"):
    os.remove(name)  # leak: path
    os.listdir(folder)


def with_a_form(request):
    return HttpResponse(forms.Form(request.POST).as_p())


urlpatterns = [
    path("<name>", with_options),
    path("<name>", cache_page(60)(require_POST(wrapped_twice))),
    path("<name>", cache_page(60)(Wrapped.as_view())),
    path("<name>/<int:number>", Dispatching.as_view()),
    path("<name>", Prepared.as_view()),
    path("<name>", Listing.as_view()),
]


class Plain(views.View):
    def dispatch_request(self, name):
        os.remove(name)  # leak: path


def undecorated(name):
    os.remove(name)  # leak: path


app.add_url_rule("/<name>", view_func=Plain.as_view("plain"))
app.route("/<name>")(undecorated)


class Controller:
    def __init__(self, router):
        router.get("/search")(self.search)

    def search(self, words: str):
        os.system(words)  # leak: shell


class Reader:
    def __call__(self, words: str):
        return words


class Files:
    def delete(self, name):
        os.remove(name)


@api.get("/")
def index(words=fastapi.Depends(Reader()), files=fastapi.Depends(Files)):  # noqa: B008
    os.system(words)  # leak: shell
    files.delete("old.txt")


class Order(BaseModel):
    code: str = Field(pattern=r"^[A-Z]{3}$")
    note: str = Field(pattern=r"[A-Z]{3}")
    numbers: list[int]
    tags: list[str]


@api.post("/orders/{shop}")
def place(
    order: Order,
    shop: Annotated[str, fastapi.Path(pattern=r"^\w+$")],
    direction: str = fastapi.Query(pattern="^(up|down)$"),
    remark: str = fastapi.Query(pattern="^.+$"),
):
    os.system(f"place {shop} {direction} {order.code} {order.numbers}")
    os.system(f"note {remark}")  # leak: shell
    os.system(f"note {order.note}")  # leak: shell
    os.system(f"note {order.tags}")  # leak: shell


async def in_quart():
    os.system((await quart.request.form)["command"])  # leak: shell
    os.system("ls NAME".replace(quart.request.args["old"], "new"))


async def by_verb(incoming):
    os.system(incoming.query["command"])  # leak: shell


async def by_route(incoming):
    os.system(incoming.query["command"])  # leak: shell


async def by_endpoint(incoming):
    subprocess.run(["ssh", "backup", "ls " + incoming.headers["folder"]])  # leak: shell


async def by_socket(peer):
    os.system(await peer.receive_text())  # leak: shell


web.Application().add_routes([web.put("/", by_verb), web.route("*", "/", by_route)])
endpoints = [Route("/", by_endpoint), WebSocketRoute("/", by_socket)]


class Steps:
    def second_step(self, then):
        return "enter your code"


@app.route("/login")
def login():
    return flask.current_app.steps.second_step(then=flask.request.args["next"])


class FlushForm(forms.Form):
    queue = forms.ChoiceField(choices=[("mail", "mail")])
    reason = forms.CharField()

    def announce(self):
        os.system("wall " + self.cleaned_data["reason"])  # leak: shell


class Flush(FormView):
    form_class = FlushForm

    def form_valid(self, form):
        os.system("flush " + form.cleaned_data["queue"])
        os.system("note " + form.cleaned_data["reason"])  # leak: shell
        os.system("note " + form.data["queue"])  # leak: shell
