"""Views that are defined inside a function, and use what it has made or been given."""

import functools
import os

import fastapi
import flask
import requests
from aiohttp import web


class Shell:
    def launch(self, command):
        os.system(command)

    def count(self, command):
        return len(command)


class Archive:
    def open(self, name):
        os.remove(name)


def logged_in(view):
    @functools.wraps(view)
    def wrapper(*args, **kwargs):
        return view(*args, **kwargs)

    return wrapper


def create_app():
    import subprocess

    app = flask.Flask(__name__)
    shell, http = Shell(), requests.Session()

    def ping(host):
        os.system("ping " + host)

    def describe(name):
        return {"name": name}

    def page_number(text):
        return int(text)

    @app.route("/query")
    def from_the_query():
        ping(flask.request.args["host"])  # leak: shell
        shell.launch(flask.request.args["command"])  # leak: shell
        http.get(flask.request.args["url"])  # leak: fetch
        subprocess.getoutput(flask.request.args["command"])  # leak: shell
        ping(str(page_number(flask.request.args["page"])))
        return "done"

    @app.route("/route/<name>")
    @logged_in
    def from_the_route(name):
        ping(name)  # leak: shell
        os.system(f"sleep {shell.count(name)}")
        return describe(name)

    return app


def create_router(archive):
    router = fastapi.APIRouter()

    @router.get("/archive")
    def drop(name: str):
        archive.open(name)  # leak: path

    @router.get("/latest")
    def drop_latest(name: str):
        archive.open("latest")

    return router


def typed_routes(app: web.Application, archive: Archive):
    async def drop(request):
        archive.open(request.query["name"])  # leak: path

    app.router.add_get("/archive", drop)


router = create_router(Archive())


def with_form(handler):
    async def wrapper(request):
        return await handler(await request.post())  # leak: shell

    return wrapper


@with_form
async def dismiss(form):
    os.system("dismiss " + form["ticket"])


def with_count(handler):
    async def wrapper(request):
        return await handler(len(await request.post()))

    return wrapper


@with_count
async def wait(count):
    os.system(f"sleep {count}")
