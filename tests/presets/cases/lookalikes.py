"""Calls that resemble a dangerous one, beside the one that they resemble."""

import os
import tarfile

import sympy
import yaml
from django.core.paginator import Paginator
from django.shortcuts import redirect
from django.utils.safestring import mark_safe
from django.views.generic import FormView
from flask_socketio import SocketIO


def searches(request, index):
    index.search(**request.GET.dict())
    index.search(search_filter=request.GET["name"])  # leak: ldap


def loaded_documents(request, stream):
    yaml.load(stream, yaml.Loader).get(request.GET["name"])
    yaml.load_all(request.body, yaml.Loader)  # leak: deserializer


def pages(request, rows):
    page = Paginator(rows, 10).get_page(request.GET["page"])
    return mark_safe(f"<p>{page.number}</p>")


def tokens(request, serializer):
    os.system(serializer.loads(request.GET["token"], max_age=60))
    os.system(serializer.loads(request.GET["token"]))  # leak: shell


def saved(request, form, upload):
    form.save(request)
    upload.save(request.GET["name"])  # leak: path


class Edit(FormView):
    def get_success_url(self):
        return redirect("shelf", name=self.request.GET["name"])


class Ledger:
    def update(self, number, column):
        self.cursor.execute(f"UPDATE loans SET {column} = 1 WHERE id = ?", [number])


def no_dictionary_is_updated_with_two_arguments(request, store, options):
    options.update(request.GET)
    store.update(1, request.GET["column"])  # leak: sql


def archives(request):
    with tarfile.open(fileobj=request.FILES["archive"]) as archive:
        archive.extractall("/srv/incoming")  # leak: path
        archive.extractall("/srv/incoming", filter="data")


def formulas_and_queries(request, warehouse):
    sympy.sympify(request.GET["formula"])  # leak: code
    warehouse.sql(f"SELECT {request.GET['column']} FROM loans")  # leak: sql
    warehouse.sql("SELECT * FROM loans WHERE id = ?", params=[request.GET["id"]])


sockets = SocketIO()


@sockets.on("print")
def print_label(message):
    os.system(message["printer"])  # leak: shell
