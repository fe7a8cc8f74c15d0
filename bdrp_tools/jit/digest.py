"""A digest of all that the machine code of a module's kernels depends on.

That is the source of the module and of each of ours that it imports, directly or not, with the compiler
and the processor. So a kernel's module must import the named tuples that it takes, as its annotations do.
"""

import hashlib
import os
import re
import sys
import time
from functools import cache
from pathlib import Path

import llvmlite.binding
import numba
import numpy as np

import bdrp_tools

_ROOT = Path(bdrp_tools.__file__).parents[1]
# To parse each source would add 0.1 s to every start. ruff sees to it that no import is relative.
_IMPORT = re.compile(r"^ *(?:from ([\w.]+) )?import (\([^)]*\)|.*)", re.MULTILINE)
_PREFIX = "bdrp_tools."  # without the package's own file, which names every module for type checkers


@cache
def _imports(source: Path) -> list[Path]:
    names: list[str] = []
    for package, members in _IMPORT.findall(source.read_text("utf-8")):
        names += (package, *(f"{package}.{member}".lstrip(".") for member in re.findall(r"[\w.]+", members)))
    stems = (_ROOT.joinpath(*name.split(".")) for name in names if name.startswith(_PREFIX))
    return [
        path for stem in stems for path in (stem.with_suffix(".py"), stem / "__init__.py") if path.is_file()
    ]


def _sources(module: Path) -> list[Path]:
    found = [module]
    for source in found:
        found += (path for path in dict.fromkeys(_imports(source)) if path not in found)
    return found


@cache
def digest(module: Path) -> str:
    """Raises `OSError` if a source has changed since the import, as it may not be the code that runs."""
    versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
    switches = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_"))
    total = hashlib.sha256(repr((versions, switches, llvmlite.binding.get_host_cpu_name())).encode())
    for source in _sources(module):
        total.update(hashlib.sha256(source.read_bytes()).digest())
        status = source.stat()
        if any(
            bdrp_tools._imported_at < moment <= time.time() for moment in (status.st_mtime, status.st_ctime)
        ):
            raise OSError(f"{source} has changed since it was imported")
    return total.hexdigest()
