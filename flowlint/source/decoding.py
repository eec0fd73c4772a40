"""Turns a file's bytes into text, as Python does."""

from __future__ import annotations

import codecs
import re

from flowlint.source.errors import SourceError
from flowlint.source.limits import MAX_FILE_BYTES, TOO_LARGE

_CODING_LINE = re.compile(
    rb"(?:[ \t\f]*(?:#[^\r\n]*)?(?:\r\n?|\n))??[ \t\f]*#[^\r\n]*?coding[:=][ \t]*([-\w.]+)"
)
_WIDE_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)
# Python reads any name that starts like these, such as Emacs's `utf-8-unix`, as the codec itself.
_FAMILIES = {
    "utf-8": "utf-8",
    "latin-1": "iso-8859-1",
    "iso-8859-1": "iso-8859-1",
    "iso-latin-1": "iso-8859-1",
}


def decode(content: bytes | str) -> str:
    """The text that Python would parse: no byte-order mark, and every line end a line feed.

    Text, such as an editor's buffer, is already decoded, so its coding line does not count.
    """
    if len(content) > MAX_FILE_BYTES:
        raise SourceError(TOO_LARGE)
    text = content.removeprefix("\ufeff") if isinstance(content, str) else _decode_bytes(content)
    text = _with_line_feeds(text)
    if "\0" in text:
        raise SourceError.at("it holds a null character", text, text.index("\0"))
    if not text.isascii():
        try:
            text.encode()
        except UnicodeEncodeError as error:
            raise SourceError.at("it holds a lone surrogate", text, error.start) from None
    return text


def split_lines(text: str) -> list[str]:
    """The lines as the parser counts them, without their ends. A form feed ends no line."""
    lines = _with_line_feeds(text).split("\n")
    if not lines[-1]:
        lines.pop()
    return lines


def encoding_of(content: bytes) -> str:
    """The codec that reads these bytes and writes them back: `utf-8-sig` if they have a mark."""
    for mark, name in _WIDE_MARKS:
        if content.startswith(mark):
            raise SourceError(f"it is saved as {name}, which Python cannot read; save it as UTF-8")
    marked = content.startswith(codecs.BOM_UTF8)
    declaration = _CODING_LINE.match(content, len(codecs.BOM_UTF8) if marked else 0)
    if declaration is None:
        return "utf-8-sig" if marked else "utf-8"
    declared = declaration[1].decode("ascii")
    line = len(declaration[0].splitlines())
    spelling = declared.lower().replace("_", "-") + "-"
    codec = next((c for name, c in _FAMILIES.items() if spelling.startswith(name + "-")), declared)
    try:
        readable = b"# coding".decode(codec) == "# coding"
    except LookupError:
        raise SourceError(f"its coding line names an unknown encoding, {declared}", line) from None
    except ValueError:
        readable = False
    if not readable:
        raise SourceError(f"its coding line names {declared}, which Python cannot read", line)
    if marked and codecs.lookup(codec).name != "utf-8":
        cause = f"it has a UTF-8 byte-order mark, but its coding line says {declared}"
        raise SourceError(cause, line)
    return "utf-8-sig" if marked else codec


def _decode_bytes(content: bytes) -> str:
    codec = encoding_of(content)
    if b"\0" in content:
        raise SourceError("it holds null bytes, so it is a binary file or is saved as UTF-16")
    try:
        return content.decode(codec)
    except UnicodeDecodeError as error:
        name = "UTF-8" if codec.startswith("utf-8") else codec
        valid = error.object[: error.start]
        before = _with_line_feeds(valid.decode("utf-8" if name == "UTF-8" else "latin-1"))
        cause = (
            f"byte 0x{error.object[error.start]:02x} is not valid {name}; save the file as UTF-8,"
            " or name its encoding in a first line such as `# coding: cp1252`"
        )
        raise SourceError.at(cause, before, len(before)) from None
    except ValueError as error:
        raise SourceError(f"it is not valid {codec}: {error}") from None


def _with_line_feeds(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
