"""Checks and escapers that hold in one place and not in the next."""

import binascii
import difflib
import hashlib
import hmac
import html
import os
import pickle
import tarfile
import unicodedata
from xml.sax.saxutils import escape as escape_xml

import flask
from fastapi import FastAPI, Request
from fastapi.responses import HTMLResponse
from lxml import etree
from markupsafe import Markup, escape
from models import Base, session

api = FastAPI()
KEY = b"known to the server"


def places_in_a_tag():
    link = flask.request.args["link"]
    Markup(f"<a href={escape(link)}>")  # leak: html
    Markup(f'<a class="x" title={html.escape(link)}>')  # leak: html
    Markup(f'<a title="x={escape(link)}">')
    Markup(f"<p class=x>size={escape(link)}</p>")
    Markup(unicodedata.normalize("NFKC", html.escape(link)))  # leak: html
    Markup(html.escape(unicodedata.normalize("NFKC", link)))


def type_that_the_request_chooses():
    given = flask.request.args
    flask.Response(given["body"], mimetype=given["type"])  # leak: html
    flask.Response(given["body"], mimetype=os.environ["TYPE"])


@api.get("/about")
def own_address(request: Request):
    HTMLResponse(f"<p>{request.url.scheme}://{request.url.netloc}</p>")
    HTMLResponse(f"<p>{request.url.path}</p>")  # leak: html


def redirects():
    target = flask.request.args["next"]
    flask.redirect("/" + target.lstrip("/\\"))
    flask.redirect("/" + target.lstrip("/"))  # leak: redirect
    flask.redirect(target.lstrip("/\\"))  # leak: redirect
    flask.redirect(flask.request.headers["referer"])


def signed():
    body, signature = flask.request.get_data(), flask.request.headers["Signature"]
    expected = hmac.new(KEY, body, hashlib.sha256).hexdigest()
    pickle.loads(body)  # leak: deserializer
    if hmac.compare_digest(expected, signature):
        pickle.loads(body)
        os.system(body)  # leak: shell


def signed_with_the_clients_key():
    body, given = flask.request.get_data(), flask.request.headers
    if hmac.compare_digest(hmac.new(given["Key"], body, "sha256").digest(), given["Signature"]):
        pickle.loads(body)  # leak: deserializer


def chosen_among_constants():
    given = flask.request.args
    os.system(" ".join(set(given.getlist("flag")) & {"-a", "-b"}))
    os.system(" ".join(set(given.getlist("flag")) & set(given)))  # leak: shell
    os.system(difflib.get_close_matches(given["tool"], ["ls", "du"])[0])
    os.system(difflib.get_close_matches("ls", given.getlist("tool"))[0])  # leak: shell


def hexadecimal():
    text = flask.request.args["text"].encode()
    os.system(text.hex())
    os.system(binascii.hexlify(text))
    os.system(bytes.fromhex(text.hex()))  # leak: shell


def escaped_document():
    note, parser = flask.request.form["note"], etree.XMLParser(resolve_entities=True)
    etree.fromstring(f"<note>{escape_xml(note)}</note>", parser)
    etree.fromstring(f"<note>{note}</note>", parser)  # leak: xml


def name_of_an_upload(request):
    upload = request.FILES["file"]
    os.remove(os.path.join("/srv/files", upload.name))
    os.system("scan " + upload.name)  # leak: shell
    with tarfile.open(fileobj=upload) as archive:
        for member in archive:
            os.remove(os.path.join("/srv/files", member.name))  # leak: path


class Job(Base):
    pass


def record_that_was_found():
    number = flask.request.args["job"]
    if session.get(Job, number) is None:
        os.remove(f"/srv/missing/{number}")  # leak: path
    else:
        os.remove(f"/srv/jobs/{number}")
