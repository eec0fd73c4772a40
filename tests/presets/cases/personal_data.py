import hashlib
import logging
import re
from dataclasses import dataclass

import anthropic
import posthog
import sentry_sdk
from django.contrib import messages
from django.contrib.auth.models import User
from flask import request
from mixpanel import Mixpanel
from openai import OpenAI

log = logging.getLogger(__name__)


def logs(user, email):
    log.info("signed in: %s", user.email)  # leak: log
    log.info("invited: %s", email)  # leak: log
    log.info("calling %s", request.form["phone"])  # leak: log
    sentry_sdk.set_user({"email": user.email})  # leak: error_tracker
    log.info("signed in: %s, verified: %s", user.id, user.email_verified)
    log.info("found: %s", User.objects.get(email=email).pk)
    log.info("card ending in %s", user.card_number[-4:])
    messages.info(request, f"We wrote to {email}")


def analytics(user):
    posthog.capture("signed_up", properties={"born": user.date_of_birth})  # leak: analytics
    Mixpanel("project").track(user.email, "signed_up")  # leak: analytics
    Mixpanel("project").track(hashlib.sha256(user.email.encode()).hexdigest(), "signed_up")


def prompts(user):
    personal = [{"role": "user", "content": f"Write to {user.first_name}"}]
    OpenAI().chat.completions.create(model="small", messages=personal)  # leak: prompt
    anthropic.Anthropic().messages.create(model="small", system=user.ssn)  # leak: prompt
    OpenAI().responses.create(model="small", input=user.iban)  # leak: prompt
    OpenAI().responses.create(model="small", input=f"Describe the {user.plan} plan")


def compound_names(ticket, work_email, send_email):
    log.info("%s", ticket.callback_phone)  # leak: log
    log.info("%s", work_email)  # leak: log
    log.info("%s", request.json["phoneNumber"])  # leak: log
    log.info("%s", list(User.objects.values_list("email")))  # leak: log
    log.info("%s", list(User.objects.values_list("id")))
    log.info("%s %s %s", send_email, ticket.has_phone, ticket.send_email())


@dataclass
class Customer:
    number: int
    name: str


@dataclass
class Shop:
    name: str


def whole_records(customer: Customer, shop: Shop):
    log.info("%s", customer.name)  # leak: log
    log.info("%s", customer)  # leak: log
    log.info("%s %s %s", customer.number, shop, shop.name)


def parts_of_an_address(email):
    local, _, domain = email.partition("@")
    log.info("%s***@%s, at %s", local[0], domain, email.split("@")[-1])
    log.info("%s", local)  # leak: log
    log.info("%s", re.sub(r"\S+@\S+", "<address>", f"sent to {email}"))
    log.info("%s", re.sub(r"[^\w@.]", "", email))  # leak: log
