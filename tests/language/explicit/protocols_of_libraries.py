"""The project's own streams, paths and mappings in a library's hands."""

import configparser
import gzip
import io
import json
import os
import zipfile
from collections.abc import Mapping, MutableMapping, MutableSequence

from probe import sink, source


class Collector:
    def __init__(self):
        self.text = ""
        self.title = "collector"

    def write(self, text):
        self.text += text


def dumped_to_an_own_stream():
    collector = Collector()
    json.dump(source(), collector)
    sink(collector.text)  # leak
    sink(collector.title)


def written_to_an_argument():
    parser, used, unused = configparser.ConfigParser(), io.StringIO(), io.StringIO()
    parser["part"] = {"key": source()}
    parser.write(used)
    sink(used.getvalue())  # leak
    sink(unused.getvalue())


def written_through_a_wrapper():
    packed, zipped, plain = io.BytesIO(), io.BytesIO(), io.BytesIO()
    with gzip.GzipFile(fileobj=packed, mode="w", mtime=0) as file:
        file.write(source().encode())
    with gzip.GzipFile(fileobj=plain, mode="w", mtime=0) as file:
        file.write(b"plain")
    with zipfile.ZipFile(zipped, "w") as archive:
        archive.writestr(zipfile.ZipInfo("name"), source())
    sink(packed.getvalue())  # leak
    sink(zipped.getvalue())  # leak
    sink(plain.getvalue())


def read_into_a_buffer():
    buffer = bytearray(64)
    io.BytesIO(source().encode()).readinto(buffer)
    sink(buffer)  # leak


class SecretPlace:
    def __fspath__(self):
        return source()


class PlainPlace:
    def __fspath__(self):
        return "plain"


def own_paths():
    sink(os.fspath(SecretPlace()))  # leak
    sink(os.path.join("folder", SecretPlace()))  # leak
    sink(os.path.join("folder", PlainPlace()))


class Computed(Mapping):
    def __getitem__(self, key):
        return source()

    def __iter__(self):
        return iter(["key"])

    def __len__(self):
        return 1


def computed_items():
    sink(dict(Computed()))  # leak
    sink(list(Computed().values()))  # leak
    sink("{key}".format_map(Computed()))  # leak
    sink(len(Computed()))


class Store(MutableMapping):
    def __init__(self):
        self.held = {}

    def __getitem__(self, key):
        return self.held[key]

    def __setitem__(self, key, value):
        self.held[key] = value

    def __delitem__(self, key):
        del self.held[key]

    def __iter__(self):
        return iter(self.held)

    def __len__(self):
        return len(self.held)


def inherited_changes():
    updated, defaulted = Store(), Store()
    updated.update(key=source(), page="home")
    defaulted.setdefault("key", source())
    sink(updated.held["key"])  # leak
    sink(updated.held["page"])
    sink(defaulted["key"])  # leak


class Row(MutableSequence):
    def __init__(self):
        self.cells = []

    def insert(self, index, value):
        self.cells.insert(index, value)

    def __len__(self):
        return len(self.cells)

    __getitem__ = __setitem__ = __delitem__ = None


def inherited_append():
    row = Row()
    row.append(source())
    sink(row.cells)  # leak


dumped_to_an_own_stream()
written_to_an_argument()
written_through_a_wrapper()
read_into_a_buffer()
own_paths()
computed_items()
inherited_changes()
inherited_append()
