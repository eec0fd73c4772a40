import ast
import html
import json
import os
import pickle
import shlex
import sqlite3
import zipfile

import jinja2
import ldap3
import requests
from django.http import HttpResponse
from django.shortcuts import redirect
from ldap3.utils.conv import escape_filter_chars
from lxml import etree
from rest_framework import serializers, viewsets
from rest_framework.decorators import api_view
from rest_framework.response import Response
from rest_framework.views import APIView

db = sqlite3.connect("shop.db")
directory = ldap3.Connection("directory")
catalog = etree.parse("catalog.xml")


@api_view(["POST"])
def leaking(request):
    name = request.data["name"]
    db.execute(f"SELECT * FROM items WHERE name = '{name}'")  # leak: sql
    os.system("ping " + request.query_params["host"])  # leak: shell
    eval(request.data.get("formula"))  # leak: code
    zipfile.ZipFile(f"files/{name}.zip")  # leak: path
    zipfile.ZipFile(request.data["archive"])
    zipfile.ZipFile(request.query_params["archive"])  # leak: path
    os.remove(os.path.join("files", name))  # leak: path
    pickle.loads(request.body)  # leak: deserializer
    catalog.xpath(f"//item[@name='{name}']")  # leak: xpath
    directory.search("dc=shop", f"(uid={name})")  # leak: ldap
    etree.fromstring(request.body, etree.XMLParser(resolve_entities=True))  # leak: xml
    jinja2.Template("Hello " + name)  # leak: template
    requests.get(request.data["hook"])  # leak: fetch
    request.session["name"] = name  # leak: session
    HttpResponse(name)  # leak: html
    return redirect(request.query_params["next"])  # leak: redirect


@api_view(["POST"])
def safe(request):
    name = request.data["name"]
    db.execute("SELECT * FROM items WHERE name = ?", [name])
    os.system("ping " + shlex.quote(request.query_params["host"]))
    ast.literal_eval(request.data.get("formula"))
    os.remove(os.path.join("files", os.path.basename(name)))
    json.loads(request.body)
    catalog.xpath("//item[@name=$name]", name=name)
    directory.search("dc=shop", f"(uid={escape_filter_chars(name)})")
    etree.fromstring(request.body)
    jinja2.Template("Hello {{ name }}").render(name=name)
    requests.get(f"https://api.example.org/items/{name}")
    request.session["user"] = request.user.pk
    HttpResponse(html.escape(name))
    redirect(f"/items/?name={name}")
    return Response({"name": name})


class Lookup(serializers.Serializer):
    host = serializers.CharField()


class Status(APIView):
    def post(self, request):
        serializer = Lookup(data=request.data)
        serializer.is_valid(raise_exception=True)
        os.system("ping " + serializer.validated_data["host"])  # leak: shell


class Items(viewsets.ModelViewSet):
    def get_queryset(self):
        db.execute("SELECT * FROM items ORDER BY " + self.request.query_params["by"])  # leak: sql

    def retrieve(self, request, pk=None):
        db.execute(f"SELECT * FROM items WHERE id = {pk}")  # leak: sql
