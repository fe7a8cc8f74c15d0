"""The folders in which numba keeps machine code between runs, within the user's cache folder.

Left to itself, numba misses a change in another file, writes into the package, and fails on a damaged file.
So each module's kernels get a private folder that is named by their digest.
"""

import os
import pickle
import shutil
from pathlib import Path

import platformdirs

from bdrp_tools.jit.digest import digest
from bdrp_tools.jit.trust import is_private, open_to_others
from bdrp_tools.support.atomic import try_writing_in

MOST_FOLDERS = 200  # the least recently used go first. One version of the package makes about 20
LEAST_FREE_BYTES = 20_000_000  # room for all kernels, as numba fails if it cannot save one
SUFFIX = ".kernels"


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
        if shutil.disk_usage(kernels).free < LEAST_FREE_BYTES:
            raise OSError(f"the disk of {kernels} is full")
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


def _is_whole(path: Path) -> bool:
    """Whether it begins and ends as a pickle does. A crash or a bad copy leaves one empty or cut short."""
    content = path.read_bytes()
    return content.startswith(pickle.PROTO) and content.endswith(pickle.STOP)


def folder_for(module: Path) -> Path:
    """For the kernels of one source file. Raises `OSError` if their code cannot be kept safely."""
    own = folder() / f"{module.stem}-{digest(module)[:32]}{SUFFIX}"
    if own.exists() and not (is_private(own) and all(map(_is_whole, own.glob("*/*.nb[ic]")))):
        shutil.rmtree(own)
    own.mkdir(0o700, exist_ok=True)
    os.utime(own)
    for unused in sorted(own.parent.glob(f"*{SUFFIX}"), key=os.path.getmtime)[:-MOST_FOLDERS]:
        shutil.rmtree(unused, ignore_errors=True)
    return own
