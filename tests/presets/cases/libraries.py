"""The dangerous argument or setting of each library, beside its safe neighbour."""

import asyncio
import io
import subprocess
import sys
import urllib.request
import xml.dom.minidom
import xml.etree.ElementTree as ET
import xml.sax
from pathlib import Path

import flask
import jinja2
import mako.template
import numpy
import requests
import ruamel.yaml
import sqlalchemy
import yaml
from flask import request
from lxml import etree
from psycopg import sql


async def databases(cursor, session, pool, items):
    name = request.args["name"]
    cursor.execute("SELECT * FROM items WHERE name = " + name)  # leak: sql
    cursor.executemany("INSERT INTO items VALUES (%s)", [[name]])
    cursor.execute(sql.SQL("SELECT * FROM {}").format(sql.Identifier(name)))
    cursor.execute(sql.SQL("SELECT * FROM " + name))  # leak: sql
    session.execute(sqlalchemy.text(f"SELECT * FROM {name}"))  # leak: sql
    session.execute(sqlalchemy.text("SELECT * FROM items WHERE name = :n"), {"n": name})
    session.execute(sqlalchemy.text("SELECT * FROM items WHERE name = :n").bindparams(n=name))
    session.execute(sqlalchemy.select(items).where(items.c.name.like(name)))
    session.execute(items.insert().values(name=name))
    await pool.fetch(f"SELECT * FROM {name}")  # leak: sql
    await pool.fetch("SELECT * FROM items WHERE name = $1", name)


async def processes(tool):
    name = request.args["name"]
    subprocess.run(f"cat {name}", shell=True)  # leak: shell
    subprocess.check_output([name, "--version"])  # leak: shell
    subprocess.Popen(["/bin/sh", "-c", "cat " + name])  # leak: shell
    subprocess.run(["sh", "-c", 'cat "$1"', "sh", name])
    subprocess.run([sys.executable, "convert.py", name])
    subprocess.run([tool, name])
    subprocess.run("sort", shell=True, input=name)
    command = ["bash", "-c"]
    command.append(f"cat {name}")
    subprocess.call(command)  # leak: shell
    await asyncio.create_subprocess_shell(f"cat {name}")  # leak: shell
    await asyncio.create_subprocess_exec("cat", name)


def files():
    name = request.args["name"]
    (Path("files") / name).read_text()  # leak: path
    Path("files").joinpath(name).resolve().open()  # leak: path
    Path("notes.txt").write_text(name)
    (Path("files") / Path(name).name).read_text()
    flask.send_file(io.BytesIO(request.data), download_name=name)
    with open("notes.txt", "a") as notes:
        notes.write(name)


def urls(base):
    name = request.args["name"]
    urllib.request.urlopen(urllib.request.Request(name))  # leak: fetch
    urllib.request.urlopen(urllib.request.Request("https://example.org/", data=request.data))
    requests.Session().request("GET", f"https://{name}/status")  # leak: fetch
    requests.get("https://example.org" + name)  # leak: fetch
    requests.get(f"{name}/status")  # leak: fetch
    requests.get(f"{base}/users/{name}")
    requests.get(base + "?q=" + name)
    flask.redirect("/" + name)  # leak: redirect
    flask.redirect("/search?q=" + name)
    flask.Response(status=302).headers["Location"] = name  # leak: redirect


def loaders():
    yaml.load(request.data, Loader=yaml.Loader)  # leak: deserializer
    yaml.load(request.data, yaml.SafeLoader)
    yaml.load_all(request.data, Loader=yaml.CSafeLoader)
    yaml.safe_load(request.data)
    ruamel.yaml.YAML(typ="unsafe").load(request.data)  # leak: deserializer
    ruamel.yaml.YAML().load(request.data)
    numpy.load(request.files["grid"], allow_pickle=True)  # leak: deserializer
    numpy.load(request.files["grid"])


def parsers():
    parser = xml.sax.make_parser()
    parser.parse(io.BytesIO(request.data))
    parser.setFeature(xml.sax.handler.feature_namespaces, True)
    xml.dom.minidom.parseString(request.data, parser)
    parser.setFeature(xml.sax.handler.feature_external_ges, True)
    parser.parse(io.BytesIO(request.data))  # leak: xml
    xml.dom.minidom.parseString(request.data, parser)  # leak: xml
    xml.dom.minidom.parseString(request.data)
    etree.fromstring(request.data, etree.XMLParser(remove_comments=True))
    etree.fromstring(request.data, etree.HTMLParser())


def searches(text, document):
    name = request.args["name"]
    ET.parse("items.xml").getroot().findall(f"item[@name='{name}']")  # leak: xpath
    document.findall(f".//item[@name='{name}']")  # leak: xpath
    etree.XPath(f"//{name}")  # leak: xpath
    ET.fromstring(request.data).find("item")
    text.find(name)


def templates():
    name = request.args["name"]
    mako.template.Template(name)  # leak: template
    plain, escaping = jinja2.Environment(), jinja2.Environment(autoescape=True)
    escaping.from_string(name)  # leak: template
    flask.Response(plain.get_template("item.html").render(name=name))  # leak: html
    flask.Response(escaping.get_template("item.html").render(name=name))
    choosing = jinja2.Environment(autoescape=jinja2.select_autoescape())
    flask.Response(choosing.get_template("item.html").render(name=name))
