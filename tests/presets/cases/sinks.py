"""The usual calls of each port, each beside a use of the same library that is safe."""

# ruff: noqa: SIM115, UP031, UP032

import _pickle
import asyncio
import builtins
import bz2
import code
import fileinput
import ftplib
import gzip
import html
import io
import linecache
import lzma
import os
import pickle
import pkgutil
import pydoc
import shlex
import shutil
import smtplib
import socket
import subprocess
import tarfile
import tempfile
import types
import urllib.parse
import urllib.request
import xml.etree.ElementTree as ET
import xml.sax
import zipfile
from pathlib import Path
from xml.sax.handler import feature_external_ges, feature_external_pes

import asyncpg
import flask
import httpx
import jinja2
import jinja2.nativetypes
import jinja2.sandbox
import ldap
import ldap3
import lxml.html
import mako.lookup
import markupsafe
import numpy
import pandas
import pdfkit
import psycopg
import requests
import sqlalchemy
import urllib3
import werkzeug.utils
import yaml
from flask import request
from lxml import etree
from palette import Colour

BASE = Path("/srv/files")


def statements(cursor, session, connection, frame):
    text = request.args["text"]
    cursor.callproc(text)  # leak: sql
    cursor.callproc("find", [text])
    cursor.execute(f"SELECT {text}".strip())  # leak: sql
    psycopg.connect().cursor().copy(f"COPY {text} TO STDOUT")  # leak: sql
    connection.fetch(f"\n  SELECT * FROM {text}")  # leak: sql
    connection.fetch(f"DELETE FROM {text} RETURNING id")  # leak: sql
    connection.fetch("SELECT * FROM t WHERE a = $1", text)
    connection.query(f"SELECT * FROM {text}")  # leak: sql
    connection.execute_many(f"DELETE FROM {text}", [])  # leak: sql
    session.execute(sqlalchemy.sql.literal_column(text))  # leak: sql
    session.execute(sqlalchemy.select(sqlalchemy.column(text)))
    frame.copy(text)


async def prepared():
    text = request.args["text"]
    pool = await asyncpg.create_pool()
    async with pool.acquire() as connection:
        await connection.prepare(f"SELECT {text}")  # leak: sql
        connection.cursor(f"SELECT {text}")  # leak: sql
        connection.cursor("SELECT $1", text)


def commands():
    text = request.args["text"]
    subprocess.run(["sh", "-c", text])  # leak: shell
    subprocess.run(["bash", "-ec", text])  # leak: shell
    subprocess.run(["bash", "-l", "-c", text])  # leak: shell
    subprocess.run(["/usr/bin/env", "bash", "-c", text])  # leak: shell
    subprocess.run(["node", "-e", text])  # leak: shell
    subprocess.run(["sudo", text])  # leak: shell
    subprocess.run(["sh", "-c", 'echo "$1"', "sh", text])
    subprocess.run(["grep", "-e", text, "notes"])
    subprocess.run(["grep", "-c", text, "notes"])
    subprocess.run(shlex.split(text))  # leak: shell
    subprocess.run(["sh"], input=text)  # leak: shell
    subprocess.run(["wc"], input=text)
    os.execl("/bin/sh", "sh", "-c", text)  # leak: shell
    os.execv("/bin/sh", ["sh", "-c", text])  # leak: shell
    os.execv("/bin/ls", ["ls", text])
    asyncio.get_event_loop().subprocess_shell(object, text)  # leak: shell
    words = ["cmd.exe", "/c"] if os.name == "nt" else ["sh", "-c"]
    words.append(f"echo {text}")
    subprocess.run(words)  # leak: shell


def programs(frame):
    text = request.args["text"]
    builtins.eval(text)  # leak: code
    exec(compile(text, "<text>", "exec"))  # leak: code
    types.FunctionType(compile(text, "<text>", "exec"), {})  # leak: code
    code.InteractiveInterpreter().runcode(text)  # leak: code
    pydoc.locate(text)  # leak: code
    pkgutil.resolve_name(text)  # leak: code
    werkzeug.utils.import_string(text)  # leak: code
    pandas.eval(text)  # leak: code
    pandas.read_csv("table.csv").query(text)  # leak: code
    pandas.DataFrame(frame).eval(text)  # leak: code
    pandas.DataFrame(frame).query("name == @text", local_dict={"text": text})
    eval("a + 1", {"a": text})


