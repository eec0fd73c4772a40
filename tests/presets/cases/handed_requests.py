"""The view reads nothing itself. It hands on the request, alone or inside another object."""

import os
from types import SimpleNamespace

import flask
import tornado.web
from flask.views import MethodView


class Envelope:
    def __init__(self, inner):
        self.inner = inner

    def __getattr__(self, name):
        return getattr(self.inner, name)


def context_of(req):
    return SimpleNamespace(request=req, site="daily")


def convert(context):
    os.system("convert " + context.request.form["source"])  # leak: shell


def announce(context):
    os.system("announce " + context.site)


def publish(envelope):
    os.remove(envelope.json["old"])  # leak: path


class Press(MethodView):
    def post(self):
        convert(context_of(flask.request))
        announce(context_of(flask.request))

    def put(self):
        publish(Envelope(flask.request))


app = flask.Flask(__name__)
app.add_url_rule("/press", view_func=Press.as_view("press"))


class Inputs:
    def __init__(self, handler):
        self.handler = handler

    def __getitem__(self, key):
        return self.handler.get_argument(key)


class Notes(tornado.web.RequestHandler):
    def delete(self):
        os.remove(Inputs(self)["note"])  # leak: path


def clients_of_unknown_class(client, cache):
    given = flask.request.args
    client.post(given["hook"], json={"done": True})  # leak: fetch
    client.get(f"https://{given['host']}/feed")  # leak: fetch
    client.get(f"https://feeds.example/{given['name']}")
    client.post("https://audit.example/", json={"hook": given["hook"]})
    cache.get(given["key"])


class Moves(tornado.web.RequestHandler):
    def prepare(self):
        self.given = tornado.escape.json_decode(self.request.body)

    def put(self):
        old, new = (f"/data/{self.given[key]}" for key in ("from", "to"))
        os.rename(old, new)  # leak: path
