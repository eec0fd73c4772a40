"""Every name in the presets exists in the real library, with the arguments that they select.

`pip install ".[presets-test]"` brings the libraries. Outside CI, a missing one is skipped.
"""

import builtins
import os
import socket
from collections import defaultdict
from importlib import import_module

import pytest

from flowlint.policy.loading import parse_policy, preset_names
from tests.presets.real_names import accepts, is_installed, resolve

pytestmark = pytest.mark.filterwarnings("ignore")

POLICY = parse_policy("", "flowlint.toml", presets=preset_names())

# The first three are too large, python-ldap has no wheel, and LiteLLM goes online when imported.
NOT_INSTALLED = {"torch", "cv2", "selenium", "ldap", "litellm"}

NOT_CHECKED = {
    # Older releases had these, and programs still use them.
    *("analytics", "flask.Markup", "flask.escape"),
    *("posthog.identify", "posthog.Posthog.identify", "sentry_sdk.Scope.user"),
    *("urlparse", "urllib.quote", "urllib.urlencode", "six.moves.urllib.parse"),
    # These are set or looked up at run time.
    *("flask_sqlalchemy.SQLAlchemy.text", "django.http.HttpRequest.session", "?.query.*"),
    "django.http.HttpRequest.resolver_match.kwargs",
    *("?.env.from_string", "?.parents.__contains__", "tempfile.NamedTemporaryFile.name"),
    *("?.parent.__eq__", "django.db.models.Model.id"),
    *("?.parts.__contains__", "sys.stdout.buffer.write", "sys.stderr.buffer.write"),
    *(f"django.core.management.BaseCommand.{each}.write" for each in ("stdout", "stderr")),
    # These belong to python-ldap, PyMongo, Boto3 and Redis.
    *("?.search_s", "?.search_st", "?.search_ext*", "?.find_one", "?.client", "?.from_url"),
    # These belong to IPython, GitPython, Matplotlib and Google's older client.
    *("?.run_cell", "?.clone_from", "?.savefig"),
    *("google.generativeai.*.send_message*", "google.generativeai.*.generate_content*"),
    # These belong to the clients of Azure, Google Cloud, Vault, AWS and RudderStack.
    *("?.get_secret", "?.properties", "?.access_secret_version", "?.read_secret_version"),
    *("?.get_parameter", "?.download_file", "?.generate_presigned_url", "rudderstack.analytics"),
    # These stand for a piece of a split text, and for a path through a client.
    *("str.split.__getitem__", "?.threads.messages.create"),
    # These are the way that many libraries name such a method.
    *("?.lookup", "?.bind_user", "?.redirect_to", "?.sanitize_filename", "?.user_id"),
    *("?.country_code", "?.acquire_token*"),
}
# A leading `*` or `self.` stands for the user's code. `?.*Client` and its kin are conventions.
CONVENTIONS = (
    "*",
    "self.",
    "?.*",
    "?.get_*",
    "?.find_*",
    "?.list_*",
    "?.lookup_*",
    "?.verify_*",
    "?.validate_*",
    "?.decode_*",
    "?.authenticate_*",
    "?.check_auth*",
    "?.render_*",
)
WILDCARDS = {"psycopg*": "psycopg", "langchain*": "langchain_core.runnables.Runnable"}
# The members that are selected on these classes are the user's own.
BASE_CLASSES = (
    "pydantic_settings.BaseSettings",
    "pydantic.BaseModel",
    "flask_socketio.Namespace",
    "django_filters.*FilterSet",
)

# `?.method` names no class, so some method of these must fit it.
OWNERS = """
    str bytes dict hashlib.blake2b datetime.datetime pathlib.Path logging.Logger django.shortcuts
    sqlite3.Cursor psycopg2.extensions.cursor psycopg2.extensions psycopg.Cursor pymysql.converters
    aiosqlite.Connection asyncpg.Connection databases.Database peewee.Database pandas
    sqlalchemy sqlalchemy.Connection sqlalchemy.Select sqlalchemy.Insert sqlalchemy.TextClause
    flask_sqlalchemy.SQLAlchemy django.db.models.QuerySet django.contrib.auth.models.User
    django.contrib.auth.models.User.objects django.db.backends.utils.CursorWrapper
    django.contrib.flatpages.models.FlatPage django.http.QueryDict django.contrib.auth
    flask.Flask werkzeug.datastructures.FileStorage fastapi.FastAPI tornado.web.RequestHandler
    tornado.httpclient.HTTPClient starlette.templating.Jinja2Templates aiohttp.web.Request yarl.URL
    lxml.etree._Element ldap3.Connection ldap3.extend.StandardExtendedOperations paramiko.SSHClient
    zipfile.ZipFile pydantic.SecretStr structlog.stdlib.BoundLogger smtplib.SMTP urllib.request
    requests httpx cryptography.fernet.Fernet itsdangerous.Signer openai.resources.chat.Completions
    asyncpg pydantic.BaseModel werkzeug.datastructures.MultiDict
    OSError subprocess.CalledProcessError django.core.paginator.Paginator
    django.contrib.sessions.backends.db itsdangerous.Serializer duckdb
    argon2.PasswordHasher anthropic.resources.Messages google.genai.models.Models
    django.http.HttpRequest urllib.parse.SplitResult requests.Response aiohttp.ClientResponse
    sqlalchemy.Column starlette.datastructures.URL flask_restful.Api flask.views.View
    asyncio.AbstractEventLoop starlette.requests.Request starlette.datastructures.UploadFile
    werkzeug.datastructures.Accept jinja2.Environment sqlalchemy.Result
    oauthlib.oauth2.Server
    django.forms.Form django.core.files.uploadedfile.TemporaryUploadedFile
    pymysql.connections.Connection cryptography.hazmat.primitives.serialization
    werkzeug.utils rest_framework.serializers.Serializer
    django.contrib.auth.tokens.PasswordResetTokenGenerator os.stat_result sqlalchemy.URL
    ollama.Client pandas.DataFrame
    opentelemetry.trace.Span opentelemetry.trace.Tracer
""".split()  # noqa: SIM905


