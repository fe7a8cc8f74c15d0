"""The word `holiday` among the days that a rule or a request names."""

import re

from bdrp_tools.model.patterns import HOLIDAY
from bdrp_tools.readers.faults import BadValue
from bdrp_tools.readers.values.cells import without_accents
from bdrp_tools.readers.values.languages import LANGUAGES

_WORD = "|".join(
    pattern for language in LANGUAGES for pattern, days in language.groups.items() if days == ({HOLIDAY},)
)
_ITEM = re.compile(rf"(?:^|[|,/&+]| and ) *(?:{_WORD}) *(?=$|[|,/&+])", re.IGNORECASE)
_OTHER_USE = re.compile(rf"\b(?:{'|'.join([_WORD, *(each.but for each in LANGUAGES)])})\b", re.IGNORECASE)


def split_off_holiday(text: str) -> tuple[str, bool]:
    """The other days, and whether holidays are named too."""
    bare = without_accents(text)
    if not re.search(rf"\b(?:{_WORD})\b", bare, re.IGNORECASE):
        return text, False
    others = _ITEM.sub("", bare).strip("|,/&+ ")
    if _OTHER_USE.search(others):
        raise BadValue('must list holiday beside the other days, as in "Sun|holiday".')
    return others, True
