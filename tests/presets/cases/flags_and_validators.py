"""Checks whose outcome is noted in a variable, or that a form or a model makes."""

import os
import re
from typing import Annotated

from django import forms
from django.urls import re_path
from fastapi import FastAPI
from pydantic import AfterValidator, BaseModel, field_validator
from rest_framework import serializers

api = FastAPI()
LINES = re.compile(r"^[a-z]+$", re.IGNORECASE | re.MULTILINE)
WHOLE = re.compile(r"^[a-z]+$", re.IGNORECASE)


def noted_as_an_error(request):
    name, other = request.GET["name"], request.GET["other"]
    error = None
    if not name:
        error = "it is empty"
    elif not name.isalnum():
        error = f"{len(name)} odd characters"
    if len(other) > 9:
        error = "it is too long"
    if error is None:
        os.system(name)
        os.system(other)  # leak: shell
    else:
        os.system(name)  # leak: shell


def noted_and_then_forgotten(request):
    name = request.GET["name"]
    is_valid = True
    if not name.isalnum():
        is_valid = False
    if is_valid:
        os.system(name)
    if request.user.is_staff:
        is_valid = True
    if is_valid:
        os.system(name)  # leak: shell


def collected(request):
    name, size, note = request.GET["name"], request.GET["size"], request.GET["note"]
    errors = []
    if not name.isalnum():
        errors.append("name")
    if not size.isdigit():
        errors.append("size")
    if errors:
        os.system(name)  # leak: shell
        return
    os.system(f"resize {name} {size}")
    os.system(note)  # leak: shell


def collected_and_then_dropped(request):
    name = request.GET["name"]
    errors = []
    if not name.isalnum():
        errors.append("name")
    if request.user.is_staff:
        errors.clear()
    if not errors:
        os.system(name)  # leak: shell


def failing_items(request):
    words = request.GET["words"].split()
    unknown = [word for word in words if word not in ("up", "down")]
    long = [word for word in words if len(word) > 9]
    if not long:
        os.system(" ".join(words))  # leak: shell
    if not unknown:
        os.system(" ".join(words))
        os.remove(os.path.join("/srv", *words))


def anchors_at_each_line(request):
    name = request.GET["name"]
    if WHOLE.match(name):
        os.system(name)
    if LINES.match(name):
        os.system(name)  # leak: shell
    if LINES.fullmatch(name):
        os.system(name)
    if re.search(r"(?m)^[a-z]+$", name):
        os.system(name)  # leak: shell
    if re.match(r"^[a-z]+$", name, flags=re.M):
        os.system(name)  # leak: shell


class Order(forms.Form):
    code = forms.CharField()
    note = forms.CharField()

    def clean_code(self):
        code = self.cleaned_data["code"]
        os.system(code)  # leak: shell
        if not code.isalnum():
            raise forms.ValidationError("letters and digits only")
        return code

    def clean_note(self):
        return self.cleaned_data["note"].strip()


def cleaned(request):
    form = Order(request.POST)
    if form.is_valid():
        os.system(form.cleaned_data["code"])
        os.system(form.cleaned_data["note"])  # leak: shell


class Job(serializers.Serializer):
    queue = serializers.CharField()
    title = serializers.CharField()

    def validate_queue(self, value):
        if value not in ("mail", "print"):
            raise serializers.ValidationError("unknown queue")
        return value

    def validate_title(self, value):
        if len(value) > 40:
            raise serializers.ValidationError("too long")
        return value


def validated(request):
    job = Job(data=request.data)
    job.is_valid(raise_exception=True)
    os.system(job.validated_data["queue"])
    os.system(job.validated_data["title"])  # leak: shell


def without_slashes(value):
    if "/" in value:
        raise ValueError("no folders")
    return value


class Upload(BaseModel):
    owner: str
    title: str
    name: Annotated[str, AfterValidator(without_slashes)]

    @field_validator("owner")
    @classmethod
    def is_plain(cls, value):
        if not value.isalnum():
            raise ValueError("letters and digits only")
        return value

    @field_validator("title")
    @classmethod
    def tidied(cls, value):
        return value.strip()


@api.post("/uploads")
def upload(body: Upload, folder: Annotated[str, AfterValidator(without_slashes)]):
    os.system(body.owner)
    os.system(body.title)  # leak: shell
    os.remove(f"/srv/{folder}/{body.name}")
    os.system(body.name)  # leak: shell


def by_route(request, queue, name):
    os.system(queue)
    os.remove(f"/srv/{name}")
    os.system(name)  # leak: shell


urlpatterns = [re_path(r"^(?P<queue>[a-z]{2,20})/(?P<name>[^/]+)/$", by_route)]


class Rotation(forms.Form):
    mailbox = forms.ChoiceField(choices=[("sales", "Sales")])
    note = forms.CharField()

    def start(self):
        os.system(self.cleaned_data["mailbox"])


def rotate(request):
    form = Rotation(request.POST)
    if form.is_valid():
        form.start()


class Release(serializers.Serializer):
    channel = serializers.SlugField()
    image = serializers.CharField()

    def create(self, validated_data):
        os.system(validated_data["channel"])
        os.system(validated_data["image"])  # leak: shell
