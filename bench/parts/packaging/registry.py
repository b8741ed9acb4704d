"""An npm registry on this machine, which holds only the tarballs that it is given."""

import base64
import hashlib
import json
import tarfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote

# Package managers may refuse a version that is only minutes old.
PUBLISHED = "2020-01-01T00:00:00.000Z"


@dataclass
class Registry:
    url: str = ""
    answers: dict[str, bytes] = field(default_factory=dict)
    # The packages whose tarballs were asked for.
    downloaded: set[str] = field(default_factory=set)

    def publish(self, tarball: Path) -> None:
        with tarfile.open(tarball) as files:
            file = files.extractfile("package/package.json")
            assert file
            manifest = json.load(file)
        name = manifest["name"]
        version = manifest["version"]
        path = f"/{name}/-/{Path(name).name}-{version}.tgz"
        self.answers[path] = tarball.read_bytes()
        digest = base64.b64encode(hashlib.sha512(self.answers[path]).digest()).decode()
        manifest["dist"] = {"tarball": self.url + path, "integrity": f"sha512-{digest}"}
        listing = {
            "name": name,
            "dist-tags": {"latest": version},
            "versions": {version: manifest},
            "time": {version: PUBLISHED},
        }
        self.answers[f"/{name}"] = json.dumps(listing).encode()


@contextmanager
def serving(tarballs: list[Path]) -> Iterator[Registry]:
    registry = Registry()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            path = unquote(self.path)
            body = registry.answers.get(path, b"{}")
            if path.endswith(".tgz"):
                registry.downloaded.add(path[1:].split("/-/")[0])
            self.send_response_only(200 if path in registry.answers else 404)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        registry.url = f"http://127.0.0.1:{server.server_port}"
        for tarball in tarballs:
            registry.publish(tarball)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield registry
        finally:
            server.shutdown()
