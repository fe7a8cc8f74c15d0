"""Bytes to text, in the encodings that editors and spreadsheets save."""

import codecs
import re
from itertools import pairwise

from bdrp_tools.errors import InputError
from bdrp_tools.readers.faults import Findings, quoted

# UTF-32's marks begin with UTF-16's, so they come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WESTERN = "cp1252"
_CODE_PAGES = (_WESTERN, *(f"cp{page}" for page in (1250, 1251, 1253, 1254, 1255, 1256, 1257, 932, 850)))
_TYPOGRAPHY = "\N{NO-BREAK SPACE}\N{RIGHT SINGLE QUOTATION MARK}\N{EN DASH}\N{EM DASH}\N{ACUTE ACCENT}"
_FOREIGN_WORD = re.compile(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")


def _unicode_form(data: bytes) -> str | None:
    """The encoding that a byte-order mark declares, or that UTF-16's zero bytes give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 3 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 3 > odd.count(0):
        return "utf-16-be"
    return None


def _oddness(word: str) -> int:
    """How unlike a word this is. The wrong code page gives signs among letters, or a heap of accents."""
    signs = sum(not (char.isascii() or char.isalpha() or char in _TYPOGRAPHY) for char in word)
    odd = signs if any(map(str.isalpha, word)) else 0
    odd += sum(a.islower() and b.isupper() and not b.isascii() for a, b in pairwise(word))
    odd += len(re.findall("[\xc0-\u024f]{4}", word))
    return odd + len(re.findall("[A-Za-z][\u0370-\u1fff\u3000-\uffef]|[\u0370-\u1fff][A-Za-z]", word))


def _code_page(data: bytes) -> str:
    """The Western code page, unless another makes better words."""
    sample = b" ".join(list(dict.fromkeys(_FOREIGN_WORD.findall(data[:1_000_000])))[:500])
    oddness = {}
    for page in _CODE_PAGES:
        try:
            data.decode(page)
        except UnicodeDecodeError:
            continue
        oddness[page] = sum(map(_oddness, sample.decode(page, "replace").split(" ")))
    best = [page for page in oddness if oddness[page] == min(oddness.values())]
    if len(best) == 1 or best[0] in (_WESTERN, "cp1250"):
        return best[0]
    from charset_normalizer import from_bytes

    match = from_bytes(sample, cp_isolation=best).best()
    return match.encoding if match else best[0]


def decode(data: bytes, place: str, findings: Findings) -> str:
    """The text, with every kind of line end as a line feed."""
    declared = _unicode_form(data)
    try:
        text = data.decode(declared or "utf-8")
    except UnicodeDecodeError as error:
        if declared:
            raise InputError(
                f"{place}: byte {error.start} is not {declared.removesuffix('-sig').upper()}, as the rest "
                "of the file is. Save it again as UTF-8."
            ) from None
        page = _code_page(data)
        text = data.decode(page)
        word = re.search(r"\w*[^\x00-\x7f]\S{0,20}?\w*", text)
        findings.note(
            f"{place} is not UTF-8, and was read as code page {page.removeprefix('cp')}. "
            f"If {quoted(word[0] if word else '')} is wrong, save the file as UTF-8."
        )
    text = text.rstrip("\0\x1a").replace("\ufeff", "")
    if "\0" in text:
        raise InputError(f"{place}: this is not a text file. Save it as CSV, or as an .xlsx workbook.")
    return re.sub("\r+\n|\r", "\n", text)
