"""A loopback server whose replies each test scripts, and a clock that does not wait."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

from sitegrid.inputs.remote import cds_client, download


@pytest.fixture
def waits(monkeypatch):
    """The seconds of each pause that the code under test would have made."""
    seconds = []
    clock = SimpleNamespace(sleep=seconds.append, monotonic=time.monotonic)
    for module in (download, cds_client):
        monkeypatch.setattr(module, "time", clock)
    return seconds


@pytest.fixture
def scripted(monkeypatch, waits):
    """Answers each request with ``scripted.answer(request)``: a status, headers, and a body of bytes or of JSON."""

    class Handler(BaseHTTPRequestHandler):
        def handle_request(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            path = self.path.partition("?")[0]
            request = SimpleNamespace(path=path, headers=self.headers, json=json.loads(body) if body else None)
            httpd.requests.append(request)
            status, headers, content = httpd.answer(request)
            if not isinstance(content, bytes):
                content = json.dumps(content).encode()
            self.send_response(status)
            for name, value in ({"Content-Length": len(content)} | headers).items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(content)

        do_GET = do_POST = handle_request

        def log_message(self, *arguments):
            pass

    monkeypatch.delenv("SITEGRID_MIRROR", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    httpd = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    httpd.requests = []
    httpd.url = f"http://127.0.0.1:{httpd.server_port}"
    threading.Thread(target=httpd.serve_forever, args=(0.02,), daemon=True).start()
    yield httpd
    httpd.shutdown()
    httpd.server_close()