def files():
    name = request.args["name"]
    upload = request.files["table"]
    pandas.read_csv(f"/srv/{name}.csv")  # leak: path
    pandas.read_csv(os.path.join("/srv", name))  # leak: path
    pandas.read_excel(BASE / name)  # leak: path
    pandas.read_csv(name)  # leak: path
    pandas.read_csv(upload)
    pandas.read_csv(upload.stream)
    pandas.read_csv(io.StringIO(name))
    pandas.DataFrame().to_csv(f"/srv/{name}.csv")  # leak: path
    zipfile.ZipFile("/srv/" + name)  # leak: path
    zipfile.ZipFile(upload)
    zipfile.ZipFile(io.BytesIO(request.data))
    gzip.open(f"/srv/{name}")  # leak: path
    gzip.open(upload)
    bz2.open(f"/srv/{name}")  # leak: path
    lzma.open(f"/srv/{name}")  # leak: path
    tarfile.open(fileobj=upload)
    ET.parse(f"/srv/{name}")  # leak: path
    ET.parse(upload)
    numpy.loadtxt(f"/srv/{name}")  # leak: path
    linecache.getline(name, 1)  # leak: path
    fileinput.input(name)  # leak: path
    os.truncate(name, 0)  # leak: path
    os.readlink(name)  # leak: path
    os.chdir(name)  # leak: path
    shutil.chown(name, "web")  # leak: path
    tempfile.mkstemp(dir=name)  # leak: path
    (BASE / name).chmod(0o600)  # leak: path
    (BASE / "new").replace(BASE / name)  # leak: path
    (BASE / "link").symlink_to(name)  # leak: path
    (BASE / "note").write_text(name)
    flask.current_app.open_resource(name)  # leak: path
    werkzeug.utils.send_file(name, request.environ)  # leak: path
    flask.send_from_directory("/srv", name)


def addresses():
    url = request.args["url"]
    requests.options(url)  # leak: fetch
    requests.api.get(url)  # leak: fetch
    requests.sessions.Session().get(url)  # leak: fetch
    requests.get("https://example.org/", params={"url": url})
    requests.get(urllib.parse.urljoin("https://example.org/", url))  # leak: fetch
    requests.get("https://example.org/%s" % url)
    requests.get("https://example.org/{}".format(url))
    requests.get(f"https://{url}.example.org/")  # leak: fetch
    httpx.Client().options(url)  # leak: fetch
    urllib.request.urlopen(urllib.request.Request(url))  # leak: fetch
    urllib3.PoolManager().urlopen("GET", url)  # leak: fetch
    urllib3.HTTPSConnectionPool(url)  # leak: fetch
    socket.socket().connect((url, 80))  # leak: fetch
    asyncio.open_connection(url, 80)  # leak: fetch
    ftplib.FTP(url)  # leak: fetch
    smtplib.SMTP(url)  # leak: fetch


def redirects():
    url = request.args["url"]
    response = flask.make_response("", 302)
    response.location = url  # leak: redirect
    flask.make_response("", 302).headers.set("Location", url)  # leak: redirect
    flask.make_response("", 302).headers.add("X-From", url)
    flask.make_response("", 302, {"Location": url})  # leak: redirect
    flask.Response("", 302, {"Location": url})  # leak: redirect
    flask.Response("", 302, {"X-From": url})
    flask.redirect("/" + url)  # leak: redirect
    flask.redirect("/users/" + url)


app = flask.Flask(__name__)


@app.route("/moved")
def moved():
    return "", 302, {"Location": request.args["url"]}  # leak: redirect


@app.route("/stayed")
def stayed():
    return "", 200, {"X-From": request.args["url"]}


