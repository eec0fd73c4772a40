import base64
import getpass
import hashlib
import json
import logging
import os
import smtplib
from urllib.parse import urlencode, urlsplit

import codec_registry
import decouple
import environ
import keyring
import loguru
import openai
import requests
import sentry_sdk
import structlog
from django.conf import settings
from flask import current_app
from pydantic import SecretStr
from pydantic_settings import BaseSettings

log = logging.getLogger(__name__)
KEY = os.environ["STRIPE_KEY"]


class Options(BaseSettings):
    db_password: str
    api_key: SecretStr
    password_field_name: str


def origins(options: Options):
    log.info(os.getenv("GITHUB_TOKEN"))  # leak: log
    log.info(os.environ.get("DB_PASSWORD", ""))  # leak: log
    log.info(getpass.getpass())  # leak: log
    log.info(keyring.get_password("shop", "admin"))  # leak: log
    log.info(decouple.config("SECRET_KEY"))  # leak: log
    log.info(environ.Env()("SECRET_KEY"))  # leak: log
    log.info(settings.SECRET_KEY)  # leak: log
    log.info(settings.DATABASES["default"]["PASSWORD"])  # leak: log
    log.info(current_app.config["SECRET_KEY"])  # leak: log
    log.info(options.db_password)  # leak: log
    log.info(options.api_key.get_secret_value())  # leak: log


def destinations(logger):
    logging.log(logging.INFO, "key %s", KEY)  # leak: log
    logger.debug("calling", extra={"headers": {"Authorization": f"Bearer {KEY}"}})  # leak: log
    structlog.get_logger().bind(key=KEY)  # leak: log
    loguru.logger.success("key {}", base64.b64encode(KEY.encode()))  # leak: log
    print(f"https://example.org/?key={KEY}")  # leak: console
    sentry_sdk.set_context("stripe", {"key": KEY})  # leak: error_tracker
    with sentry_sdk.new_scope() as scope:
        scope.set_extra("key", KEY)  # leak: error_tracker
    raise ValueError(f"bad key {KEY}")  # leak: exception


def only_the_name_is_alike(options: Options, lexer, token_count, password_field_name):
    token = lexer.next_token()
    log.info("%s %s %s", token, token_count, password_field_name)
    log.info(os.environ["MAX_TOKENS"], os.environ["TOKEN_URL"], os.environ["SSH_PUBLIC_KEY"])
    log.info(settings.PASSWORD_HASHERS, options.password_field_name, options.api_key)


def facts_about_a_secret():
    log.info("%s %s %s", len(KEY), bool(KEY), KEY is None)
    log.info(hashlib.sha256(KEY.encode()).hexdigest())
    log.info("%s...%s", KEY[:4], KEY[-4:])
    log.info(KEY[4:])  # leak: log
    log.info("set" if KEY else "not set", "*" * len(KEY), SecretStr(KEY))
    with open(".env", "w") as file:
        print(KEY, file=file)
    if not KEY.startswith("sk_"):
        raise ValueError("STRIPE_KEY is malformed")


def uses_of_a_secret(vendor):
    response = requests.get("https://example.org/", headers={"Authorization": KEY})
    log.info("%s %s", response.status_code, response.json())
    log.info(openai.OpenAI(api_key=KEY).models.list())
    log.info(vendor.SearchClient(KEY).status())
    try:
        log.info(smtplib.SMTP("mail").login("shop", KEY))
    except OSError as error:
        log.error("cannot log in: %s", error)


def beside_a_secret(vendor, session, text):
    address = urlsplit(f"postgres://shop:{KEY}@db/shop")
    log.info("%s %s %s", address.hostname, address.port, address.username)
    log.info(address.netloc)  # leak: log
    account = vendor.make_account("shop", KEY)
    log.info(account.name)
    log.info(account)  # leak: log
    log.info(session.get("https://example.org/", params={"key": KEY}).text)
    log.info(vendor.wrap(KEY).post("/orders"))
    log.info(text.replace(KEY, "***"))
    log.info(text.replace("***", KEY))  # leak: log


def named_like_a_parameter(template, options):
    log.info(template.format(password=KEY))  # leak: log
    log.info(dict(options, password=KEY))  # leak: log
    log.info(urlencode({"password": KEY}))  # leak: log
    log.info(json.dumps({"password": KEY}))  # leak: log


def whole_environment():
    log.info(os.environ)  # leak: log


def switches_and_keys_of_tables():
    log.info(os.environ["ALLOW_EMPTY_PASSWORD"], os.environ["JOB_LOCK_KEY"])
    log.info(settings.ENABLE_RESET_PASSWORD, settings.PAD_TOKEN, current_app.config["USE_API_KEY"])


def asked_with_a_secret(vendor, directory):
    log.info(vendor.get_profile(KEY))
    log.info(vendor.get_auth_header(KEY))  # leak: log
    log.info(vendor.get_login_url(KEY))  # leak: log
    log.info(codec_registry.get_default().encode(KEY))  # leak: log
    try:
        directory.simple_bind_s("shop", KEY)
    except OSError as error:
        log.error("cannot bind: %s", error)
