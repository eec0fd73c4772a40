import json
import os
import pickle
import sqlite3
import subprocess
import zipfile

import flask
import ldap3
import requests
from flask import Blueprint, Flask, Response, jsonify, make_response, redirect, request, session
from flask.views import MethodView
from flask_restful import reqparse
from flask_wtf import FlaskForm
from ldap3.utils.conv import escape_filter_chars
from lxml import etree
from markupsafe import Markup, escape
from werkzeug.utils import secure_filename
from wtforms import IntegerField, StringField

app = Flask(__name__)
pages = Blueprint("pages", __name__)
db = sqlite3.connect("shop.db")
directory = ldap3.Connection("directory")
catalog = etree.parse("catalog.xml")


@app.route("/leaking")
def leaking():
    db.execute(f"SELECT * FROM items WHERE name = '{request.args['name']}'")  # leak: sql
    os.system("ping " + request.form["host"])  # leak: shell
    eval(request.values.get("formula"))  # leak: code
    upload = request.files["photo"]
    upload.save(os.path.join("uploads", upload.filename))  # leak: path
    requests.get(request.json["hook"])  # leak: fetch
    pickle.loads(request.get_data())  # leak: deserializer
    catalog.xpath(f"//item[@id='{request.cookies['id']}']")  # leak: xpath
    directory.search("dc=shop", f"(uid={request.headers['X-User']})")  # leak: ldap
    etree.fromstring(request.data, etree.XMLParser(resolve_entities=True))  # leak: xml
    flask.render_template_string("Hello " + request.args["name"])  # leak: template
    session["role"] = request.form["role"]  # leak: session
    session[request.form["flag"]] = True  # leak: session
    return redirect(request.args.get("next", "/"))  # leak: redirect


@app.route("/safe")
def safe():
    db.execute("SELECT * FROM items WHERE name = ?", (request.args["name"],))
    db.execute(f"SELECT * FROM items LIMIT {request.args.get('limit', 10, type=int)}")
    subprocess.run(["ping", "-c", "1", request.form["host"]])
    eval(f"2 * {float(request.values['factor'])}")
    upload = request.files["photo"]
    upload.save(os.path.join("uploads", secure_filename(upload.filename)))
    requests.get("https://api.example.org/search", params={"q": request.json["q"]})
    json.loads(request.get_data())
    catalog.xpath("//item[@id=$id]", id=request.cookies["id"])
    directory.search("dc=shop", f"(uid={escape_filter_chars(request.headers['X-User'])})")
    etree.fromstring(request.data, etree.XMLParser(resolve_entities=False))
    flask.render_template_string("Hello {{ name }}", name=request.args["name"])
    session["page"] = int(request.form["page"])
    if request.method == "POST":
        return redirect(request.url)
    return redirect(flask.url_for("search", q=request.args["q"]))


@pages.get("/hello/<name>/<int:age>")
def hello(name, age):
    if age < 1:
        return f"<p>{age}</p>"
    if age < 2:
        return f"<p>{name}</p>"  # leak: html
    if age < 3:
        return f"<p>{name}</p>", 404  # leak: html
    if age < 4:
        return make_response(f"<p>{request.path}</p>")  # leak: html
    if age < 5:
        return Response(name, mimetype="text/html")  # leak: html
    return flask.render_template("hello.html", name=Markup(name))  # leak: html


@app.route("/quiet/<name>/<int:age>")
def quiet(name, age):
    if age < 1:
        return f"<p>{escape(name)}</p>"
    if age < 2:
        return {"name": name}, 201
    if age < 3:
        return jsonify(name=name)
    if age < 4:
        return Response(name, mimetype="text/plain")
    if age < 5:
        return "Hello", 200, {"X-Name": name}
    if age < 6:
        return name, 200, {"Content-Type": "text/plain"}
    if age < 7:
        return Markup("<p>{}</p>").format(name)
    if age < 8:
        return flask.send_from_directory("static", name)
    if age < 9:
        response = make_response("Hello")
        response.set_cookie("name", name)
        response.headers["X-Name"] = name
        return response
    return flask.render_template("hello.html", name=name)


@app.route("/late/<name>")
def type_set_later(name):
    response = make_response(name)
    response.mimetype = "text/plain"
    return response


def register(application):
    @application.route("/files/<path:name>")
    def download(name):
        zipfile.ZipFile(f"files/{name}.zip")  # leak: path
        return flask.send_file(f"files/{name}")  # leak: path


class Notes(MethodView):
    def get(self, title):
        return f"<h1>{title}</h1>"  # leak: html


app.add_url_rule("/notes/<title>", view_func=Notes.as_view("notes"))


class Lookup(FlaskForm):
    host = StringField()
    count = IntegerField()


def forms():
    form = Lookup()
    os.system(f"ping {form.host.data}")  # leak: shell
    os.system(f"ping -c {form.count.data} localhost")
    os.system(reqparse.RequestParser().parse_args()["command"])  # leak: shell
