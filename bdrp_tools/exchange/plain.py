"""The model's records as plain JSON values, and back, by their type annotations.

A field at its default is left out, so a file that does not use a new option stays readable by old releases.
"""

import datetime as dt
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from cattrs import Converter
from cattrs.cols import is_namedtuple, namedtuple_dict_structure_factory, namedtuple_dict_unstructure_factory


def _checked(value: Any, kind: type) -> Any:
    """Left to itself, cattrs would make a number of "7", and a name of null."""
    if type(value) is not kind and (kind, type(value)) != (float, int):
        raise TypeError(f"{type(value).__name__} in place of {kind.__name__}")
    return kind(value)


_converter = Converter(
    omit_if_default=True,
    forbid_extra_keys=True,
    detailed_validation=False,
    unstruct_collection_overrides={tuple: list, frozenset: sorted},
)
for _kind in (int, float, str, bool):
    _converter.register_unstructure_hook(_kind, _kind)  # so that 500 and 500.0 have one fingerprint
    _converter.register_structure_hook(_kind, _checked)
_converter.register_unstructure_hook(dt.date, dt.date.isoformat)
_converter.register_structure_hook(dt.date, lambda text, _: dt.date.fromisoformat(text))
_converter.register_unstructure_hook_factory(
    is_namedtuple, lambda record: namedtuple_dict_unstructure_factory(record, _converter, True)
)
_converter.register_structure_hook_factory(
    is_namedtuple, lambda record: namedtuple_dict_structure_factory(record, _converter, False, True)
)


class Codec(NamedTuple):
    """`read` raises ForbiddenExtraKeysError for a field that only a later release knows."""

    write: Callable[[Any], Any]
    read: Callable[[Any], Any]


def codec(hint: Any) -> Codec:
    return Codec(partial(_converter.unstructure, unstructure_as=hint), partial(_converter.structure, cl=hint))
