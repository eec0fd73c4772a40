import ast
import codecs

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flowlint.source.decoding import decode, encoding_of, split_lines
from flowlint.source.errors import SourceError
from flowlint.source.limits import MAX_FILE_BYTES


@pytest.mark.parametrize(
    "content",
    [
        "x = 'é'\n".encode(),
        "x = 'é'\n".encode("utf-8-sig"),
        "# coding: utf-8\nx = 'é'".encode("utf-8-sig"),
        "# -*- coding: latin-1-unix -*-\nx = 'é'\n".encode("latin-1"),
        "#!/bin/python\r\n# vim: set fileencoding=cp1252 :\r\nx = '€'\r\n".encode("cp1252"),
        "\r# coding=koi8-r\rx = 'я'\r".encode("koi8-r"),
        "# coding: shift_jis\nx = '表'\n".encode("shift_jis"),
        "# coding: latin-1\n# coding: utf-8\nx = 'é'\n".encode(),
        "y = 1\n# coding: latin-1\nx = 'é'\n".encode(),
        "\n\n# coding: latin-1\nx = 'é'\n".encode(),
        b"\x0c\nx = '''a\r\nb\rc'''\r\n\x0cy = 1",
    ],
)
def test_reads_what_python_reads(content):
    expected = ast.dump(ast.parse(content), include_attributes=True)
    assert ast.dump(ast.parse(decode(content)), include_attributes=True) == expected
    assert content.decode(encoding_of(content)).encode(encoding_of(content)) == content


@pytest.mark.parametrize(
    ("content", "line", "column", "cause"),
    [
        (b"a = 1\r\nb = '\xc3\xa9\xe9'", 2, 7, "byte 0xe9 is not valid UTF-8"),
        (codecs.BOM_UTF8 + b"b = '\xe9'", 1, 6, "byte 0xe9 is not valid UTF-8"),
        (b"# coding: ascii\n'\xe9'", 2, 2, "not valid ascii"),
        (b"\n# coding: klingon\n", 2, 1, "unknown encoding, klingon"),
        (b"# coding: zlib\n", 1, 1, "zlib"),
        (b"# coding: utf-16\n", 1, 1, "utf-16, which Python cannot read"),
        (codecs.BOM_UTF8 + b"# coding: latin-1\n", 1, 1, "byte-order mark"),
        ("x = 1".encode("utf-16"), 1, 1, "saved as UTF-16"),
        ("x = 1".encode("utf-32"), 1, 1, "saved as UTF-32"),
        (b"\x7fELF\x02\x00\x00", 1, 1, "binary"),
        ("a\n'\ud800'", 2, 2, "surrogate"),
        ("a\0", 1, 2, "null"),
    ],
)
def test_errors_name_the_place_and_the_cause(content, line, column, cause):
    with pytest.raises(SourceError, match=cause) as raised:
        decode(content)
    assert (raised.value.line, raised.value.column) == (line, column)


def test_size_limit():
    with pytest.raises(SourceError, match="limit of 10 MiB"):
        decode(b"#" * (MAX_FILE_BYTES + 1))


def test_text_is_not_decoded_again():
    assert decode("\ufeff# coding: latin-1\r\n'é'") == "# coding: latin-1\n'é'"


def test_only_real_line_ends_split_lines():
    assert split_lines("a\x0cb\x1c\x85\u2028c\r\nd\re\n\n") == [
        "a\x0cb\x1c\x85\u2028c",
        "d",
        "e",
        "",
    ]


@settings(derandomize=True, database=None, deadline=None)
@given(st.sampled_from(["utf-8", "utf-7", "idna", "punycode", "hex", "undefined"]), st.binary())
def test_any_bytes_give_text_or_a_clear_error(codec, body):
    try:
        text = decode(f"# coding: {codec}\n".encode() + body)
    except SourceError as error:
        assert error.line >= 1
    else:
        assert b"\r" not in text.encode()
