"""The ways to read a request in Django and its REST framework."""

import json
import os

from channels.generic.websocket import JsonWebsocketConsumer, WebsocketConsumer
from django import forms, http
from django.contrib.auth.decorators import login_required
from django.core.files.storage import default_storage
from django.db.models import Func
from django.shortcuts import redirect, resolve_url
from django.template import Context, Engine, loader
from django.urls import path
from django.utils.html import format_html_join, strip_tags
from django.utils.safestring import SafeText
from django.views import View
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST
from django.views.generic import DetailView
from rest_framework import serializers, viewsets
from rest_framework.decorators import action, api_view
from rest_framework.response import Response
from rest_framework.views import APIView


def parts(request):
    os.system(request.GET.getlist("job")[0])  # leak: shell
    os.system(request.POST.dict()["job"])  # leak: shell
    os.system(request.GET.urlencode())  # leak: shell
    os.system(request.META.get("HTTP_X_JOB", ""))  # leak: shell
    os.system(request.META["CONTENT_TYPE"])  # leak: shell
    os.system(request.META["PATH_INFO"])  # leak: shell
    os.system(request.META["REMOTE_ADDR"])
    os.system(json.loads(request.body)["job"])  # leak: shell
    os.system(json.load(request)["job"])  # leak: shell
    os.system(request.readline())  # leak: shell
    os.system(request.resolver_match.kwargs["job"])  # leak: shell
    os.system(request.build_absolute_uri())  # leak: shell
    os.system(request.build_absolute_uri("/jobs/"))
    os.system(request.get_full_path_info())  # leak: shell


@login_required
def by_decorator(req):
    os.system(req.GET["job"])  # leak: shell


@csrf_exempt
@require_POST
def by_two_decorators(incoming):
    os.system(incoming.POST["job"])  # leak: shell


def by_attribute(incoming):
    os.system(incoming.body)  # missed: shell
    os.system(incoming.POST["job"])  # leak: shell
    os.system(incoming.COOKIES["job"])  # leak: shell


@api_view(["GET"])
def by_api_view(req, job, pk):
    os.system(req.query_params["job"])  # leak: shell
    os.system(job)  # leak: shell
    os.system(f"show {pk}")


class Page(View):
    def get(self, req, name):
        os.system(req.headers["X-Job"])  # leak: shell
        os.system(name)  # leak: shell

    def post(self, request, pk):
        os.system(f"show {pk}")


class Detail(DetailView):
    def get_object(self):
        os.system(self.kwargs.get("name"))  # leak: shell
        os.system(self.request.GET.get("name"))  # leak: shell


class JobSerializer(serializers.Serializer):
    def create(self, validated_data):
        os.system(validated_data["job"])  # leak: shell

    def validate_job(self, value):
        os.system(self.context["request"].query_params["job"])  # leak: shell


class Jobs(APIView):
    def post(self, request, name):
        os.system(name)  # leak: shell
        serializer = JobSerializer(data=request.data)
        serializer.is_valid(raise_exception=True)
        os.system(serializer.validated_data["job"])  # leak: shell
        return Response(headers={"Location": request.data["to"]})  # leak: redirect


class JobSet(viewsets.ModelViewSet):
    @action(detail=False, url_path="run/(?P<job>.+)")
    def run(self, request, job):
        os.system(job)  # leak: shell

    def perform_create(self, serializer):
        os.system(serializer.validated_data["job"])  # leak: shell


class JobForm(forms.Form):
    def clean_job(self):
        os.system(self.cleaned_data["job"])  # leak: shell


class Chat(WebsocketConsumer):
    def receive(self, text_data=None, bytes_data=None):
        os.system(text_data)  # leak: shell


class JsonChat(JsonWebsocketConsumer):
    def receive_json(self, content):
        os.system(content["job"])  # leak: shell


def pages(request):
    name = request.GET["name"]
    http.HttpResponseGone(name)  # leak: html
    http.HttpResponse(strip_tags(name))  # leak: html
    SafeText(name)  # leak: html
    format_html_join("", name, [])  # leak: html
    format_html_join("", "<b>{}</b>", [(name,)])
    http.HttpResponse(loader.render_to_string("page.html", {"name": name}))
    http.HttpResponse(loader.get_template("page.html").render({"name": name}))
    http.HttpResponse(Engine().from_string("{{ name }}").render(Context({"name": name})))
    http.HttpResponse(status=302, headers={"Location": name})  # leak: redirect
    http.HttpResponse(status=302, headers={"Location": "/", "X-Name": name})
    redirect(resolve_url(name))  # leak: redirect
    redirect("profile", name=name)
    response = http.HttpResponse(status=302)
    response["location"] = name  # leak: redirect


def queries(request, people):
    name = request.GET["name"]
    people.annotate(x=Func("name", template=name))  # leak: sql
    people.annotate(x=Func(name, function="LOWER"))
    people.extra(where=["name = %s"], params=[name])
    people.extra(None, ["name = %s"], [name])


def uploads(request):
    upload = request.FILES["report"]
    default_storage.save(upload.name, upload)
    os.system(upload.name)  # leak: shell
    os.remove(os.path.join("/srv/files", upload.name))
    os.remove(upload.read())  # leak: path


urlpatterns = [
    path("run/<job>/<int:pk>", by_api_view),
    path("page/<name>/<int:pk>", Page.as_view()),
    path("jobs/<name>", csrf_exempt(Jobs.as_view())),
]
