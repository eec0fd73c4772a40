"""Decoding can bring back what a check or an escaper had ruled out."""

import base64
import html
import os
import unicodedata
from urllib.parse import quote, unquote

from flask import Flask, abort, request, send_file

app = Flask(__name__)


def decoded(text):
    return unquote(text)


def tidied(text):
    return os.path.basename(unquote(text))


@app.route("/late")
def decoded_after_the_check():
    name = request.args["name"]
    earlier = unquote(name)
    if ".." in name:
        abort(400)
    send_file("/srv/" + name)
    send_file("/srv/" + unquote(name))  # leak: path
    send_file("/srv/" + earlier)  # leak: path
    send_file("/srv/" + decoded(name))  # leak: path
    send_file(b"/srv/" + base64.urlsafe_b64decode(name))  # leak: path
    send_file("/srv/" + unquote(os.path.basename(request.args["other"])))  # leak: path


@app.route("/early")
def decoded_before_the_check():
    name = unquote(request.args["name"])
    if ".." in name:
        abort(400)
    send_file("/srv/" + name)
    send_file("/srv/" + tidied(request.args["other"]))


@app.route("/letters")
def letters_decode_to_themselves():
    name = request.args["name"]
    if name.isalnum():
        send_file("/srv/" + unquote(name))


@app.route("/unescaped")
def unescaped():
    name = request.args["name"]
    if name == "a":
        return html.unescape(html.escape(request.args["text"]))  # leak: html
    if name == "b":
        return unquote(quote(request.args["text"]))  # leak: html
    if name == "c":
        return unicodedata.normalize("NFKC", request.args["text"].replace("<", ""))  # leak: html
    return html.escape(html.unescape(name))
