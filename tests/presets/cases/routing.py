"""The ways in which a route reaches the code that handles it."""

import os

import fastapi
import flask
from asgiref.sync import sync_to_async
from django.urls import path
from django.views import View
from django.views.decorators.cache import cache_page
from django.views.decorators.http import require_POST
from flask import views
from rest_framework import generics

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


urlpatterns = [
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
