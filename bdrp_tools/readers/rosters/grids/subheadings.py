"""Several columns for each day, under a row of their own headings, such as Duty, On and Off."""

from collections.abc import Collection, Sequence

from bdrp_tools.readers.depot.headers import DUTY_HEADERS
from bdrp_tools.readers.tables.layout import heading_key

_OF_DUTY = set(map(heading_key, DUTY_HEADERS["duty"]))


def duty_columns(cells: Sequence[str], days: Collection[int]) -> dict[int, int]:
    """Each column that `cells` heads as the duty's, with the one of `days` that it stands under.

    `days` are the columns that name a day. Nothing if the row is no row of such headings.
    """
    headed = [i for i, text in enumerate(cells) if i >= min(days) and heading_key(text) in _OF_DUTY]
    return {i: max(day for day in days if day <= i) for i in headed} if len(headed) > 1 else {}
