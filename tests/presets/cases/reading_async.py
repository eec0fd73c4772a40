"""The ways to read a request in FastAPI, Starlette, aiohttp and Tornado."""

# ruff: noqa: B008

import os
from typing import Annotated

import aiohttp
import tornado.escape
import tornado.web
import tornado.websocket
from aiohttp import web
from fastapi import APIRouter, Cookie, Depends, Header, Query, Request, Response, UploadFile
from fastapi.responses import HTMLResponse, JSONResponse, PlainTextResponse, RedirectResponse
from fastapi.security import HTTPBasic, OAuth2PasswordBearer
from pydantic import BaseModel
from starlette.endpoints import WebSocketEndpoint
from starlette.routing import Route

router = APIRouter()
bearer = OAuth2PasswordBearer("token")
basic = HTTPBasic()


class Job(BaseModel):
    command: str
    count: int


@router.post("/jobs")
async def start(job: Job, upload: UploadFile, agent: Annotated[str, Header()], sid=Cookie(None)):
    os.system(job.command)  # leak: shell
    os.system(f"repeat {job.count}")
    os.system(upload.filename)  # leak: shell
    os.system(agent)  # leak: shell
    os.system(sid)  # leak: shell


@router.get("/narrow")
async def narrow(
    word: Annotated[str, Query(pattern="^[a-z]+$")],
    ids: list[int],
    count: int | None = None,
):
    os.system(word)
    os.system(f"show {ids} {count}")


@router.post("/repeat")
async def repeat(req: Job):
    os.system(req.command)  # leak: shell
    os.system(f"repeat {req.count}")


@router.head("/jobs")
async def probe(job: str):
    os.system(job)  # leak: shell


@router.get("/me")
async def me(token: str = Depends(bearer), login=Depends(basic)):
    os.system(token)  # leak: shell
    os.system(login.username)  # leak: shell


@router.get("/go", response_class=RedirectResponse)
async def go(to: str):
    return to  # leak: redirect


@router.get("/page", response_class=HTMLResponse)
async def page(name: str):
    return PlainTextResponse(name)


@router.get("/moved")
async def moved(to: str, req: Request, response: Response):
    os.system(req.url.query)  # leak: shell
    response.headers["location"] = to  # leak: redirect
    JSONResponse({}, 302, {"Location": to})  # leak: redirect
    Response(to, headers={"Content-Type": "text/html"})  # leak: html
    Response(to, 200, None, "text/html")  # leak: html
    Response(to, headers={"Content-Type": "text/plain"})
    return Response(status_code=302, headers={"location": to})  # leak: redirect


async def endpoint(req):
    os.system(req.path_params["job"])  # leak: shell
    os.system((await req.json())["job"])  # leak: shell


routes = [Route("/{job}", endpoint)]


class Socket(WebSocketEndpoint):
    async def on_receive(self, websocket, data):
        os.system(data)  # leak: shell


async def amend(req):
    os.system(req.match_info["job"])  # leak: shell


async def anything(req):
    os.system(req.query.getall("job")[0])  # leak: shell
    os.system(req.rel_url.query_string)  # leak: shell
    os.system(str(req.url))  # leak: shell


app = web.Application()
app.router.add_put("/{job}", amend)
app.router.add_route("*", "/", anything)


async def answers(request: web.Request):
    name = request.query["name"]
    web.Response(text=name, headers={"Content-Type": "text/html"})  # leak: html
    web.Response(status=302, headers={"Location": name})  # leak: redirect
    web.Response(text=name)
    web.HTTPNotFound(text=name, content_type="text/html")  # leak: html
    web.HTTPNotFound(text=name)
    web.HTTPFound(request.app.router["page"].url_for(name=name))
    web.HTTPFound(request.rel_url)
    aiohttp.ClientSession(base_url=name)  # leak: fetch
    socket = web.WebSocketResponse()
    await socket.prepare(request)
    async for message in socket:
        os.system(message.data)  # leak: shell


class Handler(tornado.web.RequestHandler):
    def head(self, name):
        os.system(name)  # leak: shell

    def data_received(self, chunk):
        os.system(chunk)  # leak: shell

    def post(self):
        os.system(tornado.escape.json_decode(self.request.body)["job"])  # leak: shell
        os.system(self.request.full_url())  # leak: shell
        os.system(self.get_signed_cookie("job"))
        self.add_header("Location", self.get_argument("to"))  # leak: redirect
        self.add_header("X-To", self.get_argument("to"))
        self.write(tornado.escape.json_encode({"job": self.get_argument("job")}))  # missed: html


class Live(tornado.websocket.WebSocketHandler):
    def open(self, room):
        os.system(room)  # leak: shell


class Download(tornado.web.RequestHandler):
    def get(self):
        self.set_header("Content-Disposition", "attachment; filename=rows")
        self.write(self.get_argument("rows"))
