import ast
import json
import os
import pickle
import shlex
import sqlite3
import zipfile

import jinja2
import ldap3
import tornado.web
import tornado.websocket
from ldap3.utils.conv import escape_filter_chars
from lxml import etree
from tornado.escape import xhtml_escape
from tornado.httpclient import AsyncHTTPClient

db = sqlite3.connect("shop.db")
directory = ldap3.Connection("directory")
catalog = etree.parse("catalog.xml")


class Leaking(tornado.web.RequestHandler):
    async def post(self, name):
        db.execute(f"SELECT * FROM items WHERE name = '{name}'")  # leak: sql
        os.system("ping " + self.get_argument("host"))  # leak: shell
        eval(self.get_body_argument("formula"))  # leak: code
        zipfile.ZipFile(f"files/{name}.zip")  # leak: path
        os.remove(os.path.join("files", name))  # leak: path
        pickle.loads(self.request.body)  # leak: deserializer
        catalog.xpath(f"//item[@name='{name}']")  # leak: xpath
        directory.search("dc=shop", f"(uid={name})")  # leak: ldap
        etree.fromstring(self.request.body, etree.XMLParser(resolve_entities=True))  # leak: xml
        jinja2.Template("Hello " + name)  # leak: template
        await AsyncHTTPClient().fetch(self.request.headers["X-Hook"])  # leak: fetch
        self.set_signed_cookie("user", name)  # leak: session
        self.write(f"<p>{name}</p>")  # leak: html
        self.redirect(self.get_query_argument("next"))  # leak: redirect


class Safe(tornado.web.RequestHandler):
    async def post(self, name):
        db.execute("SELECT * FROM items WHERE name = ?", [name])
        os.system("ping " + shlex.quote(self.get_argument("host")))
        ast.literal_eval(self.get_body_argument("formula"))
        os.remove(os.path.join("files", os.path.basename(name)))
        json.loads(self.request.body)
        catalog.xpath("//item[@name=$name]", name=name)
        directory.search("dc=shop", f"(uid={escape_filter_chars(name)})")
        etree.fromstring(self.request.body)
        jinja2.Template("Hello {{ name }}").render(name=name)
        await AsyncHTTPClient().fetch("https://api.example.org/", method="POST", body=name)
        self.set_signed_cookie("page", str(int(self.get_argument("page"))))
        self.write(f"<p>{xhtml_escape(name)}</p>")
        self.write({"name": name})
        self.render("item.html", name=name)
        self.redirect(self.reverse_url("item", name))


class Plain(tornado.web.RequestHandler):
    def get(self, name):
        self.set_header("Content-Type", "text/plain")
        self.write(name)


class Console(tornado.websocket.WebSocketHandler):
    def on_message(self, message):
        os.system(message)  # leak: shell


class Api(tornado.web.RequestHandler):
    def set_default_headers(self):
        self.set_header("Content-Type", "text/plain")

    def get(self):
        self.write(self.get_argument("name"))  # false alarm: html
