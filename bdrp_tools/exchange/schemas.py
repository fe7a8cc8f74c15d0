"""The five kinds of Parquet file, as `schemas/` defines them."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, get_args

import pyarrow as pa

from bdrp_tools.model.bundle import Kind

KINDS: tuple[Kind, ...] = get_args(Kind)
DATED_DUTY = pa.struct([("date", pa.date32()), ("duty", pa.string())])
TYPES = {
    "string": pa.string(),
    "date": pa.date32(),
    "int32": pa.int32(),
    "float64": pa.float64(),
    "list<string>": pa.list_(pa.string()),
    "list<struct<date: date, duty: string>>": pa.list_(DATED_DUTY),
}

# A wheel holds the folder inside the package, and a checkout beside it.
_PACKAGE = Path(__file__).parents[1]
FOLDER = _PACKAGE / "schemas" if (_PACKAGE / "schemas").is_dir() else _PACKAGE.parent / "schemas"


@dataclass(frozen=True)
class Schema:
    format_version: int
    required_parts: tuple[str, ...]
    columns: pa.Schema

    def table(self, columns: Mapping[str, Any]) -> pa.Table:
        return pa.table({name: columns[name] for name in self.columns.names}, self.columns)

    def conform(self, table: pa.Table, names: Iterable[str]) -> pa.Table:
        """Those columns, in our types. Other tools save the same data as wider or categorical ones."""
        wanted = pa.schema([self.columns.field(name) for name in names])
        for field in wanted:
            if field.name not in table.column_names:
                raise ValueError(f"it has no column '{field.name}'")
            if table[field.name].null_count and not field.nullable:
                raise ValueError(f"the column '{field.name}' has an empty cell")
        return table.select(wanted.names).cast(wanted)


@cache
def schema_of(kind: Kind) -> Schema:
    definition = json.loads((FOLDER / f"{kind}.json").read_text(encoding="utf-8"))
    columns = [pa.field(c["name"], TYPES[c["type"]], c["nullable"]) for c in definition["columns"]]
    return Schema(definition["format_version"], tuple(definition["required_parts"]), pa.schema(columns))
