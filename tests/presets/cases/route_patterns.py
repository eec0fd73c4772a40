"""What a route's pattern or type leaves of its parameters."""

import os

import fastapi
import flask
import tornado.web
from aiohttp import web
from django.urls import path
from django.views.generic import TemplateView
from starlette.routing import Route


class Camera(tornado.web.RequestHandler):
    def get(self, number, name):
        os.remove(f"/srv/cameras/{number}.conf")
        os.remove(f"/srv/cameras/{name}")  # leak: path

    @tornado.web.authenticated
    def delete(self, number, name):
        os.system(f"stop {number}")


class Named(tornado.web.RequestHandler):
    def get(self, rest, slug="index"):
        os.system(f"show {slug}")
        os.system(f"show {rest}")  # leak: shell


class OnTwoRoutes(tornado.web.RequestHandler):
    def get(self, key):
        os.system(f"show {key}")  # leak: shell


class OneSegment(tornado.web.RequestHandler):
    def get(self, name):
        # The pattern sees `%2F`, and the handler is given `/`.
        os.remove(f"/srv/files/{name}")  # leak: path


class Unrouted(tornado.web.RequestHandler):
    def get(self, key):
        os.system(f"show {key}")  # leak: shell


class Report(tornado.web.RequestHandler):
    def get(self, year):
        os.system(f"report {year}")


class Invoice(tornado.web.RequestHandler):
    def get(self, number):
        os.system(f"invoice {number}")


ROUTES = [(r"/reports/([0-9]{4})", Report, {"archived": True})]


def make_app():
    return tornado.web.Application(
        [
            (r"/cameras/(\d+)/(.*)", Camera),
            (r"/named/(?P<slug>[\w-]+)/(?P<rest>.*)", Named),
            (r"/named/(?P<rest>.*)", Named),
            (r"/by-number/(\d+)", OnTwoRoutes),
            (r"/by-name/(.+)", OnTwoRoutes),
            (r"/files/([^/]+)", OneSegment),
            tornado.web.url(r"/invoices/(\d+)", Invoice, name="invoice"),
            *ROUTES,
        ]
    )


async def starlette_order(request):
    os.system(f"order {request.path_params['number']}")
    os.system(f"order {request.path_params.get('key')}")
    os.system(f"order {request.path_params['note']}")  # leak: shell
    os.system(f"order {request.query_params['number']}")  # leak: shell


async def starlette_twice(request):
    os.system(f"order {request.path_params['number']}")  # leak: shell


routes = [
    Route("/orders/{number:int}/{key:uuid}/{note}", starlette_order),
    Route("/new/{number:int}", starlette_twice),
    Route("/old/{number:path}", starlette_twice),
]
api = fastapi.FastAPI()


@api.get("/orders/{number:int}/{note}")
def fastapi_order(number, note):
    os.system(f"order {number}")
    os.system(f"order {note}")  # leak: shell


table = web.RouteTableDef()


@table.get(r"/builds/{number:\d{1,6}}/{step}")
async def aiohttp_build(request):
    os.system(f"build {request.match_info['number']}")
    os.system(f"build {request.match_info['step']}")  # leak: shell
    os.system(f"build {request.query['number']}")  # leak: shell


async def aiohttp_log(request):
    os.remove("/srv/logs/" + request.match_info["name"])
    os.remove("/srv/logs/" + request.match_info["rest"])  # leak: path


application = web.Application()
application.router.add_get("/logs/{name:[a-z0-9]+}/{rest:[^/]+}", aiohttp_log)


site = flask.Flask(__name__)


@site.route("/tables/<int:server>/<uuid:table>")
def all_typed(**kwargs):
    os.system(f"drop {kwargs['table']}")


@site.route("/tables/<int:server>/<table>")
def one_untyped(**kwargs):
    os.system(f"drop {kwargs['table']}")  # leak: shell


@site.route("/tables/<int:server>/<string(length=2):table>")
def one_with_options(**kwargs):
    os.system(f"drop {kwargs['table']}")  # leak: shell


class Page(TemplateView):
    def get_context_data(self, **kwargs):
        os.system(f"show {kwargs['name']}")  # leak: shell


class NumberedPage(TemplateView):
    def get_context_data(self, **kwargs):
        os.system(f"show {kwargs['number']}")


urlpatterns = [path("<name>/", Page.as_view()), path("<int:number>/", NumberedPage.as_view())]
