"""An editor, as far as `rulebook lsp` can tell. It speaks the protocol itself, and shares no code with pygls."""

import json
import re
import subprocess
import sys
from itertools import count

from tests.shared_data import REPOSITORY

CURSOR = "‸"


class Editor:
    def __init__(self, *arguments, encoding="utf-16"):
        command = [sys.executable, "-m", "rulebook", "lsp", *map(str, arguments)]
        self.process = subprocess.Popen(command, cwd=REPOSITORY, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.numbers, self.texts, self.findings = count(1), {}, {}
        general = {"positionEncodings": [encoding]}
        self.ask("initialize", processId=None, rootUri=None, capabilities={"general": general})
        self.tell("initialized")

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        with self.process:
            if not failure[0]:
                self.ask("shutdown")
                self.tell("exit")
                assert self.process.wait(60) == 0

    def send(self, **message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def receive(self):
        headers = b"".join(iter(lambda: self.process.stdout.readline().strip(), b""))
        message = json.loads(self.process.stdout.read(int(re.match(rb"Content-Length: (\d+)", headers)[1])))
        assert "error" not in message and message.get("method") != "window/showMessage", message
        if message.get("method") == "textDocument/publishDiagnostics":
            self.findings[message["params"]["uri"]] = message["params"]["diagnostics"]
        return message

    def tell(self, method, **params):
        self.send(method=method, **({"params": params} if method != "exit" else {}))

    def ask(self, method, **params):
        self.send(id=(number := next(self.numbers)), method=method, **({"params": params} if params else {}))
        return next(each for each in iter(self.receive, None) if each.get("id") == number)["result"]

    def write(self, file, text):
        """Puts the text in the file's window, and does not save it."""
        uri, version = uri_of(file), next(self.numbers)
        document = {"uri": uri, "version": version}
        if uri in self.texts:
            self.tell("textDocument/didChange", textDocument=document, contentChanges=[{"text": text}])
        else:
            self.tell("textDocument/didOpen", textDocument=document | {"languageId": "yaml", "text": text})
        self.texts[uri] = text
        return version

    def check(self, file, text):
        version = self.write(file, text)
        while self.receive()["params"].get("version") != version:
            pass
        return self.findings[uri_of(file)]

    def close(self, file):
        del self.texts[uri_of(file)]
        self.tell("textDocument/didClose", textDocument={"uri": uri_of(file)})

    def at(self, method, file, text, **params):
        """Asks at the CURSOR in the text."""
        self.write(file, text.replace(CURSOR, ""))
        lines = re.split(r"\r\n|\n", text.partition(CURSOR)[0])
        position = {"line": len(lines) - 1, "character": len(lines[-1].encode("utf-16-le")) // 2}
        return self.ask(f"textDocument/{method}", textDocument={"uri": uri_of(file)}, position=position, **params)


def uri_of(file):
    return file if isinstance(file, str) else file.as_uri()


def covered(text, range_, codec="utf-16-le"):
    start, end, unit = range_["start"], range_["end"], len("a".encode(codec))
    assert start["line"] == end["line"]
    line = re.split(r"\r\n|\n", text)[start["line"]].encode(codec)
    return line[start["character"] * unit : end["character"] * unit].decode(codec)
