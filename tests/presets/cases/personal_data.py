import hashlib
import logging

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
