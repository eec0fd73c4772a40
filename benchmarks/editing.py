"""Types into a file through the real language server, and times each answer."""

import json
import subprocess
import sys
import threading
import time

from harness import FLOWLINT, environment_for

import flowlint

# The default presets report this, so an answer shows whether the edit was analysed.
LEAK = '\n\nimport os\nprint(os.environ["API_TOKEN"], {number})\n'
PATIENCE_SECONDS = 300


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

    def show(self, file, text, are_right=lambda diagnostics: True):
        """Open or change a file, and wait for the right diagnostics of that version."""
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
            is_current = (params.get("uri"), params.get("version")) == (uri, version)
            return is_current and are_right(params["diagnostics"])

        watchdog = threading.Timer(PATIENCE_SECONDS, self._server.kill)
        watchdog.start()
        try:
            self._receive(is_answer)
        finally:
            watchdog.cancel()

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
        sys.exit("the language server ended, or did not show what `flowlint check` finds")


def _checked(project, file, text):
    """What `flowlint check` finds in the file, once it has this text."""
    project.set_text(file, text)
    return sorted(
        (each.line, each.code, [step.line for step in each.trace])
        for each in project.check()
        if each.path == file
    )


def _shown(diagnostics):
    def line(place):
        return place["range"]["start"]["line"] + 1

    def trace(diagnostic):
        return [line(step["location"]) for step in diagnostic.get("relatedInformation") or ()]

    return sorted((line(each), each["code"], trace(each)) for each in diagnostics)


def seconds_to_diagnostics(root, edits):
    """`edits` are (file, text) pairs, and every second one also gets a leak.

    The clock runs until the file shows what `flowlint check` finds, so a wrong draft does not
    stop it.
    """
    project = flowlint.Project(flowlint.load_policy(root), cache=False)
    project.check()
    turns = []
    for number, (file, text) in enumerate(edits):
        text += LEAK.format(number=number) if number % 2 else ""
        expected = _checked(project, file, text)
        if number % 2 and all(each[0] != text.count("\n") for each in expected):
            sys.exit(f"the leak that was typed into {file} was not reported")
        turns.append((file, text, expected))
    editor = Editor(root)
    try:
        for file in dict(edits):
            editor.show(file, file.read_text(encoding="utf-8"))
        times = []
        for file, text, expected in turns:
            start = time.perf_counter()
            editor.show(file, text, lambda found, expected=expected: _shown(found) == expected)
            times.append(time.perf_counter() - start)
        return times
    finally:
        editor.close()
