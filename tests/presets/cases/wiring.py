"""Flows that a framework carries from one function to another."""

import logging
import os
from typing import Annotated

import aiohttp
import blinker
import fastapi
import requests
from aiohttp import web
from celery import shared_task
from django.db import models
from django.dispatch import Signal, receiver
from django.views import View
from flask import request as flask_request

log = logging.getLogger(__name__)


@shared_task
def ping(address, event):
    requests.post(address, json=event)


@shared_task(bind=True)
def archive(self, name, note):
    os.system("tar czf " + name)


def queue_tasks():
    ping.delay(flask_request.args["to"], "created")  # leak: fetch
    ping.delay("https://example.org/", flask_request.args["event"])
    archive.apply_async(args=[flask_request.args["name"], "nightly"])  # leak: shell
    archive.apply_async(args=["all.tgz", flask_request.args["note"]])


registered = Signal()
failed = blinker.Namespace().signal("failed")


@receiver(registered)
def note_registration(sender, details, **others):
    log.info("%s", details)


@failed.connect
def note_failure(sender, attempt):
    log.info("%s", attempt)


def send_signals(form):
    registered.send(sender=None, details=form["password"])  # leak: log
    registered.send(sender=None, details=form["name"], key=form["password"])
    failed.send(None, attempt=form["password"])  # leak: log


def django_middleware(request):
    request.region = request.GET["region"]
    request.page_size = int(request.GET["size"])


class Products(models.QuerySet):
    def sold_in(self, region):
        return self.extra(where=[f"region = '{region}'"])


class Product(models.Model):
    objects = Products.as_manager()


class Catalogue(View):
    def get_queryset(self):
        Product.objects.sold_in(self.request.page_size)
        return Product.objects.sold_in(self.request.region)  # leak: sql


class Export(View):
    def setup(self, request):
        self.folder, self.kind = request.GET["folder"], "csv"

    def clean_up(self):
        os.remove(self.kind)
        os.rmdir(self.folder)

    def finish(self):
        self.clean_up()  # leak: path


async def aiohttp_middleware(request: web.Request):
    request["site"], request["zone"] = request.headers["X-Site"], "north"


class Vendor:
    def __init__(self, session: aiohttp.ClientSession):
        self.session = session

    async def read_manifest(self, address):
        return await self.session.get(address)


async def aiohttp_view(request: web.Request):
    os.system("ping " + request["site"])  # leak: shell
    os.system("ping " + request["zone"])
    await request.app["vendor"].read_manifest(request.query["from"])  # leak: fetch


async def open_clients(app):
    app["mirror"] = aiohttp.ClientSession()
    app["notes"] = {}


async def aiohttp_mirror(request: web.Request):
    request.app["notes"].get(request.query["url"])
    await request.app["mirror"].get(request.query["url"])  # leak: fetch


def mirror_application():
    application = web.Application()
    application.on_startup.append(open_clients)
    return application


api = fastapi.FastAPI()


@api.middleware("http")
async def fastapi_middleware(request: fastapi.Request, call_next):
    request.state.channel = request.headers["x-channel"]


def current_channel(request: fastapi.Request):
    return request.state.channel


def current_version():
    return "1"


Channel = Annotated[str, fastapi.Depends(current_channel)]
Version = Annotated[str, fastapi.Depends(current_version)]


@api.post("/announce")
def announce(channel: Channel, version: Version, password: Annotated[str, fastapi.Form()]):
    os.system("announce " + channel)  # leak: shell
    os.system("announce " + version)
    log.info(password)  # leak: log
