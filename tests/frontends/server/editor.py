"""An editor for the tests: pytest-lsp's client, with files named by their relative paths."""

import asyncio

from lsprotocol import types

PATIENCE_SECONDS = 30


class Editor:
    def __init__(self, client, root):
        self.client, self.root = client, root
        self.texts, self.versions = {}, {}

    def uri(self, name):
        return (self.root / name).as_uri()

    def document(self, name):
        return types.TextDocumentIdentifier(self.uri(name))

    def open(self, name, text=None):
        self.texts[name] = (self.root / name).read_bytes().decode() if text is None else text
        self.versions[name] = 1
        language = "toml" if name.endswith(".toml") else "python"
        item = types.TextDocumentItem(self.uri(name), language, 1, self.texts[name])
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def type(self, name, text):
        self.texts[name] = text
        self.versions[name] += 1
        document = types.VersionedTextDocumentIdentifier(self.versions[name], self.uri(name))
        change = types.TextDocumentContentChangeWholeDocument(text)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    def close(self, name):
        del self.versions[name]
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.document(name)))

    async def shows(self, name, *expected):
        """Waits until the file's present version has these diagnostics, each as `line code`."""
        uri, shown = self.uri(name), None
        for _ in range(PATIENCE_SECONDS * 100):
            latest = next((p for p in reversed(self.client.published) if p.uri == uri), None)
            if latest and latest.version == self.versions.get(name):
                shown = [f"{d.range.start.line + 1} {d.code}" for d in latest.diagnostics]
                if sorted(shown) == sorted(expected):
                    return latest.diagnostics
            await asyncio.sleep(0.01)
        raise AssertionError(f"{name} shows {shown}, not {expected}")

    async def hover(self, name, line, character):
        params = types.HoverParams(self.document(name), types.Position(line - 1, character))
        hover = await self.client.text_document_hover_async(params)
        return hover.contents.value if hover else ""

    async def hints(self, name):
        whole = types.Range(types.Position(0, 0), types.Position(999, 0))
        params = types.InlayHintParams(self.document(name), whole)
        hints = await self.client.text_document_inlay_hint_async(params)
        return [(h.position.line + 1, h.position.character, h.label) for h in hints]

    async def actions(self, name, line):
        cursor = types.Position(line - 1, 0)
        params = types.CodeActionParams(
            self.document(name), types.Range(cursor, cursor), types.CodeActionContext([])
        )
        actions = await self.client.text_document_code_action_async(params)
        return {action.title: action for action in actions}

    def apply(self, action, name):
        """Makes the action's one edit, counting in UTF-16."""
        [edit] = action.edit.changes[self.uri(name)]
        lines, start, end = self.texts[name].split("\n"), edit.range.start, edit.range.end
        units = lines[start.line].encode("utf-16-le")
        before, after = units[: start.character * 2], units[end.character * 2 :]
        lines[start.line] = before.decode("utf-16-le") + edit.new_text + after.decode("utf-16-le")
        self.type(name, "\n".join(lines))
        return lines[start.line]
