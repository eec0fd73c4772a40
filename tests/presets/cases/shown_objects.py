"""An object that holds a secret leaks it only if its text shows it."""

import logging
import os
from dataclasses import dataclass

import keyring
import requests

log = logging.getLogger(__name__)


class Plain:
    def __init__(self, key):
        self.key = key


class Masked(Plain):
    def __repr__(self):
        return f"<key ending in {self.key[-4:]}>"


class Frank(Masked):
    def __str__(self):
        return self.key


@dataclass
class Record:
    key: str

    def __str__(self):
        return "a record"


class QuietError(Exception):
    def __str__(self):
        return "the key was refused"


class LoudError(Exception):
    def __init__(self, key):
        super().__init__()
        self.key = key

    def __str__(self):
        return f"{self.key} was refused"


def shown():
    key = os.environ["API_KEY"]
    log.info("%s", Plain(key))
    log.info("%r", Masked(key))
    print(Masked(key))
    log.info("%s", Frank(key))  # leak: log
    log.info("%r", Record(key))  # leak: log


def raised(is_loud):
    if is_loud:
        raise LoudError(os.environ["API_KEY"])  # leak: exception
    raise QuietError(os.environ["API_KEY"])


def from_a_keyring():
    entry = keyring.get_credential("ftp", None)
    print(entry.username)
    print(entry.password)  # leak: console


class Verifier:
    def __init__(self):
        self.previous = os.environ["OLD_SECRET"]

    def dump(self):
        print(self.__dict__)  # leak: console


class Transport:
    def __init__(self, token):
        self.token = token
        self.http = requests.Session()
        self.http.hooks["response"].append(self.on_response)

    def on_response(self, response):
        log.info("sent %s", self.token)


def transport():
    return Transport(os.environ["API_TOKEN"])  # leak: log
