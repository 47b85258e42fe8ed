import gc
import os
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest


def pytest_collection_modifyitems(items):
    """The long files first, so that the short ones even out the workers at the end."""
    items.sort(key=lambda item: item.path.parent.name not in ("workflow", "datasets", "extras"))
    # The imports made most of the objects. The garbage collector would otherwise scan them again and again.
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def mirror():
    folder = os.environ.get("SITEGRID_MIRROR")
    if not folder:
        pytest.skip("needs the public data: set SITEGRID_MIRROR")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """Call it as ``installed(folder, "run", "-j", "2")`` to run the command of the built wheel."""
    from installed import Installed

    return Installed.build(tmp_path_factory.mktemp("wheel"))


@pytest.fixture
def server(monkeypatch):
    """Serves ``server.files`` on loopback, with ranges. Each entry of ``server.faults`` spoils one request."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            httpd.requests.append(dict(self.headers))
            fault = httpd.faults.pop(0) if httpd.faults else None
            content = httpd.files.get(self.path)
            if isinstance(fault, int) or content is None:
                self.send_error(fault or 404)
                return
            tag = f'"{hash(content)}"'
            resume = "Range" in self.headers and self.headers.get("If-Range", tag) == tag and fault != "no ranges"
            start = int(self.headers["Range"][6:-1]) if resume else 0
            if start >= len(content) > 0:
                self.send_error(416)
                return
            self.send_response(206 if resume else 200)
            self.send_header("Content-Length", str(len(content) - start))
            self.send_header("ETag", tag)
            self.end_headers()
            self.wfile.write(
                content[start : start + 1 + (len(content) - start) // 2] if fault == "cut" else content[start:]
            )

        def log_message(self, *arguments):
            pass

    monkeypatch.delenv("SITEGRID_MIRROR", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    httpd = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    httpd.files, httpd.faults, httpd.requests = {}, [], []
    httpd.url = f"http://127.0.0.1:{httpd.server_port}"
    threading.Thread(target=httpd.serve_forever, args=(0.02,), daemon=True).start()
    yield httpd
    httpd.shutdown()
    httpd.server_close()
