"""A stand-in for GitHub's comment API and its release downloads."""

import json
from http.server import BaseHTTPRequestHandler
from urllib.parse import parse_qs, urlsplit

BOT = {"login": "github-actions[bot]", "type": "Bot"}
PERSON = {"login": "maintainer", "type": "User"}
AUTHORS = {"Bearer workflow-token": BOT, "Bearer personal-token": PERSON}
COMMENTS = "/repos/team/shop/issues/7/comments"


class Api(BaseHTTPRequestHandler):
    def answer(self, status, body=b"", location=None):
        body = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.send_response(status)
        if location:
            self.send_header("Location", location)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_request(self, *_):
        self.server.requests.append(f"{self.command} {self.path}")

    def author(self):
        return AUTHORS.get(self.headers["Authorization"])

    def do_GET(self):
        url = urlsplit(self.path)
        if self.server.is_down:
            self.answer(502)
        elif url.path in self.server.files:
            # GitHub keeps a release's files elsewhere.
            self.answer(302, location=f"/stored{url.path}")
        elif url.path.startswith("/stored/"):
            self.answer(200, self.server.files[url.path.removeprefix("/stored")])
        elif url.path == "/user":
            self.answer(*((200, PERSON) if self.author() == PERSON else (403, {})))
        elif url.path == COMMENTS:
            query = {key: int(value) for key, [value] in parse_qs(url.query).items()}
            size = min(query.get("per_page", 30), 100)
            start = (query.get("page", 1) - 1) * size
            self.answer(200, self.server.comments[start : start + size])
        else:
            self.answer(404)

    def write(self, change):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))["body"]
        if self.author():
            self.answer(*change(body))
        else:
            self.answer(403, {"message": "Resource not accessible by integration"})

    def do_POST(self):
        def add(body):
            assert self.path == COMMENTS
            comments = self.server.comments
            comments.append({"id": 5_000_000_000 + len(comments), "user": self.author()})
            comments[-1]["body"] = body
            return 201, comments[-1]

        self.write(add)

    def do_PATCH(self):
        def replace(body):
            wanted = int(self.path.removeprefix("/repos/team/shop/issues/comments/"))
            [comment] = [comment for comment in self.server.comments if comment["id"] == wanted]
            comment["body"] = body
            return 200, comment

        self.write(replace)
