"""Bytes to text. A code page cannot be told from a few names, so it is a setting."""

import codecs
import locale
import re
import sys

from bdrp_tools.readers.faults import BadValue, Findings, quoted
from bdrp_tools.support.errors import InputError

# The one in which this computer's spreadsheet saves CSV, or else that of Western Europe and the Americas.
USUAL_CODE_PAGE = locale.getencoding() if sys.platform == "win32" else "cp1252"


def read_encoding(text: str) -> str:
    try:
        b"a".decode(text, "replace")
    except (LookupError, ValueError):
        raise BadValue('is not an encoding. Write one such as "cp1250" or "shift_jis".') from None
    return text


def _unicode_form(data: bytes) -> str | None:
    """Without a byte-order mark, UTF-16 has a zero beside each plain letter."""
    even, odd = data[0:400:2], data[1:400:2]
    if data.startswith(codecs.BOM_UTF16_LE) or odd.count(0) > len(odd) / 3 > even.count(0):
        return "utf-16-le"
    if data.startswith(codecs.BOM_UTF16_BE) or even.count(0) > len(even) / 3 > odd.count(0):
        return "utf-16-be"
    is_utf8 = data.startswith(codecs.BOM_UTF8) or data.decode(errors="ignore").encode() == data
    return "utf-8" if is_utf8 else None


def decode(data: bytes, place: str, findings: Findings, encoding: str | None = None) -> str:
    """The text, with every kind of line end as a line feed.

    `encoding` is the value of files.encoding, which may be empty. It is None where that key does not hold.
    """
    named = _unicode_form(data) or encoding
    form, cure = named or USUAL_CODE_PAGE, "save the file as UTF-8"
    if encoding is not None:
        cure += ", or name its code page, as in --set files.encoding=cp1250"
    if "\0" in data.decode(form, "replace").rstrip("\0\x1a"):
        raise InputError(f"{place}: this is not a text file. Save it as CSV, or as an .xlsx workbook.")
    try:
        text = data.decode(form).rstrip("\0\x1a").replace("\ufeff", "")
    except UnicodeDecodeError as error:
        row = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{place}, row {row}: is not text in {form}. To read it, {cure}.") from None
    if not named and (word := re.search(r"\w*[^\x00-\x7f]\S{0,20}?\w*", text)):
        findings.note(f"{place} is not UTF-8, and was read as {form}. If {quoted(word[0])} is wrong, {cure}.")
    return re.sub("\r+\n|\r", "\n", text)
