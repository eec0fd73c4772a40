"""Flows that pass through code which a library or a framework calls."""

import asyncio
import configparser
import enum
import os
import xml.sax
from html.parser import HTMLParser
from http.cookies import SimpleCookie
from typing import Annotated

import flask
import tornado.web
from django.http import HttpResponse
from fastapi import Depends, FastAPI, Header, HTTPException
from fastapi.responses import HTMLResponse
from pydantic import BaseModel
from starlette.authentication import AuthenticationBackend
from starlette.exceptions import HTTPException as AnyHTTPException
from werkzeug.routing import BaseConverter

app = flask.Flask(__name__)
api = FastAPI()


def sort_order(request):
    return request.args["order"]


class Incoming:
    def __init__(self, req):
        self.req = req

    def __getitem__(self, name):
        return self.req.values[name]


@app.get("/list")
def request_handed_to_helpers():
    os.system(sort_order(flask.request))  # leak: shell
    os.system(Incoming(flask.request)["tool"])  # leak: shell
    return ""


def mirrors(x_mirror: str = Header("")):
    yield {"chosen": x_mirror, "usual": "/srv/mirror"}


@api.get("/mirror")
def dependency_that_yields(found: Annotated[dict, Depends(mirrors)]):
    os.listdir(found["chosen"])  # leak: path
    os.listdir(found["usual"])


class Batch(BaseModel):
    name: str


@api.delete("/batch")
def body_named_request(request: Batch):
    os.remove(request.name)  # leak: path


class Page(tornado.web.RequestHandler):
    def get_current_user(self):
        return self.get_cookie("name")

    def greeting(self):
        return f"<p>{self.current_user}</p>"

    def get(self):
        self.write(self.greeting())  # leak: html


class SignedPage(tornado.web.RequestHandler):
    def get_current_user(self):
        return self.get_signed_cookie("name")

    def get(self):
        self.write(f"<p>{self.current_user}</p>")


class Revision(BaseConverter):
    def to_python(self, value):
        os.system("git show " + value)  # leak: shell


class Tokens(AuthenticationBackend):
    async def authenticate(self, conn):
        os.system("check " + conn.headers["token"])  # leak: shell


class Links(HTMLParser):
    def __init__(self):
        super().__init__()
        self.found = []
        self.folder = "/srv/links"

    def handle_starttag(self, tag, attrs):
        if tag == "a":
            self.found.append(dict(attrs)["href"])


class Names(xml.sax.ContentHandler):
    def characters(self, content):
        self.last = content


def parsers():
    links = Links()
    links.feed(flask.request.form["page"])
    os.remove(links.found[0])  # leak: path
    os.remove(links.folder)
    names = Names()
    xml.sax.parseString(flask.request.data, names)
    os.remove(names.last)  # leak: path
    jar = SimpleCookie()
    jar.load(flask.request.headers["Cookie"])
    os.remove(jar["folder"].value)  # leak: path


def interpolated_option():
    config = configparser.ConfigParser()
    config.read_string("[export]\ncommand = export %(account)s\nplain = export all\n")
    config.set("export", "account", flask.request.form["account"])
    os.system(config.get("export", "command"))  # leak: shell
    os.system(config.get("export", "plain"))


async def through_a_future():
    future = asyncio.get_running_loop().create_future()
    future.set_result(flask.request.args["name"])
    os.remove(await future)  # leak: path
    os.remove(future.result())  # leak: path


@app.errorhandler(404)
def not_found(error):
    return f"<p>{error.description}</p>", 404


@app.errorhandler(403)
def forbidden(error):
    return error


@app.errorhandler(LookupError)
def not_known(error):
    return f"<p>{error}</p>", 400


def gone(error):
    return f"<p>{flask.request.path}</p>", 410  # leak: html


app.register_error_handler(410, gone)


@app.get("/errors/<int:kind>")
def errors_of_libraries(kind):
    name = flask.request.args["name"]
    if kind == 1:
        flask.abort(404, description=f"no {name}")  # leak: html
    if kind == 2:
        flask.abort(403, name)
    if kind == 3:
        flask.abort(400, name)
    if kind == 4:
        raise KeyError(name)  # leak: html
    raise TypeError(name)


@api.exception_handler(AnyHTTPException)
def refused(request, error):
    return HTMLResponse(f"<p>{error.detail}</p>")


@api.get("/refuse")
def refuse(name: str):
    raise HTTPException(404, detail=name)  # leak: html


class Colour(enum.Enum):
    RED = "red"


def error_of_an_enumeration(request):
    try:
        colour = Colour(request.GET["colour"])
    except ValueError as error:
        return HttpResponse(str(error))  # leak: html
    return HttpResponse(colour.name)
