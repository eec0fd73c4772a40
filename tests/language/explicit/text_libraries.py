"""`io`, `json`, `re` and other libraries that carry text."""

import base64
import csv
import io
import json
import os
import pickle
import re
import struct
import urllib.parse

from probe import sink, source


def text_buffer():
    private, public = io.StringIO(), io.StringIO()
    private.write(source())
    public.write("a")
    sink(private.getvalue())  # leak
    sink(public.getvalue())


def byte_buffer():
    sink(io.BytesIO(source().encode()).readline())  # leak
    sink(io.BytesIO(b"a").readline())


def printed_into_a_buffer():
    private, public = io.StringIO(), io.StringIO()
    print("pin", source(), file=private)
    print("page", file=public)
    sink(private.getvalue())  # leak
    sink(public.getvalue())


def byte_array():
    private, public = bytearray(), bytearray()
    private.extend(source().encode())
    public.extend(b"a")
    sink(bytes(memoryview(private)))  # leak
    sink(bytes(memoryview(public)))


def json_text():
    row = {"user": {"pin": source()}, "page": "home"}
    sink(json.dumps(row))  # leak
    sink(json.loads(json.dumps(row))["user"]["pin"])  # leak
    sink(json.dumps(row["page"]))


def json_into_a_buffer():
    private, public = io.StringIO(), io.StringIO()
    json.dump([source()], private)
    json.dump(["a"], public)
    sink(private.getvalue())  # leak
    sink(public.getvalue())


def csv_writer():
    private, public = io.StringIO(), io.StringIO()
    csv.writer(private).writerow(["pin", source()])
    csv.writer(public).writerow(["page", "home"])
    sink(private.getvalue())  # leak
    sink(public.getvalue())


def match_groups():
    pattern = re.compile(r"(?P<word>\w+)")
    sink(pattern.search(source()).group("word"))  # leak
    sink(pattern.findall(source()))  # leak
    sink(pattern.search("public")[1])


def substitution():
    sink(re.sub("x", source(), "x"))  # leak
    sink(re.sub("x", "y", source()))  # leak
    sink(re.sub("x", "y", "x"))


def substitution_by_a_function():
    sink(re.sub("x", lambda found: source(), "x"))  # leak
    sink(re.sub("x", lambda found: found[0].upper(), "x"))


def encodings():
    sink(base64.b64decode(base64.b64encode(source().encode())))  # leak
    sink(urllib.parse.urlencode({"pin": source()}))  # leak
    sink(urllib.parse.urlencode({"page": "home"}))


def serialised():
    sink(pickle.loads(pickle.dumps([source()])))  # leak
    sink(struct.pack("i", len(source())))  # leak
    sink(pickle.loads(pickle.dumps(["a"])))


def paths():
    sink(os.path.join("base", source()))  # leak
    sink(os.path.join("base", "public"))


text_buffer()
byte_buffer()
printed_into_a_buffer()
byte_array()
json_text()
json_into_a_buffer()
csv_writer()
match_groups()
substitution()
substitution_by_a_function()
encodings()
serialised()
paths()
