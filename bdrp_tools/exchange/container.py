"""One Parquet file as a table and text metadata, with a plain word for each way it can be broken."""

import zlib
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from cattrs.errors import CattrsError, ForbiddenExtraKeysError

from bdrp_tools.exchange import mangled
from bdrp_tools.exchange.mangled import MAGIC
from bdrp_tools.support.errors import InputError

PREFIX = "bdrp."
ROWS_PER_GROUP = 50_000
_DAMAGE = (
    ValueError,
    TypeError,
    AttributeError,
    LookupError,
    ArithmeticError,
    RecursionError,
    OSError,
    zlib.error,
)


def parquet_bytes(table: pa.Table, metadata: Mapping[str, str]) -> bytes:
    sink = pa.BufferOutputStream()
    # Arrow's own schema would store the metadata a second time, and our types need none.
    options = {"compression": "zstd", "store_schema": False, "write_page_checksum": True}
    with pq.ParquetWriter(sink, table.schema, write_statistics=False, **options) as writer:
        writer.write_table(table, row_group_size=ROWS_PER_GROUP)
        writer.add_key_value_metadata({PREFIX + key: value for key, value in metadata.items()})
    return sink.getvalue().to_pybytes()


class Container:
    """An open file. `metadata` has only our own keys, and is empty for a file that others wrote."""

    def __init__(self, source: Path | bytes, name: str = "") -> None:
        self.name = name or ("standard input" if isinstance(source, bytes) else str(source))
        data = source if isinstance(source, bytes) else self._content(Path(source))
        if not data:
            cause = "the stage before may have failed" if isinstance(source, bytes) else "write it again"
            raise InputError(f"{self.name} is empty: {cause}")
        if mangled.is_mangled(data):
            raise InputError(f"{self.name} {mangled.CURE}")
        if not MAGIC.startswith(data[: len(MAGIC)]):
            raise InputError(f"{self.name} is not a Parquet file. bdrp-parse makes one from a depot's tables")
        if len(data) < 3 * len(MAGIC) or not data.endswith(MAGIC):
            raise InputError(f"{self.name} is truncated: its end is missing. Write or copy it again")
        with self.decoding():
            self._file = pq.ParquetFile(pa.BufferReader(data), page_checksum_verification=True)
            self.columns: list[str] = self._file.schema_arrow.names
            stored = {
                key.decode(errors="replace"): it for key, it in (self._file.metadata.metadata or {}).items()
            }
        self.metadata = {key.removeprefix(PREFIX): it for key, it in stored.items() if key.startswith(PREFIX)}

    def _content(self, path: Path) -> bytes:
        try:
            with path.open("rb") as file:
                start = file.read(max(map(len, mangled.STARTS)))
                return start + file.read() if start.startswith(mangled.STARTS) else start
        except IsADirectoryError:
            raise InputError(f"{self.name} is a folder. bdrp-parse makes a Parquet file from one") from None
        except FileNotFoundError:
            raise InputError(
                f"{self.name}: no such file. Name a Parquet file, as bdrp-parse writes"
            ) from None
        except OSError as error:
            raise InputError(f"cannot read {self.name}: {error.strerror}") from None

    def table(self, without: Collection[str] = ()) -> pa.Table:
        table = self._file.read([name for name in self.columns if name not in without], use_threads=False)
        table.validate(full=True)
        return table

    @contextmanager
    def decoding(self) -> Iterator[None]:
        """Turns whatever the file's content makes go wrong into one line that names the file."""
        try:
            yield
        except (InputError, MemoryError):
            raise
        except ForbiddenExtraKeysError as error:
            key = min(error.extra_fields)
            raise InputError(
                f"{self.name} is from a newer release: this one does not know '{key}'. Upgrade bdrp-tools"
            ) from None
        except (*_DAMAGE, CattrsError, pa.ArrowException) as error:
            detail = f"{error} is missing" if isinstance(error, KeyError) else " ".join(str(error).split())
            raise InputError(f"{self.name} is damaged ({detail[:120]}). Write or copy it again") from error
