import flask
import jinja2
from django.http import HttpResponse, HttpResponseRedirect
from django.template import engines
from flask.helpers import send_from_directory

app = flask.Flask(__name__)


def export(request, kind):
    response = HttpResponse(request.GET["rows"], content_type=kind)
    response["Content-Disposition"] = f"attachment; filename={kind}"
    return response


def preview(request):
    response = HttpResponse(request.GET["rows"])  # leak: html
    response["Content-Disposition"] = "inline"
    return response


def as_text(request):
    response = HttpResponse(request.GET["rows"])
    response["Content-Type"] = "text/plain"
    return response


def as_style(request):
    return HttpResponse(request.GET["rules"], content_type="text/css")


def reload(request):
    request.session["folder"] = request.GET["folder"]  # leak: session
    return HttpResponseRedirect(request.get_full_path())


def not_found(request):
    return HttpResponse(f"No page at {request.get_full_path()}")  # leak: html


@app.route("/download/<rows>")
def download(rows):
    return flask.Response(rows, headers={"Content-Disposition": "attachment; filename=rows"})


@app.route("/static/<path:name>")
def static(name):
    return send_from_directory("static", name)


class Report:
    def __init__(self, title):
        self.title = title


def store(shelf):
    shelf.save(Report(flask.request.form["title"]))
    upload = flask.request.files["report"]
    upload.save(upload.filename)  # leak: path
    upload.save(f"reports/{upload.filename}")  # leak: path


def search(session, query, model):
    words = flask.request.args["words"]
    session.execute(query.having(model.title.ilike(words)))
    session.execute(query.format(words))  # leak: sql


def next_page(address):
    return flask.redirect(address.include_query_params(page=flask.request.args["page"]))


def moved():
    return flask.Response(headers={"Location": flask.request.args["to"]})  # leak: redirect


def layouts(request):
    engines["django"].from_string(request.POST["layout"])  # leak: template
    jinja2.DictLoader({"page": request.POST["layout"]})  # leak: template


def greeting():
    values = dict(flask.request.args)
    return flask.render_template_string("Hello {{ name }}", **values)
