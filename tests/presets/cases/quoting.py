"""What an escaper is good for depends on where in the text its result stands."""

import html
import io
import os
import re
import shlex
import string

from django.http import HttpResponse
from flask import render_template_string
from ldap3.utils.dn import escape_rdn


def quoted(text):
    return "'" + text.replace("'", "''") + "'"


def statements(request, cursor, tree):
    name = request.GET["name"].replace("'", "''")
    cursor.execute(f"SELECT * FROM books WHERE title LIKE '%{name}%'")
    cursor.execute("SELECT * FROM books WHERE title = " + quoted(request.GET["title"]))
    cursor.execute(f"SELECT * FROM books WHERE year = {name}")  # leak: sql
    cursor.execute("SELECT * FROM books WHERE year = %s" % name)  # noqa: UP031  # leak: sql
    tree.xpath(f'//book[@title="{name}"]')  # leak: xpath
    tree.xpath('//book[@title="' + request.GET["title"].replace('"', "") + '"]')
    cursor.execute(
        "SELECT title, author, year, shelf, publisher, edition, language FROM books WHERE shelf = "
        + str(int(request.GET["shelf"]))
        + " AND title = '"
        + name
        + "'"
    )


def unquoted(request, cursor):
    order, formula = request.GET["order"], request.GET["formula"]
    if re.fullmatch(r"\w+ (asc|desc)", order):
        cursor.execute(f"SELECT * FROM books ORDER BY {order}")
    if re.fullmatch(r"[\w .+*()]+", formula):
        eval(formula)  # leak: code


def commands(request):
    word = shlex.quote(request.GET["word"])
    os.system(f'grep -e {word} "all books"')
    os.system(f'grep -e "{word}" books')  # leak: shell


def commands_in_pieces(request):
    word = shlex.quote(request.GET["word"])
    command = 'cd "' + os.getcwd()
    command += '" && cat ' + word
    os.system(command)
    os.system(f'echo "$(dirname {word})"')


def pages(request):
    title = request.GET["title"]
    HttpResponse(f'<img title="{html.escape(title)}">')
    HttpResponse(f'<p>No "{html.escape(title, quote=False)}" here</p>')
    HttpResponse(f'<img title="{html.escape(title, quote=False)}">')  # leak: html


def directory(request, connection):
    name = escape_rdn(request.GET["name"])
    connection.search_s(f"cn={name},dc=example", 0)
    connection.search_s("dc=example", 0, f"(cn={name})")  # leak: ldap


def marked_as_safe(request):
    text = request.GET["text"]
    render_template_string("<p>{{ body|safe }} {{ title }}</p>", body="<br>", title=text)
    render_template_string("<p>{{ body|safe }} {{ title }}</p>", body=text)  # leak: html
    render_template_string("<p>{{ body | safe }}</p>", body=html.escape(text))


def after(start, text):
    return start + text + "']"


def put_together_in_other_ways(request, tree, layouts):
    name = request.GET["name"].replace("'", "")
    stream = io.StringIO()
    stream.write("//book[@title='")
    stream.write(name)
    stream.write("']")
    tree.xpath(stream.getvalue())
    pieces = [*layouts.start, "[@title='"]
    pieces.append(name)
    tree.xpath("".join(pieces) + "']")
    tree.xpath(layouts.by_title % name)
    tree.xpath(layouts.by_title.format(name))
    tree.xpath(string.Template("//book[@title='$name']").substitute(name=name))
    tree.xpath("//book[@title='NAME']".replace("NAME", name))
    tree.xpath(after(layouts.start, name))
    tree.xpath(after("//book[@title='", name))
