import os

from django import forms
from django.shortcuts import redirect
from django.views.generic import FormView
from fastapi import FastAPI, Request
from pydantic import BaseModel
from rest_framework import serializers
from rest_framework.generics import GenericAPIView

app = FastAPI()


class Pages(BaseModel):
    name: str
    numbers: list[int]
    size: int


@app.post("/pages")
async def pages(request: Request):
    asked = Pages.model_validate(await request.json())
    for number in asked.numbers:
        os.remove(f"pages/{number}.png")
    os.remove(f"pages/{asked.size}.png")
    os.remove(f"pages/{asked.name}.png")  # leak: path
    given = Pages(**await request.json())
    os.remove(f"pages/{given.size}.png")
    os.remove(f"pages/{given.name}.png")  # leak: path
    parsed = Pages.model_validate_json(f"{await request.body()}")
    os.remove(f"pages/{parsed.name}.png")  # leak: path
    unchecked = Pages.model_construct(**await request.json())
    os.remove(f"pages/{unchecked.size}.png")  # leak: path


class LoginForm(forms.Form):
    name = forms.CharField()


def note(form):
    os.system("note " + form.data.get("comment", ""))  # leak: shell


class LoginView(FormView):
    def form_valid(self, form):
        user = form.get_user()
        self.request.session["hash"] = user.get_session_auth_hash()
        self.request.session["device"] = form.user.device_id
        os.remove(form.cleaned_data["name"])  # leak: path
        os.remove(form.data["name"])  # leak: path
        os.remove(form.instance.name)  # leak: path
        os.remove(form["name"].value())  # missed: path
        return redirect("/")


class QuoteView(GenericAPIView):
    def post(self, request):
        serializer = self.get_serializer(data=request.data)
        serializer.is_valid(raise_exception=True)
        eval(serializer.validated_data["surcharge"])  # leak: code


class QuoteSerializer(serializers.Serializer):
    surcharge = serializers.CharField()
    weight = serializers.FloatField()


class DeclaredQuoteView(GenericAPIView):
    serializer_class = QuoteSerializer

    def post(self, request):
        serializer = self.get_serializer(data=request.data)
        serializer.is_valid(raise_exception=True)
        eval(f"2 * {serializer.validated_data['weight']}")
        eval(serializer.validated_data["surcharge"])  # leak: code
