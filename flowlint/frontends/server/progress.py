"""Tells the editor that a long check is under way, so that silence is not taken for success."""

from __future__ import annotations

import asyncio
import uuid
from collections.abc import Iterator
from contextlib import contextmanager

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

_SLOW_SECONDS = 1.0


@contextmanager
def shown_if_slow(client: LanguageServer, message: str) -> Iterator[None]:
    window = client.client_capabilities.window
    if not (window and window.work_done_progress):
        yield
        return
    showing = asyncio.create_task(_show(client, message))
    try:
        yield
    finally:
        showing.cancel()


async def _show(client: LanguageServer, message: str) -> None:
    await asyncio.sleep(_SLOW_SECONDS)
    token = str(uuid.uuid4())
    request = types.WorkDoneProgressCreateParams(token)
    try:
        await asyncio.shield(client.window_work_done_progress_create_async(request))
    except JsonRpcException:
        return
    begin = types.WorkDoneProgressBegin("flowlint", message=message)
    client.progress(types.ProgressParams(token, begin))
    try:
        await asyncio.Event().wait()
    finally:
        client.progress(types.ProgressParams(token, types.WorkDoneProgressEnd()))
