"""Replaces a file's content in one step, so that it is whole wherever the run stops."""

from __future__ import annotations

import contextlib
import os
import shutil
import tempfile
from pathlib import Path


class ChangedMeanwhile(Exception):
    """Something else wrote to the file after it was read."""


def replace_content(path: Path, old: bytes, new: bytes) -> None:
    """Keeps the file's mode, owner and extended attributes, and writes through symbolic links."""
    target = path.resolve()
    descriptor, draft = tempfile.mkstemp(dir=target.parent, prefix=".flowlint-", suffix=".tmp")
    try:
        with open(descriptor, "wb") as stream:
            stream.write(new)
            stream.flush()
            os.fsync(descriptor)
        if hasattr(os, "chown"):
            status = target.stat()
            with contextlib.suppress(PermissionError):  # only root may give a file away
                os.chown(draft, -1, status.st_gid)
                os.chown(draft, status.st_uid, -1)
        shutil.copystat(target, draft)
        os.utime(draft)  # copystat also copied the old time, which would hide the edit
        if target.read_bytes() != old:
            raise ChangedMeanwhile
        os.replace(draft, target)
    except BaseException:
        with contextlib.suppress(OSError):
            os.unlink(draft)
        raise
