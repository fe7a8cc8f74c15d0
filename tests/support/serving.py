"""The editor's server in a thread, and a client that asks as the page does."""

import json
import threading
import urllib.error
import urllib.request
from contextlib import closing, contextmanager

from bdrp_tools.editor.backend import Backend
from bdrp_tools.editor.server import Server
from bdrp_tools.editor.session import Session

_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


@contextmanager
def serving(path):
    with closing(Backend(Session(path, is_there=True))) as backend:
        server = Server(backend)
        thread = threading.Thread(target=server.run)
        thread.start()
        try:
            yield server
        finally:
            server.stop()
            thread.join()


def fetch(address, data=None, **headers):
    """The status and the body."""
    try:
        with _DIRECT.open(urllib.request.Request(address, data, headers), timeout=120) as response:
            return response.status, response.read()
    except urllib.error.HTTPError as error:
        with error:
            return error.code, error.read()


class Tab:
    def __init__(self, address):
        self.address, self.version = address, None
        self.first = self.ask("state")

    def ask(self, action, **question):
        status, body = fetch(
            f"{self.address}ask/{action}", json.dumps({"version": self.version} | question).encode()
        )
        answer = json.loads(body) | {"status": status}
        self.version = answer.get("version", self.version)
        return answer

    def edit(self, *order, **more):
        return self.ask("edit", orders=[order], **more)
