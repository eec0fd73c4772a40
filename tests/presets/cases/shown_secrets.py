"""Secrets within a larger whole, and the less usual ways to show one."""

import json
import logging
import os
import subprocess
import sys

import attrs
import click
from django.core.management.base import BaseCommand
from pydantic import BaseModel

log = logging.getLogger(__name__)


def whole_environment():
    log.info(os.environ)  # leak: log
    log.info(f"started with {os.environ}")  # leak: log
    print(json.dumps(dict(os.environ)))  # leak: console
    log.info(sorted(os.environ))
    log.info("{HOME}".format(**os.environ))


def copy_of_the_environment():
    variables = os.environ.copy()
    log.info(variables["HOME"])
    log.info(subprocess.run(["ls"], env=variables).stdout)
    log.info(variables["DB_PASS"])  # leak: log
    log.info("with %s", variables)  # leak: log


def extended_environment():
    variables = {**os.environ, "MODE": "quiet"}
    log.info(variables["HOME"] + variables["MODE"])
    log.info("with %s", variables)  # leak: log


def partly_known_name(service):
    log.info(os.environ[f"{service}_PASSWORD"])  # leak: log
    log.info(os.getenv(service + "_TOKEN"))  # leak: log
    log.info(os.environ[f"{service}_HOST"])


def streams(file, logger, error):
    key = os.environ["API_KEY"]
    json.dump({"key": key}, sys.stdout)  # leak: console
    json.dump({"key": key}, file)
    sys.stderr.buffer.write(key.encode())  # leak: console
    logger.log(logging.INFO, "using %s", key)  # leak: log
    error.add_note(key)  # leak: exception


class Command(BaseCommand):
    def handle(self):
        self.stdout.write(os.environ["API_KEY"])  # leak: console


@click.command()
@click.option("--pin", hide_input=True)
@click.option("--deploy-token", envvar="DEPLOY_TOKEN")
@click.option("--region", envvar="REGION")
def deploy(pin, deploy_token, region):
    print(pin)  # leak: console
    print(deploy_token)  # leak: console
    print(region)


class Login(BaseModel):
    user: str
    word: str


@attrs.define
class Vault:
    _key: str


def records():
    login = Login(user="backup", word=os.environ["DB_PASSWORD"])
    log.info(login.model_dump(exclude={"word"}))
    log.info(login.model_dump(exclude={"user"}))  # leak: log
    log.info(login.model_dump()["user"])
    log.info(Login.model_construct(word=login.word).word)  # leak: log
    log.info(Vault(key=login.word)._key)  # leak: log
