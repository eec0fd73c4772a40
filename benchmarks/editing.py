"""Types into a file through the real language server, and times each answer."""

import json
import subprocess
import sys
import time

from harness import FLOWLINT, environment_for

# The default presets report this, so an answer shows whether the edit was analysed.
LEAK = '\n\nimport os\nprint(os.environ["API_TOKEN"], {number})\n'


class Editor:
    def __init__(self, root):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        command = [*FLOWLINT, "server"]
        self._server = subprocess.Popen(command, cwd=root, env=environment_for(root), **pipes)
        self._versions = {}
        self._send(
            "initialize", {"processId": None, "rootUri": root.as_uri(), "capabilities": {}}, 1
        )
        self._receive(lambda message: message.get("id") == 1)
        self._send("initialized", {})

    def show(self, file, text):
        """Open or change a file, and wait for the diagnostics of that version."""
        uri = file.as_uri()
        version = self._versions[uri] = self._versions.get(uri, 0) + 1
        document = {"uri": uri, "version": version}
        if version == 1:
            document |= {"languageId": "python", "text": text}
            self._send("textDocument/didOpen", {"textDocument": document})
        else:
            change = {"textDocument": document, "contentChanges": [{"text": text}]}
            self._send("textDocument/didChange", change)

        def is_answer(message):
            params = message.get("params") or {}
            return (params.get("uri"), params.get("version")) == (uri, version)

        return self._receive(is_answer)["params"]["diagnostics"]

    def close(self):
        self._server.kill()
        self._server.wait()

    def _send(self, method, params, request_id=None):
        message = {"jsonrpc": "2.0", "method": method, "params": params}
        body = json.dumps(message | ({"id": request_id} if request_id else {})).encode()
        self._server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self._server.stdin.flush()

    def _receive(self, is_wanted):
        length = 0
        for line in self._server.stdout:
            if line.lower().startswith(b"content-length:"):
                length = int(line.partition(b":")[2])
            elif not line.strip():
                message = json.loads(self._server.stdout.read(length))
                if is_wanted(message):
                    return message
                if message.get("method") == "window/showMessage":
                    sys.exit(message["params"]["message"])
        sys.exit("the language server ended early")


def seconds_to_diagnostics(root, edits):
    """`edits` are (file, text) pairs. Every second one also gets a leak, which must be reported."""
    editor = Editor(root)
    try:
        for file in dict(edits):
            editor.show(file, file.read_text(encoding="utf-8"))
        times = []
        for number, (file, text) in enumerate(edits):
            leak = LEAK.format(number=number) if number % 2 else ""
            start = time.perf_counter()
            diagnostics = editor.show(file, text + leak)
            times.append(time.perf_counter() - start)
            last_line = (text + leak).count("\n") - 1
            if leak and all(each["range"]["start"]["line"] != last_line for each in diagnostics):
                sys.exit(f"the leak that was typed into {file} was not reported")
        return times
    finally:
        editor.close()
