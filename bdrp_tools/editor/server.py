"""Serves the editor to this computer alone, under a secret address."""

import secrets
import socket
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, RedirectResponse, Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp, Receive, Scope, Send

from bdrp_tools.editor.backend import Backend
from bdrp_tools.editor.session import Conflict
from bdrp_tools.support.errors import BdrpError, InputError

HOST = "127.0.0.1"
PAGE = Path(__file__).parent / "page"
TYPES = PAGE.parents[1] / "report" / "templates" / "types.css"  # so duties look as they do in print
# Windows takes a file's type from its registry, where a script is often plain text.
MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class AccessCheck:
    """Another site's page can reach 127.0.0.1, even under its own name. So can other users here."""

    def __init__(self, app: ASGIApp, port: int, secret: str) -> None:
        self.app, self.secret = app, secret
        self.hosts = {f"{name}:{port}".removesuffix(":80") for name in (HOST, "localhost")}
        # Others can read a browser's command line, so the address that it is given works only once.
        self.ticket: str | None = secrets.token_urlsafe(24)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers = Headers(scope=scope)
        key = scope["path"].lstrip("/").partition("/")[0].encode(errors="replace")
        host = headers.get("host")
        app: ASGIApp = PlainTextResponse("Open the address that bdrp-edit has printed.", 403)
        if host in self.hosts and headers.get("origin", f"http://{host}") == f"http://{host}":
            if secrets.compare_digest(key, self.secret.encode()):
                app = self.app
            elif self.ticket and secrets.compare_digest(key, self.ticket.encode()):
                app, self.ticket = RedirectResponse(f"/{self.secret}/", 303), None
        await app(scope, receive, send)


def _app(backend: Backend, secret: str) -> Starlette:
    files = {path.name: path for path in (*PAGE.iterdir(), TYPES) if path.suffix in MEDIA_TYPES}

    def page(request: Request) -> Response:
        if (path := files.get(request.path_params.get("name", "index.html"))) is None:
            return PlainTextResponse("There is no such page.", 404)
        return Response(path.read_bytes(), media_type=MEDIA_TYPES[path.suffix])

    def handout(request: Request) -> Response:
        if (data := backend.handout(name := request.path_params["name"])) is None:
            return PlainTextResponse("There is no such file.", 404)
        attached = {"Content-Disposition": f'attachment; filename="{name}"'}
        return Response(data, media_type="application/octet-stream", headers=attached)

    async def ask(request: Request) -> Response:
        try:
            answer = await run_in_threadpool(
                backend.answer, request.path_params["action"], await request.json()
            )
            return JSONResponse(answer)
        except (BdrpError, OSError) as error:
            return JSONResponse({"error": str(error)}, 409 if isinstance(error, Conflict) else 400)
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            return JSONResponse({"error": f"the request is not understood ({error!r})"}, 400)

    routes = [
        Route("/", page),
        Route("/{name}", page),
        Route("/files/{name}", handout),
        Route("/ask/{action}", ask, methods=["POST"]),
    ]
    return Starlette(routes=[Mount(f"/{secret}", routes=routes)])


class Server:
    """It listens from the moment that it is made. `port` 0 takes any that is free."""

    def __init__(self, backend: Backend, port: int = 0) -> None:
        # Only with its protocol named does asyncio send a small answer at once.
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)
        try:
            if hasattr(socket, "SO_EXCLUSIVEADDRUSE"):
                self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
            else:
                self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            self._socket.bind((HOST, port))
            self._socket.listen()
        except (OSError, OverflowError) as error:
            self._socket.close()
            raise InputError(
                f"cannot listen on port {port}: {error}. Name another, or leave --port out"
            ) from None
        port, secret = self._socket.getsockname()[1], secrets.token_urlsafe(24)
        check = AccessCheck(_app(backend, secret), port, secret)
        self.address, self.address_for_once = (
            f"http://{HOST}:{port}/{key}/" for key in (secret, check.ticket)
        )
        config = uvicorn.Config(
            check,
            log_config=None,
            access_log=False,
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            headers=list(HEADERS.items()),
            timeout_graceful_shutdown=2,
        )
        self._server = uvicorn.Server(config)

    def run(self) -> None:
        """Until `stop`, or Ctrl-C."""
        self._server.run([self._socket])

    def stop(self) -> None:
        self._server.should_exit = True
