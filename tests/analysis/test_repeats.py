"""One flaw is one finding, however many callers lie above it."""

import pytest

import flowlint
from flowlint.analysis import bounds
from flowlint.analysis.interpreter import following, specialising
from flowlint.policy.loading import parse_policy

PRESETS = 'presets = ["secrets", "injection"]'

CHECKED_IN_THE_CALLEE = """\
def remember(request):
    request.session["draft"] = request.POST  # leak

def keep(request, state):
    request.session["state"] = state

def point(response, request):
    response.headers["Location"] = request.GET["next"]  # leak

def wizard_data(request):
    steps = request.session["wizard"]
    steps[request.resolver_match.kwargs["step"]] = {}  # leak

def view(request, response):
    remember(request)
    keep(request, request.GET["next"])  # leak
    point(response, request)

def step(request):
    wizard_data(request)

def dispatch(request, response):
    view(request, response)
"""
SET_OFF_BY_A_REQUEST = """\
def cart_id(request):
    current = request.session.get("cart")
    if "take" in request.GET:
        current = request.GET["take"]
    request.session["cart"] = current  # leak

def checkout(request):
    cart_id(request)
    cart_id(request)
"""
KNOWN_ONLY_TO_THE_CALLER = """\
import flask

def put(store, value):
    store["query"] = value

def view():
    put(flask.session, flask.request.args["q"])  # leak
"""
SET_OFF_BY_METHODS = """\
import flask, os

class Config:
    def save(self):
        os.remove(self.folder)

    def move(self, folder):
        os.remove(folder)

config = Config()

def configure():
    config.folder = flask.request.form["folder"]
    config.save()  # leak

def rename():
    config.save()  # repeat

def reset():
    config.save()  # repeat

def move_here():
    config.move(config.folder)  # leak

def move_again():
    config.move(config.folder)  # leak
"""
READ_FROM_AN_ARGUMENT = """\
import os

def tidy(asked, note):
    os.remove(asked.headers.get("Name"))
    return note

def other(request):
    tidy({"unused": request.GET["note"]}, "")

def first(request):
    tidy(request, request.GET["note"])  # leak

def second(request):
    tidy(request, request.GET["note"])  # repeat
"""
OWN_RULE = """
ports.form = "flask.request.form"
ports.path = "os.remove(0)"
interfaces.own = { guarantee = "form -/-> path", implicit = false }
"""
SMEARED = """\
import dataclasses, logging, os

@dataclasses.dataclass
class Box:
    held: object

def deep(held):
    return [Box(Box(Box(Box(held))))]

def first():
    len(os.environ["API_KEY"])

def show():
    logging.info("%s", [deep(os.environ["API_KEY"])])  # smeared
    logging.info("%s", [Box(os.environ["API_KEY"]).held])  # leak
"""


@pytest.fixture(params=["followed", "by summaries"])
def either_way(request, monkeypatch):
    if request.param == "by summaries":
        monkeypatch.setattr(following, "is_affordable", lambda *_: False)


def found(folder, text, policy=PRESETS):
    loaded = parse_policy(policy, folder / "flowlint.toml")
    return [each.line for each in flowlint.check_source(text, folder / "app.py", policy=loaded)]


def marked(text, *marks):
    return [n for n, line in enumerate(text.splitlines(), 1) if line.endswith(marks)]


@pytest.mark.parametrize(
    "text",
    [CHECKED_IN_THE_CALLEE, SET_OFF_BY_METHODS, SET_OFF_BY_A_REQUEST],
    ids=["place", "self", "request"],
)
def test_callers_do_not_repeat_a_finding(either_way, tmp_path, text):
    assert found(tmp_path, text) == marked(text, "# leak")


def test_a_source_that_a_callee_reads_from_its_argument_is_shown_once(tmp_path, monkeypatch):
    monkeypatch.setattr(following, "is_affordable", lambda *_: False)
    monkeypatch.setattr(specialising, "_says_more", lambda *_: False)
    assert found(tmp_path, READ_FROM_AN_ARGUMENT) == marked(READ_FROM_AN_ARGUMENT, "# leak")


def test_a_place_that_only_the_caller_knows_is_reported_there(either_way, tmp_path):
    assert found(tmp_path, KNOWN_ONLY_TO_THE_CALLER) == marked(KNOWN_ONLY_TO_THE_CALLER, "# leak")


@pytest.mark.parametrize(
    "policy", [OWN_RULE, "thorough = true\n" + PRESETS], ids=["own", "thorough"]
)
def test_each_call_is_reported_where_doubtful_flows_are(either_way, tmp_path, policy):
    expected = marked(SET_OFF_BY_METHODS, "# leak", "# repeat")
    assert found(tmp_path, SET_OFF_BY_METHODS, policy) == expected


@pytest.mark.parametrize(("effort", "marks"), [(10**6, ("# leak", "# smeared")), (-1, ("# leak",))])
def test_a_smeared_object_counts_only_in_a_small_project(tmp_path, monkeypatch, effort, marks):
    monkeypatch.setattr(following, "is_affordable", lambda *_: False)
    monkeypatch.setattr(bounds, "EFFORT", effort)
    assert found(tmp_path, SMEARED) == marked(SMEARED, *marks)
