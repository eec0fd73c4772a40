"""A handler of `Exception` gets what no nearer handler takes."""

from flask import Flask, abort, request
from werkzeug.exceptions import BadRequest, HTTPException

app = Flask(__name__)


@app.errorhandler(BadRequest)
def bad_request(error):
    return f"<p>{error.description}</p>", 400


@app.errorhandler(Exception)
def any_error(error):
    if isinstance(error, HTTPException):
        return error
    return f"<p>{error}</p>", 500


@app.get("/<int:kind>")
def fail(kind):
    name = request.args["name"]
    if kind == 1:
        abort(400, name)  # leak: html
    if kind == 2:
        abort(404, name)
    raise ValueError(name)  # leak: html
