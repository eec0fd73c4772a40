"""Django gives an error that a view has not caught to each middleware's `process_exception`."""

from django.http import HttpResponse


class Withdrawn(Exception):
    pass


class Apologies:
    def process_exception(self, request, exception):
        return HttpResponse(f"<p>{exception}</p>")


def article(request):
    if request.GET["title"]:
        raise Withdrawn(request.GET["title"])  # leak: html
    raise Withdrawn("no title")
