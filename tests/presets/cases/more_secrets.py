"""Secrets that come from a store of them, or with a request."""

import logging
import os
from typing import Annotated

import boto3
import flask
import hvac
import tornado.web
from aiohttp import web
from azure.keyvault.secrets import SecretClient
from fastapi import Depends, FastAPI, Form
from fastapi.security import OAuth2PasswordBearer

api = FastAPI()
scheme = OAuth2PasswordBearer("token")


def from_stores():
    item = SecretClient("https://vault.example", None).get_secret("master")
    logging.info("%s", item.value)  # leak: log
    logging.info("%s %s", item.name, item.properties.created_on)
    logging.info("%s", hvac.Client().secrets.kv.v2.read_secret_version("etl"))  # leak: log
    store = boto3.client("ssm")
    logging.info("%s", store.get_parameter(Name="key", WithDecryption=True))  # leak: log
    logging.info("%s", store.get_parameter(Name="region"))
    with open("/run/secrets/token") as mounted, open("/etc/hostname") as plain:
        logging.info("%s", mounted.read())  # leak: log
        logging.info("%s", plain.read())


def from_a_request():
    logging.info("%s", flask.request.headers.get("Authorization"))  # leak: log
    logging.info("%s", flask.request.authorization.password)  # leak: log
    logging.info("%s", flask.request.authorization.username)
    logging.info("%s", flask.request.form["new_password"])  # leak: log
    logging.info("%s", flask.request.form["remember_password"])


@api.post("/link")
def link(bank_password: Annotated[str, Form()], bearer: Annotated[str, Depends(scheme)]):
    logging.info("%s", bank_password)  # leak: log
    logging.info("%s", bearer)  # leak: log


class Login(tornado.web.RequestHandler):
    def post(self):
        logging.info("%s", self.get_body_argument("password"))  # leak: log
        logging.info("%s", self.get_body_argument("user"))


def in_errors():
    token = os.environ.get("GITHUB_TOKEN")
    if not token:
        raise RuntimeError(f"the token is {token!r}")  # false alarm: exception
    raise web.HTTPForbidden(reason=token)  # leak: exception
