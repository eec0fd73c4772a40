"""What applications do all the time and is safe, each beside the leak that looks most like it."""

import json
import os
import posixpath
import smtplib
import subprocess
from urllib.parse import urlsplit

import anyio
import flask
import jinja2
import mako.lookup
import markdown
import markupsafe
import requests
import tornado.web
import vendor
from django import forms
from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import redirect
from lxml import etree
from rq.job import Job
from starlette.responses import Response

PLAIN = jinja2.Environment(loader=jinja2.FileSystemLoader("pages"))
OFF = jinja2.Environment(autoescape=False)
ON = jinja2.Environment(autoescape=True)
SELECTED = jinja2.Environment(autoescape=jinja2.select_autoescape())
CHOSEN = jinja2.Environment(autoescape=vendor.options.escape)
LATE = jinja2.Environment()
LATE.autoescape = True
CLOSED = etree.XMLParser(resolve_entities=False)
OPEN = etree.XMLParser(resolve_entities=True)
MAKO = mako.lookup.TemplateLookup(["pages"])


def lookups(request, registry):
    name = request.GET["name"]
    os.remove(registry.get_plugin(name).folder)
    os.remove(registry.find_plugin(title=name).folder)
    HttpResponse(registry.list_versions(name))
    HttpResponse(registry.get_title("home", name))  # leak: html
    os.remove(registry.get_path(name))  # leak: path
    requests.get(registry.get_download_url(name))  # leak: fetch
    os.remove(vendor.get_home().joinpath(name))  # leak: path
    Job.fetch(name)


def allow_lists(request):
    language = request.GET["language"]
    if language in settings.SHOP_LANGUAGES:
        request.session["language"] = language
    if language not in vendor.banned():
        request.session["language"] = language  # leak: session
    if language in request.POST.getlist("offered"):
        request.session["language"] = language  # leak: session


def answers(request, client, hasher):
    code = request.GET["code"]
    requests.get(client.post("https://example.org/token", data={"code": code}).json()["server"])
    request.session["proof"] = hasher.hash(code)


async def contents(request):
    async with await anyio.open_file(request.GET["name"]) as file:  # leak: path
        return HttpResponse(await file.read())


def redirects(request, adapter, address):
    target = request.GET["next"]
    if adapter.is_safe_url(target):
        request.session["next"] = target
        redirect(target)
        requests.get(target)  # leak: fetch
    redirect(address.replace(query=target))
    redirect(urlsplit(target)._replace(query="").geturl())  # leak: redirect


def headers(passed_on):
    name = flask.request.args["name"]
    flask.Response("", 302, {"Location": flask.url_for("home"), "X-Name": name})
    passed_on["X-Name"] = name
    flask.Response("", headers=passed_on)


def mail(request):
    connection = smtplib.SMTP("mail.example.org")
    connection.sendmail(request.POST["sender"], "shop@example.org", "Hello")
    connection.connect(request.POST["server"])  # leak: fetch


class Order(forms.Form):
    note = forms.CharField()


def ordered(request):
    form = Order(request.POST)
    if form.is_valid():
        request.session["note"] = form.cleaned_data["note"]
        request.session["raw"] = request.POST["note"]  # leak: session
        os.system(form.cleaned_data["note"])  # leak: shell


def statements(request, session, narrowing):
    words = request.GET["words"]
    session.execute(narrowing.apply(words).limit(10))
    session.execute(narrowing.apply(words))  # leak: sql
    session.query(f"title:{words}")


def commands(request):
    text = request.GET["text"]
    subprocess.run(["sudo", "ls", text])
    subprocess.run(["sh", "count.sh"], input=text)


def downloads(exporter):
    name = flask.request.args["name"]
    flask.send_file(exporter.export(name), download_name="rows.csv")  # false alarm: path
    flask.send_file(os.path.join("/srv", name), download_name="rows.csv")  # leak: path
    flask.send_file(name)  # leak: path