def named_things():
    """Yields each pattern, with the arguments that must exist."""
    for port in POLICY.ports.values():
        for place in port.places:
            yield of_selector(place.selector)
    for declassifier in POLICY.declassifiers:
        yield from map(of_selector, declassifier.selectors + declassifier.after)
    for call in POLICY.call_models:
        roots = call.decorates.roots if call.decorates else ()
        arguments = tuple(root for root in roots if root != "annotation")
        yield from ((pattern, arguments) for pattern in call.patterns)
        yield from ((name, ()) for name in [call.returns] if name)
    for model in POLICY.name_models:
        yield from ((selector.pattern, ()) for selector in model.selectors)
        yield from (
            (name, ()) for name in (model.same_as, model.instance_of, *model.extends) if name
        )


def is_convention(pattern):
    return pattern.startswith(CONVENTIONS) and not pattern.endswith("_or_404")


def of_selector(selector):
    if selector.pattern.startswith(BASE_CLASSES):
        return selector.pattern.rpartition(".")[0], ()
    return selector.pattern, () if selector.decorator else selector.arguments


CLASSES = {
    selector.pattern: model.instance_of
    for model in POLICY.name_models
    for selector in model.selectors
    if model.instance_of and selector.kind == "name"
} | {
    "django.forms.*Form.instance": "django.db.models.Model",
    "flask.session": "flask.sessions.SessionMixin",
    "flask.Flask.jinja_env": "jinja2.Environment",
    "flask.Response.headers": "werkzeug.datastructures.Headers",
    "django.http.HttpRequest.session": "django.contrib.sessions.backends.base.SessionBase",
    "starlette.requests.HTTPConnection.session": "dict",
}
BY_PACKAGE = defaultdict(set)
for pattern, arguments in named_things():
    package = pattern.partition(".")[0]
    if not (pattern in NOT_CHECKED or package in NOT_INSTALLED or is_convention(pattern)):
        BY_PACKAGE["builtins" if hasattr(builtins, package) else package].add((pattern, arguments))
METHODS = BY_PACKAGE.pop("?")


def require(package):
    if not is_installed(package) and os.environ.get("CI") != "true":
        pytest.skip(f"{package} is not installed")


@pytest.fixture(autouse=True)
def offline(monkeypatch):
    monkeypatch.setattr(socket, "getaddrinfo", None)


@pytest.fixture(scope="module", autouse=True)
def django_settings():
    if is_installed("django") and is_installed("rest_framework"):
        apps = [
            f"django.contrib.{app}"
            for app in ("admin", "auth", "contenttypes", "sites", "flatpages")
        ]
        if not (settings := import_module("django.conf").settings).configured:
            settings.configure(INSTALLED_APPS=apps)
        import_module("django").setup()
        for views in ("django.views.generic", "rest_framework.viewsets"):
            import_module(views)


def faults(things, spellings):
    """What is missing under each of the names that `spellings` gives for a pattern."""

    def found(pattern):
        return (each for name in spellings(pattern) for each in resolve(name, CLASSES))

    for pattern, arguments in sorted(things, key=str):
        if not any(True for _ in found(pattern)):
            yield pattern
            continue
        for argument in arguments:
            if not any(accepts(function, argument) for function in found(pattern)):
                yield f"{pattern}({argument})"


@pytest.mark.parametrize("package", sorted(BY_PACKAGE))
def test_names_exist(package):
    real = WILDCARDS.get(package, package)
    require(real.partition(".")[0])
    assert list(faults(BY_PACKAGE[package], lambda name: [name.replace(package, real, 1)])) == []


def test_methods_of_any_receiver_exist():
    for owner in OWNERS:
        if not hasattr(builtins, owner):
            require(owner.partition(".")[0])
    assert list(faults(METHODS, lambda name: [owner + name[1:] for owner in OWNERS])) == []


def test_a_wrong_name_or_argument_is_noticed():
    things = {("os.sistem", ()), ("os.system", (0, 1, "cmd")), ("logging.Logger.inf*", ("msg",))}
    assert list(faults(things, lambda name: [name])) == [
        "os.sistem",
        "os.system(1)",
        "os.system(cmd)",
    ]
