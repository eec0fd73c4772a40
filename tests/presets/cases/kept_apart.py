import logging
import os

import flask
import tokens
from apscheduler.schedulers.background import BackgroundScheduler

app = flask.Flask(__name__)
scheduler = BackgroundScheduler()


def setting(key, default=None, type=None):
    if key in os.environ:
        return type(os.environ[key]) if type else os.environ[key]
    return default


def read_config():
    config = flask.Config("/")
    config["BASE_URL"] = setting("BASE_URL", "", str)
    config["SECRET_KEY"] = setting("SECRET_KEY", "", str)
    return config


def configure(application):
    application.config.update(read_config())


class Audit:
    def init_app(self, application):
        self.url = application.config["AUDIT_URL"]

    def fail(self):
        logging.warning("cannot reach %s", self.url)


audit = Audit()


def create_app():
    configure(app)
    audit.init_app(app)


@app.route("/audit")
def run_audit():
    audit.fail()
    logging.info(app.config["SEVERITY"])
    logging.info(app.config["SECRET_KEY"])  # leak: log
    return ""


def poll(url, auth):
    print(url)


def schedule():
    options = {"url": "https://example.org", "auth": ("me", os.environ["API_PASSWORD"])}
    logging.info(scheduler.add_job(poll, kwargs=options))


def refresh():
    try:
        logging.info(tokens.decode_token(os.environ["REFRESH_TOKEN"])["jti"])
        tokens.remember(os.environ["REFRESH_TOKEN"])
    except Exception as error:
        logging.error("failed: %s", error)


@app.route("/login")
def login():
    return tokens.provider.authorize_redirect(state=flask.request.args["next"])
