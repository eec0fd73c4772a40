"""Code that a framework calls with a part of the request, other than a view."""

import os
from typing import Annotated

import django_filters
import flask
import flask_httpauth
import flask_socketio
from django.contrib.auth.backends import BaseBackend
from django.urls import path
from django.views.generic import RedirectView
from fastapi import Depends, FastAPI, Request
from fastapi.security import OAuth2PasswordRequestForm
from rest_framework import authentication, serializers

api = FastAPI()
tokens = flask_httpauth.HTTPTokenAuth()


@tokens.verify_token
def is_known(token):
    os.system(token)  # leak: shell


class Console(flask_socketio.Namespace):
    def on_run(self, command):
        os.system(command)  # leak: shell

    def tidy(self, command):
        os.system(command)


class Directory(BaseBackend):
    def authenticate(self, request, username=None, password=None):
        os.system(username)  # leak: shell


class Roles:
    def process_view(self, request, view_func, view_args, view_kwargs):
        os.system(view_kwargs["role"])  # leak: shell


class Outbound(RedirectView):
    def get_redirect_url(self, *args, **kwargs):
        return "https://" + kwargs["host"]  # leak: redirect


class Numbered(RedirectView):
    def get_redirect_url(self, *args, **kwargs):
        return f"https://shard{kwargs['number']}.example.org"


urlpatterns = [
    path("out/<path:host>", Outbound.as_view()),
    path("shard/<int:number>", Numbered.as_view()),
]


class Vehicles(django_filters.FilterSet):
    plate = django_filters.CharFilter(method="by_plate")

    def by_plate(self, queryset, name, value):
        os.system(name)
        return queryset.extra(where=[f"plate = '{value}'"])  # leak: sql


class FormulaField(serializers.Field):
    def to_internal_value(self, data):
        return eval(data)  # leak: code


class Units(authentication.TokenAuthentication):
    def authenticate(self, request):
        os.system(authentication.get_authorization_header(request))  # leak: shell

    def authenticate_credentials(self, key):
        os.system(key)  # leak: shell


@api.post("/token")
def token(form: Annotated[OAuth2PasswordRequestForm, Depends()]):
    os.system(form.client_id)  # leak: shell


class WsgiMiddleware:
    def __call__(self, environ, start_response):
        environ["SHOP_PROFILE"] = environ["QUERY_STRING"]
        environ["SHOP_KIND"] = "plain"


def left_in_the_environ():
    os.system(flask.request.environ["SHOP_PROFILE"])  # leak: shell
    os.system(flask.request.environ["SHOP_KIND"])


class AsgiMiddleware:
    async def __call__(self, scope, receive, send):
        scope["skin"] = scope["query_string"].decode()


def left_in_the_scope(request: Request):
    os.system(request.scope["skin"])  # leak: shell
    os.system(request.scope["type"])
