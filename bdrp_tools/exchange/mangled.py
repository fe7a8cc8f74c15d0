"""Recognises a Parquet file that a shell has handled as text, as PowerShell before 7.4 does."""

import codecs

MAGIC = b"PAR1"
# A pipe keeps the start or puts a mark before it, and `>` may also turn the whole into UTF-16.
_RECODED_STARTS = (codecs.BOM_UTF8 + MAGIC, codecs.BOM_UTF16_LE + MAGIC.decode().encode("utf-16-le"))
STARTS = (MAGIC, *_RECODED_STARTS)
CURE = (
    "was changed by a shell that took it for text, as PowerShell before 7.4 does with | and >. "
    "Use bdrp-solve, or write each step's file with -o and name it to the next step"
)


def is_mangled(data: bytes) -> bool:
    """Its start is recoded, or a line ending is added to its end."""
    ends_a_line = data.startswith(MAGIC) and data.endswith((MAGIC + b"\r\n", MAGIC + b"\n"))
    return ends_a_line or data.startswith(_RECODED_STARTS)