def pages():
    text = request.args["text"]
    flask.Response(html.unescape(html.escape(text)))  # leak: html
    flask.Response(urllib.parse.unquote(urllib.parse.quote(text)))  # leak: html
    flask.Response(markupsafe.escape_silent(text))
    flask.Response(markupsafe.Markup("<b>%s</b>") % text)
    flask.Response(text, 200, None, "text/plain")
    flask.Response(text, headers={"content-type": "application/json"})
    flask.Response(text, mimetype="application/xhtml+xml")  # leak: html


def objects():
    data = request.data
    _pickle.loads(data)  # leak: deserializer
    pickle.Unpickler(io.BytesIO(data)).load()  # leak: deserializer
    yaml.load(data, yaml.Loader)  # leak: deserializer
    yaml.UnsafeLoader(data).get_single_data()  # leak: deserializer
    yaml.load(data, Loader=yaml.CSafeLoader)
    yaml.load(data, Loader=yaml.loader.SafeLoader)
    numpy.load(io.BytesIO(data), None, True)  # leak: deserializer
    numpy.load(io.BytesIO(data))


def expressions(tree):
    name = request.args["name"]
    tree.find(f".//user[@name='{name}']")  # leak: xpath
    tree.findall(f"user[name='{name}']")  # leak: xpath
    tree.find(name)
    ET.parse("users.xml").find("users").find(name)  # leak: xpath
    lxml.html.fromstring("<p/>").find(name)  # leak: xpath
    etree.XPathEvaluator(tree)(name)  # leak: xpath
    etree.XPath("//a[@id=$id]")(tree, id=name)


def directories(connection):
    name = request.args["name"]
    connection.search("dc=example", f"(uid={name})")  # leak: ldap
    ldap3.Connection("directory").search("dc=example", f"(uid={name})")  # leak: ldap
    connection.search("people", name)
    ldap3.Reader(connection, "person", "dc=example", f"(uid={name})")  # leak: ldap
    ldap.initialize("ldap://directory").search_s("dc=example", 2, name)  # leak: ldap


def documents():
    data = request.data
    parser = etree.XMLParser(resolve_entities=True)
    etree.fromstringlist([data], parser)  # leak: xml
    etree.ElementTree().parse(io.BytesIO(data), parser)  # leak: xml
    etree.XMLPullParser(resolve_entities=True).feed(data)  # leak: xml
    etree.XMLPullParser().feed(data)
    reader = xml.sax.make_parser()
    reader.setFeature(feature_external_pes, False)
    reader.setFeature(feature_external_ges, True)
    reader.parse(io.BytesIO(data))  # leak: xml


def templates(environment):
    text = request.args["text"]
    environment.from_string(text).render()  # leak: template
    pdfkit.from_string(text)
    Colour.from_string(text)
    environment.from_string("Hello {{ name }} " + text)  # leak: template
    jinja2.nativetypes.NativeEnvironment().from_string(text)  # leak: template
    jinja2.environment.Template(text)  # leak: template
    jinja2.sandbox.SandboxedEnvironment().from_string(text)
    mako.lookup.TemplateLookup().put_string("page", text)  # leak: template
    jinja2.Template("{{ text }}").render(text=text)


def sessions():
    flask.session[request.args["key"]] = "on"  # leak: session
    flask.session["seen"].append(request.args["page"])  # leak: session
    flask.session.pop(request.args["key"], None)


def later_settings(folder):
    text = request.args["text"]
    flask.make_response("", 302).headers.add("Location", text)  # leak: redirect
    app.redirect(text)  # leak: redirect
    folder.joinpath(text).open("w")  # leak: path
    (folder / request.args["probed"]).is_file()  # leak: path
    (BASE / request.args["folder"]).is_dir()  # leak: path
    os.path.isdir(request.args["other"])  # leak: path
    (folder / text).exists()  # missed: path
    pandas.read_csv(f"/srv/{request.files['table'].filename}")  # leak: path
    response = flask.Response(text)
    response.mimetype = "text/plain"
    return response


@app.route("/asset")
def asset():
    return app.send_static_file(request.args["name"])


def relocate(response):
    response.headers["Location"] = request.args["url"]  # leak: redirect
