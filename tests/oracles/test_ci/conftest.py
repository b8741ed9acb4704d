"""Runs the CI jobs of docs/ci.md on the refs and variables that the hosts would make.

CLONECFG names the program. Nothing here reaches a real host.
"""

import threading
from http.server import ThreadingHTTPServer

import pytest
from api import Api
from team import Team


@pytest.fixture
def team(tmp_path):
    return Team(tmp_path)


@pytest.fixture
def api():
    with ThreadingHTTPServer(("127.0.0.1", 0), Api) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.files = {}
        server.comments = []
        server.requests = []
        server.is_down = False
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()
