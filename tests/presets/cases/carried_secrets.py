"""Secrets that are shown along with all that stands beside them."""

import logging
import os
import subprocess
from pathlib import Path

import click
import requests
import sentry_sdk
from pydantic import SecretStr
from pydantic_settings import BaseSettings
from rich.console import Console
from rich.table import Table

log = logging.getLogger(__name__)


class Storage(BaseSettings):
    bucket: str = "covers"
    secret_access_key: str


class Masked(BaseSettings):
    bucket: str = "covers"
    api_key: SecretStr


def settings_as_a_whole():
    storage = Storage()
    log.info("using %s", storage)  # leak: log
    log.info(f"using {storage!r}")  # leak: log
    log.info("using %s", storage.model_dump())  # leak: log
    log.info("using %s", storage.model_dump(exclude={"secret_access_key"}))
    log.info("using %s", storage.model_dump(include={"bucket"}))
    log.info("using %s", storage.model_dump_json(exclude={"secret_access_key"}))
    log.info("using %s", storage.model_dump_json(exclude={"bucket"}))  # leak: log
    log.info("using %s", storage.bucket)
    log.info("using %s", Masked())


def each_variable():
    for name, value in sorted(os.environ.items()):
        print(name)
        print(f"{name}={value}")  # leak: console
    chosen = {name: value for name, value in os.environ.items() if name.startswith("SHOP_")}
    print(chosen)  # missed: console
    print({name: "***" if "KEY" in name else value for name, value in os.environ.items()})
    print(chosen["SHOP_REGION"])
    print(list(os.environ))


def in_a_table():
    table = Table("name", "value")
    table.add_row("token", os.environ["API_TOKEN"])
    Console().print(table)  # leak: console


def counted():
    keys = os.environ["SHOP_API_KEYS"].split(",")
    for number, key in enumerate(keys):
        log.info("key %s", number + 1)
        log.info("key %s", key)  # leak: log
    log.info("wrote %s", Path("env").write_text(os.environ["API_TOKEN"]))


def first_word():
    command = ["dump", "-h", "db"]
    command.append("--password=" + os.environ["DB_PASSWORD"])
    command += ["--all"]
    print(command[0])


class RefusedError(Exception):
    pass


def tracked(**details):
    with sentry_sdk.new_scope() as scope:
        for name, value in details.items():
            scope.set_extra(name, value)


def reported():
    sentry_sdk.capture_exception(RefusedError(os.environ["API_TOKEN"]))  # leak: error_tracker
    tracked(sent={"key": os.environ["API_TOKEN"]})  # leak: error_tracker


class Profile:
    def __init__(self):
        self.region = "north"
        self.token = os.environ["API_TOKEN"]


@click.group()
@click.pass_context
def tool(context):
    context.obj = Profile()


@tool.command()
@click.pass_obj
def show(profile):
    click.echo(profile.region)
    click.echo(profile.token)  # missed: console


def failed_commands():
    password = os.environ["DB_PASSWORD"]
    try:
        subprocess.run(["dump", "--password", password], check=True)
    except subprocess.CalledProcessError as error:
        log.error("no dump: %s", error)  # leak: log
        log.error("no dump: %s", error.returncode)
        log.error("no dump: %s", error.stderr)
    except FileNotFoundError as error:
        log.error("no program: %s", error)
    try:
        subprocess.run(["dump"], env={"PASSWORD": password}, check=True)
    except subprocess.CalledProcessError as error:
        log.error("no dump: %s", error)


def failed_requests():
    key = os.environ["API_KEY"]
    try:
        requests.get("https://example.org/rates", params={"key": key}).raise_for_status()
    except requests.HTTPError as error:
        log.error("no rates: %s", error)  # leak: log
        log.error("no rates: %s", error.response.status_code)
    try:
        requests.get("https://example.org/rates", headers={"key": key}).raise_for_status()
    except requests.HTTPError as error:
        log.error("no rates: %s", error)
    try:
        requests.get(f"https://example.org/{key}/rates")
    except KeyError as error:
        log.error("no rate: %s", error)
    except requests.exceptions.RequestException:
        log.error("no rates")
    except Exception as error:
        log.error("no rates: %s", error)
