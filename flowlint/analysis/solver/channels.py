"""Messages from one process to another, for which the sender never has to wait."""

from __future__ import annotations

import marshal
import os
import struct
from typing import Any

_ENDS = struct.Struct("II")  # of a message's key and of its body
_CHUNK = 1 << 16


class Channel:
    """Make it before a fork. One side then only sends, and the other only receives."""

    def __init__(self) -> None:
        self._file = os.memfd_create("flowlint")
        self._offset = 0
        self._unread = bytearray()
        self._bodies: dict[Any, list[bytes]] = {}

    def send(self, key: Any, body: Any) -> None:
        packed_key, packed_body = marshal.dumps(key), marshal.dumps(body)
        middle = _ENDS.size + len(packed_key)
        data = _ENDS.pack(middle, middle + len(packed_body)) + packed_key + packed_body
        while data:
            data = data[os.write(self._file, data) :]

    def received(self, key: Any) -> list[bytes]:
        """All that has come under this key, packed by `marshal`, the oldest first."""
        unread = self._unread
        while chunk := os.pread(self._file, _CHUNK, self._offset):
            self._offset += len(chunk)
            unread += chunk
        while len(unread) >= _ENDS.size:
            middle, end = _ENDS.unpack_from(unread)
            if len(unread) < end:
                break
            bodies = self._bodies.setdefault(marshal.loads(unread[_ENDS.size : middle]), [])
            bodies.append(bytes(unread[middle:end]))
            del unread[:end]
        return self._bodies.get(key, [])

    def close(self) -> None:
        os.close(self._file)
