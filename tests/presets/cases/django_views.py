import json
import os
import pickle
import shlex
import zipfile

import ldap
import requests
from django import forms
from django.db import connection, models
from django.db.models.expressions import RawSQL
from django.http import HttpResponse, HttpResponseRedirect, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template import Context, Template
from django.urls import path, re_path, reverse
from django.utils.html import escape, format_html
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.safestring import mark_safe
from django.views.generic import TemplateView
from ldap.filter import filter_format
from lxml import etree

directory = ldap.initialize("ldap://directory")
catalog = etree.parse("catalog.xml")


class Item(models.Model):
    name = models.TextField()


def leaking(request):
    name = request.GET["name"]
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT * FROM item WHERE name = '{name}'")  # leak: sql
    Item.objects.raw("SELECT * FROM item WHERE name = " + name)  # leak: sql
    Item.objects.extra(where=[f"name = '{name}'"])  # leak: sql
    Item.objects.annotate(rank=RawSQL(name, []))  # leak: sql
    os.system("ping " + request.POST.get("host"))  # leak: shell
    exec(request.body)  # leak: code
    pickle.load(request.FILES["cart"])  # leak: deserializer
    requests.post(request.headers["X-Hook"])  # leak: fetch
    pickle.loads(request.COOKIES["cart"].encode())  # leak: deserializer
    catalog.xpath(f"//item[@name='{name}']")  # leak: xpath
    directory.search_s("dc=shop", ldap.SCOPE_SUBTREE, f"(uid={name})")  # leak: ldap
    etree.XML(request.body, parser=etree.XMLParser(resolve_entities=True))  # leak: xml
    Template("Hello " + name).render(Context())  # leak: template
    request.session["role"] = request.POST["role"]  # leak: session
    HttpResponse(f"<p>{name}</p>")  # leak: html
    render(request, "item.html", {"name": mark_safe(name)})  # leak: html
    return HttpResponseRedirect(request.META.get("HTTP_X_RETURN_TO"))  # leak: redirect


def safe(request):
    name = request.GET["name"]
    with connection.cursor() as cursor:
        cursor.execute("SELECT * FROM item WHERE name = %s", [name])
    Item.objects.raw("SELECT * FROM item WHERE name = %s", [name])
    Item.objects.extra(where=["name = %s"], params=[name])
    os.system("ping " + shlex.quote(request.POST.get("host")))
    os.system("ping " + request.META["REMOTE_ADDR"])
    exec(f"limit = {int(request.GET['limit'])}")
    os.remove(get_object_or_404(Item, name=name).photo.path)
    requests.post("https://hooks.example.org/", data=request.body)
    json.loads(request.COOKIES["cart"])
    catalog.xpath("//item[@name=$name]", name=name)
    directory.search_s("dc=shop", ldap.SCOPE_SUBTREE, filter_format("(uid=%s)", [name]))
    etree.XML(request.body)
    HttpResponse(Template("Hello {{ name }}").render(Context({"name": name})))
    request.session["item"] = Item.objects.filter(name=name).first().pk
    request.session["user"] = request.user.pk
    HttpResponse(f"<p>{escape(name)}</p>")
    HttpResponse(format_html("<p>{}</p>", name))
    HttpResponse(name, content_type="text/plain")
    HttpResponse(content_type="text/csv").write(name)
    JsonResponse({"name": name})
    redirect(request.path)
    redirect("item", name=name)
    redirect(Item.objects.get(name=name))
    if url_has_allowed_host_and_scheme(target := request.GET["next"], {request.get_host()}):
        return redirect(target)
    return redirect(reverse("item", args=[name]))


def report(request, name, year):
    os.remove(f"reports/{year}")
    zipfile.ZipFile(f"files/{name}.zip")  # leak: path
    os.remove(f"reports/{name}")  # leak: path


def archive(req, year, rest):
    os.remove(f"reports/{year}")
    os.remove(f"reports/{rest}")  # leak: path
    os.remove(req.GET["name"])  # leak: path


class Lookup(forms.Form):
    host = forms.CharField()


class Status(TemplateView):
    def get(self, request, host):
        os.system(f"ping {host}")  # leak: shell

    def post(self, request, host):
        form = Lookup(request.POST)
        if form.is_valid():
            os.system(f"ping {form.cleaned_data['host']}")  # leak: shell

    def get_context_data(self):
        os.system(self.request.GET["command"])  # leak: shell
        os.system(self.kwargs["host"])  # leak: shell


urlpatterns = [
    path("reports/<int:year>/<path:name>", report),
    re_path(r"^archive/(?P<year>[0-9]{4})/(?P<rest>.*)$", archive),
    path("status/<host>", Status.as_view()),
]
