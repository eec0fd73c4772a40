import ast
import enum
import html
import json
import os
import pickle
import shlex
import sqlite3
import uuid
import zipfile
from typing import Annotated, Literal

import httpx
import jinja2
import ldap3
from fastapi import APIRouter, Body, Depends, FastAPI, Header, Query, Request, UploadFile
from fastapi.responses import FileResponse, HTMLResponse, PlainTextResponse, RedirectResponse
from ldap3.utils.conv import escape_filter_chars
from lxml import etree
from pydantic import BaseModel

db = sqlite3.connect("shop.db")
directory = ldap3.Connection("directory")
catalog = etree.parse("catalog.xml")
app = FastAPI()
router = APIRouter()
Payload = Annotated[bytes, Body()]


@app.post("/leaking/{name}")
async def leaking(request: Request, name: str, body: Payload, formula, host: str = Header()):
    db.execute(f"SELECT * FROM items WHERE name = '{name}'")  # leak: sql
    os.system("ping " + host)  # leak: shell
    eval(formula)  # leak: code
    zipfile.ZipFile(f"files/{name}.zip")  # leak: path
    os.remove(os.path.join("files", name))  # leak: path
    pickle.loads(body)  # leak: deserializer
    catalog.xpath(f"//item[@name='{name}']")  # leak: xpath
    directory.search("dc=shop", f"(uid={name})")  # leak: ldap
    etree.fromstring(body, etree.XMLParser(resolve_entities=True))  # leak: xml
    jinja2.Template("Hello " + name)  # leak: template
    async with httpx.AsyncClient() as client:
        await client.get(host)  # leak: fetch
    request.session["name"] = name  # leak: session
    HTMLResponse(f"<p>{name}</p>")  # leak: html
    return RedirectResponse(request.query_params["next"])  # leak: redirect


@app.post("/safe/{name}")
async def safe(request: Request, name: str, body: Payload, formula, host: str = Header()):
    db.execute("SELECT * FROM items WHERE name = ?", [name])
    os.system("ping " + shlex.quote(host))
    ast.literal_eval(formula)
    os.remove(os.path.join("files", os.path.basename(name)))
    json.loads(body)
    catalog.xpath("//item[@name=$name]", name=name)
    directory.search("dc=shop", f"(uid={escape_filter_chars(name)})")
    etree.fromstring(body)
    jinja2.Template("Hello {{ name }}").render(name=name)
    async with httpx.AsyncClient() as client:
        await client.post("https://api.example.org/", json={"name": name})
    request.session["size"] = len(body)
    HTMLResponse(f"<p>{html.escape(name)}</p>")
    PlainTextResponse(name)
    RedirectResponse(request.url_for("item", name=name))
    return f"<p>{name}</p>"


@router.get("/page", response_class=HTMLResponse)
def page(name: str | None = Query(None)):
    return f"<p>{name}</p>"  # leak: html


class Order(enum.StrEnum):
    NAME = "name"
    PRICE = "price"


@router.get("/typed/{key}")
def typed(key: uuid.UUID, by: Order, way: Literal["ASC", "DESC"], limit: int | None = None):
    db.execute(f"SELECT * FROM t WHERE k = '{key}' ORDER BY {by.value} {way} LIMIT {limit}")


class Search(BaseModel):
    words: str
    limit: int


@router.post("/search")
def search(request: Search):
    db.execute(f"SELECT * FROM items LIMIT {request.limit}")
    db.execute(f"SELECT * FROM items WHERE name = '{request.words}'")  # leak: sql


def home_folder():
    return "/srv/files"


def wanted(name: str):
    return name


@router.post("/files")
def files(
    upload: UploadFile, home: Annotated[str, Depends(home_folder)], name: str = Depends(wanted)
):
    os.listdir(home)
    os.remove(upload.filename)  # leak: path
    return FileResponse(f"{home}/{name}")  # leak: path


@router.get("/annotated")
def annotated(name: Annotated[str, Depends(wanted)]):
    os.remove(name)  # leak: path
