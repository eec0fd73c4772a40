"""The ways to read a Flask request, and what a value passes through on its way."""

import base64
import configparser
import json
import os
from urllib.parse import parse_qs, unquote, unquote_plus

import flask_restful
import jwt
import wtforms
from flask import Blueprint, Flask, g, request
from flask.views import MethodView
from flask_wtf import FlaskForm

app = Flask(__name__)
pages = Blueprint("pages", __name__)


def parts():
    os.system(request.headers.get("X-Job", ""))  # leak: shell
    os.system(request.headers.getlist("X-Job")[0])  # leak: shell
    os.system(request.cookies.get("job"))  # leak: shell
    os.system(request.form.getlist("job")[-1])  # leak: shell
    os.system(next(iter(request.form.keys())))  # leak: shell
    os.system(request.args.to_dict().get("job"))  # leak: shell
    os.system(unquote(request.query_string.decode()).partition("=")[2])  # leak: shell
    os.system(parse_qs(request.query_string.decode()).get("job")[0])  # leak: shell
    os.system(json.loads(request.data).get("job"))  # leak: shell
    os.system((request.get_json(silent=True) or {}).get("job"))  # leak: shell
    os.system(request.files["job"].read())  # leak: shell
    os.system(request.user_agent.string)  # leak: shell
    os.system(request.authorization.username)  # leak: shell
    os.system(request.mimetype)  # leak: shell
    os.system(request.accept_languages.best)  # leak: shell
    os.system(request.accept_languages.best_match(["en", "de"]))
    os.system(request.environ.get("HTTP_X_JOB"))  # leak: shell
    os.system(request.environ["PATH_INFO"])  # leak: shell
    os.system(request.environ["wsgi.input"].read())  # leak: shell
    os.system(request.environ["SERVER_SOFTWARE"])
    os.system(request.method)
    os.system(request.remote_addr)
    for name, value in request.headers:
        os.system(name)  # leak: shell
        os.system(value)  # leak: shell


def defaults(settings):
    os.system(settings.get("job", request.args["job"]))  # leak: shell
    os.system(request.args.get("job", default="ls", type=str))  # leak: shell
    os.system(request.args.get("count", 1, int))
    os.system(request.args.get("count", default=1, type=int))


class Wrapper:
    def __init__(self, incoming):
        self.incoming = incoming

    def field(self, name):
        return self.incoming.form.get(name)

    def query(self, name):
        return self.incoming.args.get(name)

    def fixed(self, name):
        return "ls"


def wrapped():
    os.system(Wrapper(request).field("job"))  # leak: shell
    os.system(Wrapper(request).query("job"))  # leak: shell
    os.system(Wrapper(request).fixed("job"))


@app.before_request
def remember():
    g.job = request.headers["X-Job"]
    g.tool = "ls"


def remembered():
    os.system(g.job)  # leak: shell
    os.system(g.tool)


def carried():
    job = request.args["job"]
    os.system(base64.b64decode(base64.b64encode(job.encode())).decode())  # leak: shell
    os.system(unquote_plus(job)[1:-1])  # leak: shell
    os.system(bytes.fromhex(job).decode())  # leak: shell
    queue = ["ls", job, "pwd"]
    queue.pop(0)
    os.system(queue[0])  # leak: shell
    os.system(queue[1])
    parser = configparser.ConfigParser()
    parser.add_section("jobs")
    parser.set("jobs", "theirs", job)
    parser.set("jobs", "ours", "ls")
    os.system(parser.get("jobs", "theirs"))  # leak: shell
    os.system(parser.get("jobs", "ours"))
    match job.split():
        case ["run", rest]:
            os.system(rest)  # leak: shell
    match job:
        case "ls" | "pwd":
            os.system(job)


def claims():
    token = request.headers["Authorization"]
    os.system(jwt.decode(token, "key", ["HS256"])["job"])
    os.system(jwt.decode(token, options={"verify_signature": False})["job"])  # leak: shell


class Notes(MethodView):
    def get(self, title):
        return f"<h1>{title}</h1>"  # leak: html

    def post(self):
        return {"title": request.form["title"]}

    def put(self):
        return "<p>" + request.form["title"]  # leak: html

    def delete(self, note_id):
        os.system(f"forget {note_id}")


class Jobs(flask_restful.Resource):
    def get(self, name, count, account):
        os.system(account.shell)
        os.system(f"repeat {count}")
        os.system(name)  # leak: shell
        return name

    def delete(self, queue):
        os.system(queue)  # leak: shell


app.add_url_rule("/notes/<title>/<int:note_id>", view_func=Notes.as_view("notes"))
flask_restful.Api(app).add_resource(Jobs, "/jobs/<name>/<int:count>", "/queues/<queue>")


@pages.patch("/notes")
def amend():
    return request.form["title"]  # leak: html


@pages.delete("/notes")
def drop():
    return request.form["title"]  # leak: html


@pages.app_errorhandler(404)
def absent(error):
    return f"No page at {request.path}", 404  # leak: html


@pages.route("/plain")
def plain():
    return request.args["title"], {"Content-Type": "text/plain"}


@pages.route("/json")
def as_json():
    return json.dumps({"title": request.args["title"]})  # leak: html


class Signup(FlaskForm):
    email = wtforms.EmailField()
    secret = wtforms.PasswordField()
    age = wtforms.IntegerField()
    name = wtforms.fields.StringField()


def signup():
    form = Signup()
    os.system(form.email.data)  # leak: shell
    os.system(form.secret.data)  # leak: shell
    os.system(form.name.data)  # leak: shell
    os.system(f"note {form.age.data}")
