"""What an exception carries reaches the handler that the framework gives it to."""

import html
import os

from fastapi import FastAPI
from fastapi.responses import HTMLResponse, JSONResponse
from flask import Flask, request
from starlette.applications import Starlette

site = Flask(__name__)
api = FastAPI()


class MissingError(Exception):
    def __init__(self, kind, name):
        super().__init__(name)
        self.kind = kind
        self.name = name


class NoShelfError(MissingError):
    pass


class NoBookError(MissingError):
    pass


class RefusedError(MissingError):
    pass


class UnknownError(Exception):
    pass


class LockedError(Exception):
    pass


class LateError(Exception):
    pass


@site.errorhandler(MissingError)
def missing(error):
    return f"<p>No {error.kind} is called {error.name}</p>", 404


@site.errorhandler(NoBookError)
def no_book(error):
    return f"<p>No {error.kind} is called {html.escape(error.name)}</p>", 404


def find_shelf(name):
    raise NoShelfError("shelf", name)


@site.route("/shelf")
def shelf():
    find_shelf(request.args["name"])  # leak: html


@site.route("/book")
def book():
    raise NoBookError("book", request.args["name"])


@site.route("/caught")
def caught():
    try:
        raise NoShelfError("shelf", request.args["name"])
    except MissingError:
        return "none"


def refused(error):
    os.system(f"notify {error.name}")


site.register_error_handler(RefusedError, refused)


@site.route("/refused")
def refuse():
    raise RefusedError("visitor", request.args["name"])  # leak: shell


@api.exception_handler(UnknownError)
async def unknown(request, error):
    return HTMLResponse(f"<p>{error}</p>")


@api.exception_handler(LockedError)
async def locked(request, error):
    return JSONResponse({"detail": str(error)})


@api.get("/author")
def author(name: str):
    if len(name) > 9:
        raise LockedError(name)
    raise UnknownError(name)  # leak: html


async def late(request, error):
    return HTMLResponse(f"<p>{error.args[0]}</p>")


async def loan(request):
    raise LateError(request.query_params["title"])  # leak: html


plain = Starlette(exception_handlers={LateError: late})
