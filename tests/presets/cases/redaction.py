"""The ways in which programs take a secret out of what they log, and those that only seem to."""

import hmac
import logging
import os
import re
import secrets
from dataclasses import dataclass, field
from urllib.parse import quote

import attrs
import pydantic
from django.utils.crypto import constant_time_compare
from flask import current_app
from honeybadger import honeybadger
from opentelemetry import trace
from sqlalchemy import make_url

log = logging.getLogger(__name__)
HIDDEN = {"authorization", "cookie"}
BEARER = re.compile(r"(Bearer\s+)\S+")


def without(text, secret):
    return text.replace(secret, "***")


def replaced():
    token = os.environ["GIT_TOKEN"]
    remote = f"https://ci:{token}@git.example.org/shop"
    log.info(remote.replace(token, "[token]"))
    log.info(without(remote, token))
    log.info(without(remote, "ci"))  # leak: log
    log.info(remote.replace(remote.split("/")[-1], "other"))  # leak: log
    log.info(remote.replace("https", "ssh"))  # leak: log
    log.info(f"https://ci:{quote(token)}@git.example.org".replace(token, "***"))  # leak: log
    log.info("token: X".replace("X", token))  # leak: log


def substituted():
    header = "Authorization: Bearer " + os.environ["API_TOKEN"]
    log.info(BEARER.sub(r"\1[filtered]", header))
    log.info(re.sub(r"://[^@]+@", "://***@", f"redis://:{os.environ['REDIS_PASSWORD']}@cache"))
    log.info(re.sub(r"(password=)[^&]+", r"\1***", "?password=" + os.environ["DB_PASSWORD"]))
    log.info(re.sub(r"\s+", " ", header))  # leak: log
    log.info(re.sub(r".*Bearer\s+", "", header))  # leak: log


def masked(headers):
    return {name: "***" if name.lower() in HIDDEN else value for name, value in headers.items()}


def chosen_by_key(language):
    headers = {"Accept": "text/plain"}
    if language:
        headers["Accept-Language"] = language
        headers["Authorization"] = os.environ["API_TOKEN"]
    log.info(masked(headers))
    for name, value in headers.items():
        if name != "Authorization":
            log.info("%s: %s", name, value)
        if name != "Accept":
            log.info("%s: %s", name, value)  # leak: log
    headers["X-Api-Key"] = os.environ["API_KEY"]
    log.info(masked(headers))  # leak: log


WORDS = ("secret", "auth")
NAMES = frozenset({"authorization", "cookie"})
PATTERN = re.compile("auth|token", re.IGNORECASE)
CHANGING = {"authorization"}


def show_everything():
    CHANGING.clear()


def masked_in_other_ways(is_signed):
    headers = {"Accept": "text/plain"}
    if is_signed:
        headers["Authorization"] = os.environ["API_TOKEN"]
    log.info({k: v for k, v in headers.items() if k.lower() not in NAMES})
    log.info({k: v for k, v in headers.items() if k not in NAMES})  # leak: log
    log.info({k: v for k, v in headers.items() if k.lower() not in CHANGING})  # leak: log
    log.info({k: v for k, v in headers.items() if not any(w in k.lower() for w in WORDS)})
    log.info({k: v for k, v in headers.items() if not any(w in k for w in WORDS)})  # leak: log
    log.info({k: "***" if PATTERN.search(k) else v for k, v in headers.items()})
    log.info({k: "***" if re.search("auth", k) else v for k, v in headers.items()})  # leak: log


def overwritten_in_a_copy(is_signed):
    headers = {"Accept": "text/plain"}
    if is_signed:
        headers["Authorization"] = os.environ["API_TOKEN"]
    first, second, third = headers.copy(), headers.copy(), headers.copy()
    if "Authorization" in first:
        first["Authorization"] = "***"
    log.info(first)
    for name in ("Authorization", "Cookie"):
        if second.get(name):
            second[name] = "***"
    log.info(second)
    if "Cookie" in third:
        third["Authorization"] = "***"
    log.info(third)  # leak: log


def overwritten_key_by_key():
    headers = {"Accept": "text/plain", "Authorization": os.environ["API_TOKEN"]}
    for name in headers:
        if name.lower() in HIDDEN:
            headers[name] = "***"
    log.info(headers)


def only_the_names():
    current_app.config["DATABASE"] = "postgres://app:" + os.environ["DB_PASSWORD"]
    log.info(sorted(current_app.config))
    log.info(current_app.config["DATABASE"])  # leak: log


def tests_of_a_secret(given):
    key = os.environ["API_KEY"]
    log.info(key and "configured")
    log.info(key or "missing")  # leak: log
    log.info(hmac.compare_digest(given, key))
    log.info(secrets.compare_digest(given, key))
    log.info(constant_time_compare(given, key))
    log.info(os.environ["API_KEYS"].split(",").index(given))


def addresses():
    built = pydantic.PostgresDsn.build(scheme="postgresql", password=os.environ["DB_PASSWORD"])
    log.info(built)  # leak: log
    address = make_url(f"postgresql://app:{os.environ['DB_PASSWORD']}@db/shop")
    log.info(address.render_as_string(hide_password=True))
    log.info(address.render_as_string())
    log.info(address.render_as_string(hide_password=False))  # leak: log


class Wrapped:
    def __init__(self, value):
        self.value = value

    def __repr__(self):
        return "Wrapped(...)"


class Directory:
    def __init__(self):
        self.password = os.environ["LDAP_PASSWORD"]

    def __repr__(self):
        return "<Directory>"

    def connect(self):
        log.info("binding %r", self)
        log.info("binding %r", vars(self))  # leak: log


class Plain:
    def __init__(self):
        self.password = os.environ["LDAP_PASSWORD"]

    def connect(self):
        log.info("binding %s", self)
        log.info(f"binding {self}")


class Telling:
    def __init__(self):
        self.password = os.environ["LDAP_PASSWORD"]

    def __repr__(self):
        return f"<Telling {self.password}>"

    def connect(self):
        log.info("binding %r", self)  # leak: log


@dataclass
class Login:
    password: str
    pin: str = field(default="", repr=False)


@attrs.define
class Provider:
    key: str = attrs.field(repr=lambda _: "***")


class Account(pydantic.BaseModel):
    name: str = ""
    key: str = pydantic.Field(repr=False)


def shown_inside_containers():
    key = os.environ["API_KEY"]
    log.info([Wrapped(key)])
    log.info(f"{ ({'current': Wrapped(key)}) }")
    log.info([Login("", key)])
    log.info([Login(key)])  # leak: log
    log.info([Wrapped(key), key])  # leak: log
    log.info({key: Wrapped("")})  # leak: log
    log.info(Provider(key))
    log.info(Account(key=key))
    log.info(Account(key="", name=key))  # leak: log
    log.info(Account(key=key).model_dump())  # leak: log


def other_trackers(tracer):
    key = os.environ["API_KEY"]
    honeybadger.notify(error_class="Refused", error_message=key)  # leak: error_tracker
    trace.get_current_span().set_attribute("key", key)  # leak: error_tracker
    with tracer.start_as_current_span("send") as span:
        span.record_exception(TimeoutError(), attributes={"key": key})  # leak: error_tracker
        span.set_attribute("key.length", len(key))
