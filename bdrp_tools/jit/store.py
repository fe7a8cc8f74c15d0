"""Keeps machine code between runs, in the user's cache folder.

numba's own cache misses a change in another file, fails where the package is read-only, and trusts
a damaged file. This one has a file for each digest, which is used only if its checksum is right
and no other user can have written it.
"""

import hashlib
import os
import pickle
from contextlib import suppress
from pathlib import Path
from typing import Any

import platformdirs
from numba.core import caching, compiler, serialize
from numba.core.dispatcher import Dispatcher
from numba.core.runtime import rtsys

from bdrp_tools.atomic import try_writing_in, write_atomically
from bdrp_tools.jit.digest import digest
from bdrp_tools.jit.trust import open_to_others, others_can_write

MOST_FILES = 400  # the least recently used go first. One version of the package makes about 20
SUFFIX = ".bdrp-kernel"
CHECKSUM_BYTES = 32


def folder() -> Path:
    """Made if need be, for this user alone. Raises `OSError`, with the cause, if there is no safe one."""
    try:
        cache = os.environ.get("BDRP_CACHE_DIR") or platformdirs.user_cache_dir("bdrp-tools")
        kernels = Path(os.path.realpath(Path(cache, "kernels")))
        for each in reversed((kernels, *kernels.parents)):
            if not each.is_dir():
                each.mkdir(0o700, exist_ok=True)
        if shared := open_to_others(kernels):
            raise OSError(f"other users can write in {shared}")
    except RuntimeError:
        raise OSError("there is no home folder") from None
    return kernels


def obstacle() -> str | None:
    """Why compiled code cannot be kept, if so."""
    try:
        try_writing_in(folder())
    except OSError as error:
        return f"cannot write in {Path(error.filename).parent}" if error.filename else str(error)
    return None


class KernelStore(caching.NullCache):
    """One kernel's cache, as numba's dispatcher calls it. Any failure only costs a compile."""

    def __init__(self, kernel: Dispatcher) -> None:
        self._kernel = kernel

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # A full refresh of the context imports all that only a compile needs, and is slow.
        rtsys.initialize(target_context)
        with suppress(Exception):
            path = self._path(sig, target_context.codegen())
            if others_can_write(path):
                return None
            content = path.read_bytes()
            checksum, code = content[:CHECKSUM_BYTES], content[CHECKSUM_BYTES:]
            if checksum == _checksum(path, code):
                with suppress(OSError):
                    os.utime(path)
                return compiler.CompileResult._rebuild(target_context, *pickle.loads(code))
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if cres.lifted or cres.library.has_dynamic_globals:  # such code holds addresses of this process
            return
        with suppress(OSError, pickle.PicklingError):
            path, code = self._path(sig, cres.codegen), serialize.dumps(cres._reduce())
            path.unlink(missing_ok=True)  # or its owner and permissions would stay
            write_atomically(path, _checksum(path, code) + code)
            path.chmod(0o600)
            _prune(path.parent)

    def _path(self, signature: Any, codegen: Any) -> Path:
        name = digest(self._kernel, signature, codegen.magic_tuple())[:32]
        return folder() / f"{self._kernel.py_func.__name__}-{name}{SUFFIX}"


def _checksum(path: Path, code: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + code).digest()


def _prune(kernels: Path) -> None:
    by_last_use = sorted(kernels.glob(f"*{SUFFIX}"), key=os.path.getmtime)
    for path in by_last_use[:-MOST_FILES]:
        path.unlink(missing_ok=True)
