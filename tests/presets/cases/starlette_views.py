import ast
import html
import json
import os
import pickle
import shlex
import sqlite3
import zipfile

import httpx
import jinja2
import ldap3
from ldap3.utils.conv import escape_filter_chars
from lxml import etree
from starlette.endpoints import HTTPEndpoint
from starlette.responses import HTMLResponse, JSONResponse, RedirectResponse, Response
from starlette.websockets import WebSocket

db = sqlite3.connect("shop.db")
directory = ldap3.Connection("directory")
catalog = etree.parse("catalog.xml")


async def leaking(request):
    name = request.path_params["name"]
    db.execute(f"SELECT * FROM items WHERE name = '{name}'")  # leak: sql
    os.system("ping " + request.query_params["host"])  # leak: shell
    eval((await request.json())["formula"])  # leak: code
    zipfile.ZipFile(f"files/{name}.zip")  # leak: path
    os.remove(os.path.join("files", name))  # leak: path
    pickle.loads(await request.body())  # leak: deserializer
    catalog.xpath(f"//item[@name='{name}']")  # leak: xpath
    directory.search("dc=shop", f"(uid={name})")  # leak: ldap
    etree.fromstring(await request.body(), etree.XMLParser(resolve_entities=True))  # leak: xml
    jinja2.Template("Hello " + name)  # leak: template
    httpx.get((await request.form())["hook"])  # leak: fetch
    request.session.update({"name": name})  # leak: session
    Response(name, media_type="text/html")  # leak: html
    return RedirectResponse(url=request.cookies["next"])  # leak: redirect


async def safe(request):
    name = request.path_params["name"]
    db.execute("SELECT * FROM items WHERE name = ?", [name])
    os.system("ping " + shlex.quote(request.query_params["host"]))
    ast.literal_eval((await request.json())["formula"])
    os.remove(os.path.join("files", os.path.basename(name)))
    json.loads(await request.body())
    catalog.xpath("//item[@name=$name]", name=name)
    directory.search("dc=shop", f"(uid={escape_filter_chars(name)})")
    etree.fromstring(await request.body())
    jinja2.Template("Hello {{ name }}").render(name=name)
    httpx.get(request.app.state.hook, params={"name": name})
    request.session.update({"known": name == "admin"})
    HTMLResponse(html.escape(name))
    Response(name, media_type="text/plain")
    RedirectResponse(request.url)
    return JSONResponse({"name": name})


class Status(HTTPEndpoint):
    async def get(self, req):
        os.system(req.headers["X-Command"])  # leak: shell


async def console(socket: WebSocket):
    os.system(await socket.receive_text())  # leak: shell
