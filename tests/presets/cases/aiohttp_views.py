import ast
import html
import json
import os
import pickle
import shlex
import sqlite3
import zipfile

import aiohttp
import jinja2
import ldap3
from aiohttp import web
from aiohttp_session import get_session
from ldap3.utils.conv import escape_filter_chars
from lxml import etree

db = sqlite3.connect("shop.db")
directory = ldap3.Connection("directory")
catalog = etree.parse("catalog.xml")
routes = web.RouteTableDef()


@routes.post("/leaking/{name}")
async def leaking(request):
    name = request.match_info["name"]
    db.execute(f"SELECT * FROM items WHERE name = '{name}'")  # leak: sql
    os.system("ping " + request.query["host"])  # leak: shell
    eval((await request.post())["formula"])  # leak: code
    zipfile.ZipFile(f"files/{name}.zip")  # leak: path
    os.remove(os.path.join("files", name))  # leak: path
    pickle.loads(await request.read())  # leak: deserializer
    catalog.xpath(f"//item[@name='{name}']")  # leak: xpath
    directory.search("dc=shop", f"(uid={name})")  # leak: ldap
    etree.fromstring(await request.read(), etree.XMLParser(resolve_entities=True))  # leak: xml
    jinja2.Template("Hello " + name)  # leak: template
    async with aiohttp.ClientSession() as client:
        await client.get(request.rel_url.query["hook"])  # leak: fetch
    session = await get_session(request)
    session["name"] = name  # leak: session
    web.Response(text=name, content_type="text/html")  # leak: html
    raise web.HTTPFound(request.query["next"])  # leak: redirect


@routes.post("/safe/{name}")
async def safe(request: web.Request):
    name = request.match_info["name"]
    db.execute("SELECT * FROM items WHERE name = ?", [name])
    os.system("ping " + shlex.quote(request.query["host"]))
    ast.literal_eval((await request.post())["formula"])
    os.remove(os.path.join("files", os.path.basename(name)))
    json.loads(await request.read())
    catalog.xpath("//item[@name=$name]", name=name)
    directory.search("dc=shop", f"(uid={escape_filter_chars(name)})")
    etree.fromstring(await request.read())
    jinja2.Template("Hello {{ name }}").render(name=name)
    async with aiohttp.ClientSession() as client:
        await client.get(request.app["hook"], params={"name": name})
    session = await get_session(request)
    session["page"] = int(request.query["page"])
    web.Response(text=html.escape(name), content_type="text/html")
    web.Response(text=name)
    raise web.HTTPFound(f"/items/{name}")


class Status(web.View):
    async def get(self):
        os.system(self.request.headers["X-Command"])  # leak: shell


async def download(req):
    return web.FileResponse(req.query["name"])  # leak: path


web.Application().router.add_get("/download", download)
