"""Bus driver rostering by column generation and search.

The names in `__all__` are the public interface. Every module below this one may change.
"""

import time
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bdrp_tools.api import (
        BdrpError,
        Bundle,
        Control,
        Edit,
        InputError,
        Refused,
        SolverError,
        add_pots,
        away,
        back,
        cover,
        generate_columns,
        give,
        load,
        lock,
        make_rota,
        parse,
        publish,
        read,
        render,
        roster_table,
        run_ga,
        run_mipsearch,
        run_searchcol,
        solve,
        summarize,
        swap,
        unlock,
        write,
    )

__version__ = "0.2.0"
_imported_at = time.time()  # the compile cache keeps nothing of a source that has changed since
__all__ = [
    "BdrpError",
    "Bundle",
    "Control",
    "Edit",
    "InputError",
    "Refused",
    "SolverError",
    "add_pots",
    "away",
    "back",
    "cover",
    "generate_columns",
    "give",
    "load",
    "lock",
    "make_rota",
    "parse",
    "publish",
    "read",
    "render",
    "roster_table",
    "run_ga",
    "run_mipsearch",
    "run_searchcol",
    "solve",
    "summarize",
    "swap",
    "unlock",
    "write",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'bdrp_tools' has no attribute '{name}'")
    return getattr(import_module("bdrp_tools.api"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
