"""From the bytes of a policy file, however they were saved, to TOML data."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import tomli

from flowlint.policy.errors import PolicyError

MAX_POLICY_BYTES = 16 * 1024 * 1024

_TOML_HINTS = (
    ("[\u2018\u2019\u201c\u201d]", "use straight quotes, not typographic ones"),
    ("\u00a0", "the line holds a no-break space"),
    (r'"[^"\s]+\["', """put a selector that holds quotes in single ones: 'os.environ["KEY"]'"""),
)


def read_text(path: Path) -> str:
    """Read a file in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_POLICY_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise PolicyError(str(path), 0, f"cannot read the policy: {cause}") from None
    if len(data) > MAX_POLICY_BYTES:
        raise PolicyError(str(path), 0, f"a policy may not exceed {MAX_POLICY_BYTES >> 20} MiB")
    encoding = "utf-8"
    if b"\0" in data:
        from json import detect_encoding

        encoding = detect_encoding(data)
    try:
        return normalize(data.decode(encoding))
    except UnicodeDecodeError as error:
        line = normalize(data[: error.start].decode(encoding, "replace")).count("\n") + 1
        cause = (
            f"byte 0x{error.object[error.start]:02x} is not valid {encoding.upper()}, and the file "
            "does not say which encoding it has; save it as UTF-8"
        )
        raise PolicyError(str(path), line, cause) from None


def normalize(text: str) -> str:
    """Drop byte-order marks and end every line with a line feed."""
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def parse_toml(text: str, path: str) -> dict[str, Any]:
    """Parse normalized text."""
    try:
        return tomli.loads(text)
    except tomli.TOMLDecodeError as error:
        line = min(error.lineno, text.rstrip("\n").count("\n") + 1)
        written = text.split("\n")[line - 1]
        hint = next((f"; {hint}" for sign, hint in _TOML_HINTS if re.search(sign, written)), "")
        cause = f"not valid TOML: {error.msg} (column {error.colno}){hint}"
        raise PolicyError(path, line, cause) from None
    except (RecursionError, ValueError) as error:  # nested too deeply, or a number too long
        raise PolicyError(path, 0, f"not valid TOML: {error}") from None
