"""A digest of all that a kernel's machine code depends on, and of nothing else.

That is the bytecode of the kernel and of each function that it can reach, the constants that they
name, the fields of their named tuples, the source of the modules whose intrinsics they use, and
the compiler. No path or line number is part of it, so checkouts and environments share their code.
"""

import dis
import enum
import hashlib
import inspect
import os
import sys
from collections.abc import Iterator
from functools import cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import types
from numba.core.dispatcher import Dispatcher
from numba.core.extending import _Intrinsic

_VERSIONED = {"numba", "llvmlite", "numpy", *sys.stdlib_module_names}  # their version stands for their code
_LOAD_GLOBAL = dis.opmap["LOAD_GLOBAL"]


def digest(kernel: Dispatcher, signature: Any, processor: Any) -> str:
    versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
    switches = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_"))
    facts = _Walk().facts((versions, switches, processor, kernel, signature))
    return hashlib.sha256("\0".join(facts).encode(errors="backslashreplace")).hexdigest()


class _Walk:
    """Describes a value, and once each the functions that it leads to."""

    def __init__(self) -> None:
        self._seen: set[FunctionType] = set()

    def facts(self, value: Any) -> Iterator[str]:
        yield type(value).__name__
        if isinstance(value, Dispatcher):
            yield from self.facts((value.targetoptions, value.locals))
            yield from self._function(value.py_func)
        elif isinstance(value, _Intrinsic | FunctionType) and not _is_versioned(value.__module__):
            # Its module may also teach numba types, operators and overloads, which no name leads to.
            yield _source(sys.modules[value.__module__])
            yield from self._function(inspect.unwrap(value))
        elif isinstance(value, CodeType):
            yield value.co_code.hex() + value.co_exceptiontable.hex()
            counts = value.co_argcount, value.co_kwonlyargcount, value.co_flags
            yield from self.facts((counts, value.co_names, value.co_varnames, value.co_consts))
        elif isinstance(value, types.Type):
            yield from self.facts(value.value if isinstance(value, types.Omitted) else value.key)
        elif isinstance(value, type):
            yield f"{value.__module__}.{value.__qualname__}"
            members = {it.name: it.value for it in value} if issubclass(value, enum.Enum) else None
            fields = [getattr(value, name, None) for name in ("_fields", "_field_defaults")]
            yield from self.facts((members, fields))
        elif isinstance(value, np.ndarray):
            yield f"{value.dtype} {value.shape} {value.strides} {value.tobytes().hex()}"
        elif isinstance(value, dict | frozenset):
            yield from self.facts(sorted(value.items() if isinstance(value, dict) else value, key=repr))
        elif isinstance(value, tuple | list):
            yield str(len(value))
            for item in (type(value), *value) if hasattr(value, "_fields") else value:
                yield from self.facts(item)
        elif isinstance(value, enum.Enum):
            yield from self.facts((type(value), value.name))
        elif isinstance(value, ModuleType | FunctionType):
            yield f"{getattr(value, '__module__', '')}.{value.__name__}"
        else:
            yield repr(value)  # one that holds an address costs a compile, but is never stale

    def _function(self, function: FunctionType) -> Iterator[str]:
        yield f"{function.__module__}.{function.__qualname__}"
        if function in self._seen:
            return
        self._seen.add(function)
        closure = [cell.cell_contents for cell in function.__closure__ or ()]
        yield from self.facts((function.__code__, function.__defaults__, function.__kwdefaults__, closure))
        globals_named, all_named = _names(function.__code__)
        named = [function.__globals__.get(name) for name in globals_named]
        yield from self.facts(named)
        yield from self.facts(_attributes([*named, *closure], all_named))


@cache
def _names(code: CodeType) -> tuple[list[str], list[str]]:
    """The globals that the code loads, and those with the attributes too."""
    loaded = [step.argval for step in dis.get_instructions(code) if step.opcode == _LOAD_GLOBAL]
    named = list(code.co_names)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            loaded += _names(inner)[0]
            named += _names(inner)[1]
    return sorted(set(loaded)), sorted(set(named))


def _attributes(values: list[Any], names: list[str]) -> list[Any]:
    """What the names lead to in the modules among the values, as `rules.LIMIT` does."""
    found = list(values)
    opened = set()
    for value in found:
        if isinstance(value, ModuleType) and value not in opened and not _is_versioned(value.__name__):
            opened.add(value)
            found += [vars(value)[name] for name in names if name in vars(value)]
    return found[len(values) :]


def _is_versioned(module: str) -> bool:
    return module.partition(".")[0] in _VERSIONED


@cache
def _source(module: ModuleType) -> str:
    return inspect.getsource(module)