def content_types(request, exporter):
    rows = request.GET["rows"]
    HttpResponse(rows, content_type=exporter.content_type)
    flask.Response(rows, mimetype=exporter.kind())
    HttpResponse(content_type=exporter.kind()).write(rows)
    HttpResponse(rows, content_type=None)  # leak: html
    HttpResponse(rows, content_type=f"text/html; charset={exporter.charset}")  # leak: html
    HttpResponse(rows, "text/plain")
    HttpResponse(rows, "text/html")  # leak: html
    HttpResponse(content_type="text/html").write(rows)  # leak: html
    HttpResponse().write(rows)  # leak: html
    flask.Response(rows, mimetype="text/html" if exporter.rich else "text/plain")  # leak: html
    flask.Response(rows, mimetype="text/csv" if exporter.rich else "text/plain")
    flask.Response(rows, 404)  # leak: html
    Response(rows, media_type=exporter.content_type)


def templates(request, environment, hinted: jinja2.Environment):
    name = request.GET["name"]
    HttpResponse(environment.get_template("page.html").render(name=name))
    chosen = jinja2.Environment(autoescape=environment.escapes)
    HttpResponse(chosen.from_string("{{ name }}").render(name=name))
    HttpResponse(ON.get_template("page.html").render(name=name))
    HttpResponse(SELECTED.get_template("page.html").render(name=name))
    HttpResponse(hinted.get_template("page.html").render(name=name))
    HttpResponse(CHOSEN.get_template("page.html").render(name=name))
    HttpResponse(LATE.get_template("page.html").render(name=name))
    HttpResponse(PLAIN.get_template("page.html").render(name=name))  # leak: html
    HttpResponse(OFF.from_string("{{ name }}").render(name=name))  # leak: html
    HttpResponse(jinja2.Template("{{ name }}").render(name=name))  # leak: html
    HttpResponse(MAKO.get_template("page.html").render(name=name))  # leak: html


class Page(tornado.web.RequestHandler):
    def say(self, text):
        self.write(text)

    def get(self, name):
        self.write(json.dumps({"name": name}))
        self.write(vendor.convert(name))
        self.write(name)  # leak: html
        self.write(self.get_argument("title", ""))  # leak: html
        self.write(self.request.body)  # leak: html
        self.write(self.request.body.decode())  # missed: html
        self.write(self.request.uri)  # leak: html
        self.write(self.request.headers.get("User-Agent"))  # leak: html
        self.write(markdown.markdown(name))  # leak: html
        self.write(PLAIN.get_template("page.html").render(name=name))  # leak: html
        self.say(f"<p>{name}</p>")  # leak: html
        self.write(json.loads(self.request.body)["name"])  # missed: html

    def post(self, name):
        self.set_header("Content-Type", "text/html")
        self.write(vendor.convert(name))  # leak: html

    def put(self, name):
        self.set_header("Content-Type", vendor.type_of(name))
        self.write(f"name={name}")

    def patch(self, name):
        self.set_header("Content-Type", self.settings["types"][name])
        self.write(f"name={name}")


def plain_text(request):
    comment = request.POST["comment"]
    vendor.store(markupsafe.Markup(comment).striptags())
    vendor.store(markupsafe.Markup(comment))  # leak: html
    HttpResponse(markupsafe.Markup(comment).unescape())  # leak: html


def parsers(request):
    etree.fromstring(request.body, CLOSED)
    etree.fromstring(request.body, OPEN)  # leak: xml


def filled_in_later():
    text = flask.request.args["text"]
    flask.Response(mimetype="application/json").set_data(text)
    flask.Response(mimetype="text/html").set_data(text)  # leak: html
    flask.Response().set_data(text)  # leak: html
    flask.Response(markupsafe.Markup("<b>") + text)
    flask.Response(markupsafe.Markup("<br>").join([text, text]))
    os.remove(posixpath.join("/srv", posixpath.basename(text)))


def assigned_later():
    page = flask.Response(mimetype="text/html")
    page.data = flask.request.args["text"]  # leak: html
    rows = flask.Response(mimetype="text/csv")
    rows.data = flask.request.args["text"]  # false alarm: html
    other = HttpResponse(content_type="text/html")
    other.content = flask.request.args["text"]  # leak: html
