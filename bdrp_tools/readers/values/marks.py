"""Yes and no, as a cell or a setting marks them."""

from bdrp_tools.readers.faults import BadValue
from bdrp_tools.readers.values.cells import plain, without_accents

_YES = frozenset(
    [
        "1",
        "1.0",
        "1,0",
        "x",
        "y",
        "yes",
        "true",
        "on",
        "j",
        "ja",
        "wahr",
        "waar",
        "oui",
        "vrai",
        "si",
        "sim",
        "verdadero",
        "vero",
        "✓",
        "✔",
        "☑",
        "√",
        "•",
        "●",
    ]
)
_NO = frozenset(
    [
        "0",
        "0.0",
        "0,0",
        "-",
        "--",
        ".",
        "_",
        "n",
        "no",
        "false",
        "off",
        "nein",
        "falsch",
        "nee",
        "onwaar",
        "non",
        "faux",
        "nao",
        "falso",
        "☐",
    ]
)


def mark_of(text: str) -> bool | None:
    """None if the text is neither."""
    word = without_accents(plain(text)).replace("\N{VARIATION SELECTOR-16}", "")
    return word in _YES if word in _YES or word in _NO else None


def read_mark(text: str) -> bool:
    mark = mark_of(text)
    if mark is None:
        raise BadValue("is neither yes nor no. Write true or false, or 1 or 0.")
    return mark
