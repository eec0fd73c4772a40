"""What makes a finding the same one after its file has been edited.

Baselines store fingerprints, so what goes into one must never change.
"""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from hashlib import sha256

_STRING_OR_COMMENT = re.compile(r"""("(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+')|#.*""")
_LAYOUT = re.compile(r"[\s(),\\]+")


def fingerprint(*identity: str | None) -> str:
    return sha256(json.dumps(identity).encode()).hexdigest()[:20]


def statement_text(lines: Sequence[str], first: int, last: int) -> str:
    """The statement without what a formatter may change: comments, layout and kind of quote."""
    code = _STRING_OR_COMMENT.sub(r"\1", "\n".join(lines[first - 1 : last]))
    return _LAYOUT.sub("", code).replace("'", '"')
