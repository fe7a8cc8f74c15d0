"""bdrp-edit open: serves a roster, a rota or a depot's first roster to the browser."""

import os
import threading
import webbrowser
from contextlib import closing, suppress
from itertools import count
from pathlib import Path

from bdrp_tools.cli import streams
from bdrp_tools.cli.common import Command
from bdrp_tools.editor.backend import Backend
from bdrp_tools.editor.server import Server
from bdrp_tools.editor.session import Session
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.readers.in_place import is_parquet
from bdrp_tools.support.errors import InputError


def _depot(command: Command, source: str) -> Bundle | None:
    """None for a file that holds a roster or a rota already."""
    if source == "-":
        raise InputError("open saves to a file, so it takes no pipe. Name a file, or a depot")
    if is_parquet(source) or source.endswith(".parquet"):
        bundle = command.read(source)
        return None if bundle.kind in ("roster", "rota") else bundle
    return command.read_depot(source, may_be_for_rota=True)


def _new_file(command: Command, source: str) -> Path:
    """Beside the depot, under a name that is free."""
    if command.output:
        return command.output
    path = Path(os.path.abspath(source))
    path = path.parent if path.suffix == ".toml" else path
    names = (path.with_name(f"{path.stem}{f'-{number}' * (number > 1)}.parquet") for number in count(1))
    if (free := next(name for name in names if not name.exists())).stem != path.stem:
        command.console.say(f"this makes a new roster. To go on with {path.stem}.parquet, open that instead")
    return free


def open_in_browser(command: Command) -> None:
    arguments, console, source = command.arguments, command.console, command.arguments.text("FILE") or ""
    port, depot = arguments.integer("--port") or 0, _depot(command, source)
    if depot is None and command.output:
        raise InputError("-o names the file for a depot's first roster. A roster is saved to its own file")
    path = _new_file(command, source) if depot else Path(os.path.realpath(source))
    command.check_output(path)
    with closing(Backend(Session(path, is_there=depot is None))) as backend:
        server = Server(backend, port)
        if depot and not backend.has_solved(depot):
            backend.solve_first(depot)
        else:
            backend.state()  # the rows are then ready for the page
        streams.write_stdout(f"{server.address}\n")
        console.say(f"{path} is open at that address, which is a secret. Ctrl-C ends this")
        if not arguments.flag("--no-browser"):
            threading.Thread(target=webbrowser.open, args=(server.address_for_once,), daemon=True).start()
        with suppress(KeyboardInterrupt):
            server.run()
        if backend.session.has_unsaved:
            again = path if path.exists() else source
            console.warn(f"{path.name} has unsaved edits. They are back with: bdrp-edit open {again}")
