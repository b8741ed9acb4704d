"""The least of an editor and of a coding agent that it takes to time a server."""

import json
import queue
import subprocess
import threading
from pathlib import Path
from typing import Any

from parts.programs.process import Command, run
from parts.script import BenchError

Message = dict[str, Any]

PATIENCE_SECONDS = 2


class Client:
    """JSON-RPC with a child process, one message on each line."""

    def __init__(self, command: Command, folder: Path) -> None:
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(
            command, cwd=folder, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL
        )
        assert self.process.stdin and self.process.stdout
        self.input, self.output, self.requests = self.process.stdin, self.process.stdout, 0
        self.bodies: queue.Queue[bytes] = queue.Queue()
        threading.Thread(target=self.listen, daemon=True).start()

    def listen(self) -> None:
        for body in iter(self.body, b""):
            self.bodies.put(body)
        self.bodies.put(b"")

    def frame(self, body: bytes) -> bytes:
        return body + b"\n"

    def body(self) -> bytes:
        return self.output.readline()

    def send(self, **message: object) -> None:
        self.input.write(self.frame(json.dumps({"jsonrpc": "2.0", **message}).encode()))
        self.input.flush()

    def receive(self, seconds: float | None = None) -> Message:
        body = self.bodies.get(timeout=seconds)
        if not body:
            raise BenchError(f"{self.process.args!r} ended")
        message: Message = json.loads(body)
        if "method" in message and "id" in message:
            self.send(id=message["id"], result=None)
        return message

    def request(self, method: str, params: Message) -> Any:
        self.requests += 1
        self.send(id=self.requests, method=method, params=params)
        while "method" in (message := self.receive()):
            pass
        if "error" in message:
            raise BenchError(f"{method} failed: {message['error']}")
        return message["result"]

    def megabytes(self) -> float:
        return int(run(["ps", "-o", "rss=", "-p", str(self.process.pid)])) / 1e3

    def close(self) -> None:
        self.process.kill()
        self.process.wait()


class Agent(Client):
    def __init__(self, command: Command, folder: Path) -> None:
        super().__init__(command, folder)
        identity = {"name": "bench", "version": "1"}
        params = {"protocolVersion": "2025-06-18", "capabilities": {}, "clientInfo": identity}
        self.request("initialize", params)
        self.send(method="notifications/initialized")

    def call(self, tool: str, **arguments: object) -> str:
        result = self.request("tools/call", {"name": tool, "arguments": arguments})
        text: str = result["content"][0]["text"]
        if result.get("isError"):
            raise BenchError(f"{tool} failed: {text}")
        return text


class Editor(Client):
    def __init__(self, command: Command, folder: Path, root: str | None = None) -> None:
        """`root` is the folder's URI, if the server knows it by another path."""
        super().__init__(command, folder)
        self.folder = folder
        self.root = root or folder.as_uri()
        folders = [{"uri": self.root, "name": folder.name}]
        params = {"rootUri": self.root, "workspaceFolders": folders}
        self.request("initialize", {"processId": None, "capabilities": {}, **params})
        self.send(method="initialized", params={})
        self.version = 0
        self.patience = PATIENCE_SECONDS

    def frame(self, body: bytes) -> bytes:
        return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)

    def body(self) -> bytes:
        length = 0
        while header := self.output.readline().strip():
            if header.lower().startswith(b"content-length:"):
                length = int(header.split(b":")[1])
        return self.output.read(length)

    def tell(self, event: str, path: Path, params: Message, **document: object) -> list[Message]:
        """Sends a notification about a file, and waits for that file's diagnostics.

        A server may stay silent if they have not changed, which gives none.
        """
        self.version += 1
        uri = self.root + path.as_uri().removeprefix(self.folder.as_uri())
        document |= {"uri": uri, "version": self.version}
        self.send(method=f"textDocument/{event}", params={"textDocument": document, **params})
        while True:
            try:
                said = self.receive(self.patience).get("params") or {}
            except queue.Empty:
                return []
            if said.get("uri") == uri and said.get("version") == self.version:
                return list(said["diagnostics"])

    def open(self, path: Path, text: str) -> list[Message]:
        return self.tell("didOpen", path, {}, languageId="python", text=text)

    def change(self, path: Path, text: str) -> list[Message]:
        return self.tell("didChange", path, {"contentChanges": [{"text": text}]})
