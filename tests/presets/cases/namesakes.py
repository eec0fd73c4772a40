"""Calls that only share a name, or a keyword, with one that a preset says clears a value."""

import base64
import collections
import copy
import dataclasses
import fnmatch
import functools
import json
import logging
import operator
import os
import queue
import re
import string
import types
import urllib.parse
import xml.etree.ElementTree as ET

from flask import request

log = logging.getLogger(__name__)


@dataclasses.dataclass
class Job:
    command: str
    tries: int = 0


def copies_of_a_record():
    job = Job(request.args["command"])
    os.system(dataclasses.replace(job, tries=1).command)  # leak: shell
    os.system(copy.replace(job, tries=1).command)  # leak: shell
    log.info(dataclasses.replace(Job(os.environ["DB_PASSWORD"]), tries=1))  # leak: log


def packaged_by_keyword():
    key = os.environ["API_KEY"]
    log.info(dict(auth=(key, ""), timeout=10))  # leak: log
    log.info(collections.OrderedDict(password=key))  # leak: log
    log.info(types.SimpleNamespace(token=key))  # leak: log
    log.info(string.Template("$token").substitute(token=key))  # leak: log
    log.info("{token}".format(token=key))  # leak: log
    log.info(functools.partial(max, key=key))  # leak: log
    log.info(urllib.parse.urlencode(dict(token=key)))  # leak: log
    log.info(json.dumps(dict(headers={"Authorization": key})))  # leak: log
    log.info(collections.namedtuple("Login", "user password")(user="a", password=key))  # leak: log


def secrets_as_keys():
    failures = collections.Counter()
    failures[os.environ["API_KEY"]] += 1
    log.info(sorted(failures))  # leak: log
    log.info(sorted(failures.keys()))  # missed: log
    log.info(list({"token": os.environ["API_KEY"]}.keys()))


def filters_of_the_standard_library():
    names = request.args.getlist("name")
    os.system(fnmatch.filter(names, "*.txt")[0])  # leak: shell
    os.system(next(filter(None, names)))  # leak: shell
    os.system(operator.getitem(names, 0))  # leak: shell


def parts_of_a_document():
    root = ET.fromstring(request.data)
    os.system(root.get("command"))  # leak: shell
    os.system(root.find("command").text)  # leak: shell


def other_forms_of_the_value():
    os.system(base64.b64decode(request.args["c"]).decode())  # leak: shell
    os.system(re.match(r"(?P<name>.*)", request.args["c"]).groupdict().get("name"))  # leak: shell
    waiting = queue.Queue()
    waiting.put(request.args["c"])
    os.system(waiting.get())  # leak: shell
    os.system(request.args["c"].replace("a", "b"))  # leak: shell
    os.system(os.environ.get("EDITOR", request.args["c"]))  # leak: shell
    os.system(str.replace(request.args["c"], "a", "b"))  # leak: shell
    log.info(str.replace(os.environ["API_KEY"], "a", "b"))  # leak: log
    log.info(os.environ["API_KEY"].encode().hex())  # leak: log
