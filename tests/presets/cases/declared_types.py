"""Values whose class a framework, a schema or a test has settled."""

import os
import zipfile
from dataclasses import dataclass
from typing import Annotated

import marshmallow
import wtforms
from django import forms
from django.views.generic import FormView
from fastapi import Depends, FastAPI
from flask import abort, request
from marshmallow import fields, validate
from rest_framework import generics, serializers
from rest_framework.decorators import action

api = FastAPI()


@dataclass
class Page:
    limit: int = 50
    sort: str = "name"


class Filter:
    def __init__(self, text: str, limit: int):
        self.text, self.limit = text, limit


Paging = Annotated[Page, Depends()]
Filtering = Annotated[Filter, Depends()]


@api.get("/pages")
def class_named_by_an_alias(page: Paging, chosen: Filtering):
    os.system(f"ls | head -{page.limit} -{chosen.limit}")
    os.system(f"ls --sort {page.sort}")  # leak: shell
    os.system(f"grep {chosen.text}")  # leak: shell


class OrderSerializer(serializers.Serializer):
    count = serializers.IntegerField()
    note = serializers.CharField()
    sizes = serializers.ListField(child=serializers.IntegerField())
    tags = serializers.ListField(child=serializers.CharField())


class LooseSerializer(serializers.Serializer):
    count = serializers.CharField()


class Validating:
    def validated(self):
        serializer = self.get_serializer(data=self.request.data)
        serializer.is_valid(raise_exception=True)
        return serializer.validated_data


class Orders(Validating, generics.GenericAPIView):
    serializer_class = OrderSerializer

    def post(self, request):
        order = self.validated()
        os.system(f"order {order['count']} {order['sizes']}")
        os.system(f"order {order['note']}")  # leak: shell
        os.system(f"order {order['tags']}")  # leak: shell

    @action(detail=False, serializer_class=LooseSerializer)
    def loosely(self, request):
        os.system(f"order {self.validated()['count']}")  # leak: shell


class EitherOrders(generics.GenericAPIView):
    serializer_class = OrderSerializer

    def get_serializer_class(self):
        return LooseSerializer if self.request.version == "1" else OrderSerializer

    def post(self, request):
        serializer = self.get_serializer(data=request.data)
        serializer.is_valid(raise_exception=True)
        os.system(f"order {serializer.validated_data['count']}")  # leak: shell

    def perform_create(self, serializer):
        os.system(f"order {serializer.validated_data['count']}")  # leak: shell


class PrintForm(forms.Form):
    copies = forms.IntegerField()
    printer = forms.CharField()


class Printing(FormView):
    form_class = PrintForm

    def post(self, request):
        form = self.get_form()
        if form.is_valid():
            os.system(f"lp -n {form.cleaned_data['copies']}")
            os.system(f"lp -d {form.cleaned_data['printer']}")  # leak: shell


class JobSchema(marshmallow.Schema):
    width = fields.Int()
    codec = fields.Str(validate=validate.OneOf(["h264", "vp9"]))
    preset = fields.Str(validate=[validate.Length(max=9), validate.Regexp(r"[a-z]+\Z")])
    caption = fields.Str(validate=validate.Length(max=120))
    prefix = fields.Str(validate=validate.Regexp("[a-z]+"))


class ChangingSchema(marshmallow.Schema):
    width = fields.Int()
    height = fields.Str()

    @marshmallow.post_load
    def swap(self, data, **options):
        return {"width": data["height"]}


def loaded_by_a_schema():
    job = JobSchema().load(request.get_json())
    os.system(f"encode {job['width']} {job['codec']} {job['preset']}")
    os.system(f"encode {job['caption']}")  # leak: shell
    os.system(f"encode {job['prefix']}")  # leak: shell
    os.system(f"encode {ChangingSchema().load(request.get_json())['width']}")  # leak: shell


class MailboxForm(wtforms.Form):
    mailbox = wtforms.StringField(validators=[wtforms.validators.Regexp(r"[a-z0-9_]+\Z")])
    domain = wtforms.StringField("Domain", [wtforms.validators.Regexp(r"[a-z.]+")])
    unit = wtforms.StringField("Unit", [wtforms.validators.AnyOf(["k", "m"])])


def validated_by_its_fields():
    form = MailboxForm(request.form)
    if form.validate():
        os.system(f"quota {form.mailbox.data} -{form.unit.data}")
        os.system(f"quota {form.domain.data}")  # leak: shell
    else:
        os.system(f"logger {form.mailbox.data}")  # leak: shell


def never_validated():
    os.system(f"quota {MailboxForm(request.form).mailbox.data}")  # leak: shell


def text_where_a_file_may_stand():
    zipfile.ZipFile(request.form.get("archive", "all.zip"))  # leak: path
    zipfile.ZipFile(request.get_json()["archive"])  # leak: path
    zipfile.ZipFile(request.files["archive"])
    zipfile.ZipFile(request.files.get("archive"))


def tested_for_a_number():
    body = request.get_json()
    size, scale, name, either = body["size"], body["scale"], body["name"], body["either"]
    if not isinstance(size, int) or not isinstance(scale, (int, float)):
        abort(400)
    os.system(f"resize {size} {scale}")
    if isinstance(either, int | float):
        os.system(f"resize {either}")
    if isinstance(either, int | float | str):
        os.system(f"resize {either}")  # leak: shell
    if isinstance(name, str) and isinstance(either, (int, str)):
        os.system(f"resize {name}")  # leak: shell
        os.system(f"resize {either}")  # leak: shell
