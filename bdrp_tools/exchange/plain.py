"""The model's records as plain JSON values, and back.

Both ways follow the records' type annotations, so a new field or rule needs no change here. A field
at its default is left out, so a file that does not use a new option stays readable by old releases.
"""

import datetime as dt
import typing
from collections.abc import Callable
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, NamedTuple


class UnknownFieldError(ValueError):
    """A record has a field that only a later release knows."""


class Codec(NamedTuple):
    """`read` raises ValueError or TypeError for a value of the wrong shape."""

    write: Callable[[Any], Any]
    read: Callable[[Any], Any]


@cache
def codec(hint: Any) -> Codec:
    origin, parts = typing.get_origin(hint), typing.get_args(hint)
    if origin in (UnionType, typing.Union):
        (inner,) = set(parts) - {NoneType}
        return _optional(codec(inner))
    if origin is frozenset:
        item = codec(parts[0])
        return Codec(lambda items: sorted(map(item.write, items)), _each(frozenset, item))
    if origin is tuple and parts[-1] is Ellipsis:
        item = codec(parts[0])
        return Codec(lambda items: list(map(item.write, items)), _each(tuple, item))
    if origin is tuple:
        return _fixed([codec(part) for part in parts])
    if origin is Literal:
        return Codec(str, lambda value: parts[parts.index(value)])
    if origin is dict:
        return Codec(dict, _checked(dict))
    if hint is dt.date:
        return Codec(dt.date.isoformat, dt.date.fromisoformat)
    if hint is float:
        return Codec(float, lambda value: float(_checked(int, float)(value)))
    if hint in (int, str, bool):
        return Codec(hint, _checked(hint))
    return _record(hint)


def _checked(*types: type) -> Callable[[Any], Any]:
    def read(value: Any) -> Any:
        if type(value) not in types:
            raise TypeError(f"{type(value).__name__} in place of {types[-1].__name__}")
        return value

    return read


def _each(collection: type, item: Codec) -> Callable[[Any], Any]:
    listed = _checked(list)
    return lambda values: collection(map(item.read, listed(values)))


def _optional(inner: Codec) -> Codec:
    return Codec(
        lambda value: None if value is None else inner.write(value),
        lambda value: None if value is None else inner.read(value),
    )


def _fixed(items: list[Codec]) -> Codec:
    return Codec(
        lambda values: [item.write(value) for item, value in zip(items, values, strict=True)],
        lambda values: tuple(item.read(value) for item, value in zip(items, values, strict=True)),
    )


def _record(record: Any) -> Codec:
    """A dataclass or a named tuple, as an object."""
    codecs = {name: codec(hint) for name, hint in typing.get_type_hints(record).items()}
    defaults = {f.name: f.default for f in fields(record)} if is_dataclass(record) else record._field_defaults

    def write(value: Any) -> dict[str, Any]:
        given = ((name, getattr(value, name)) for name in codecs)
        return {name: codecs[name].write(it) for name, it in given if it != defaults.get(name, MISSING)}

    def read(plain: Any) -> Any:
        if unknown := _checked(dict)(plain).keys() - codecs.keys():
            raise UnknownFieldError(min(unknown))
        return record(**{name: codecs[name].read(value) for name, value in plain.items()})

    return Codec(write, read)
