"""The files that Publish gives."""

import datetime as dt
import io
import tempfile
import zipfile
from collections.abc import Callable
from itertools import count
from pathlib import Path

from bdrp_tools import api
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.ics.calendars import write_calendars
from bdrp_tools.report.pages.page import render_slips
from bdrp_tools.report.public import public_view
from bdrp_tools.support.atomic import write_each

CALENDARS, SLIPS = "calendars.zip", "slips.html"


def _zipped_calendars(bundle: Bundle) -> bytes:
    target = io.BytesIO()
    with (
        tempfile.TemporaryDirectory() as folder,
        zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        for path in write_calendars(View(bundle), Path(folder)):
            archive.write(path, path.name)
    return target.getvalue()


_OF_ANY: dict[str, Callable[[Bundle], str | bytes]] = {
    "wall.html": lambda bundle: api.render(bundle, "html"),
    "roster.xlsx": lambda bundle: api.render(bundle, "xlsx"),
    "private.xlsx": lambda bundle: api.render(bundle, "xlsx", private=True),
}
_OF_A_ROSTER: dict[str, Callable[[Bundle], str | bytes]] = {
    **_OF_ANY,
    SLIPS: lambda bundle: render_slips(public_view(View(bundle))),
    CALENDARS: _zipped_calendars,
    "payroll.csv": lambda bundle: api.render(bundle, "payroll"),
}


def handout(name: str, bundle: Bundle) -> bytes | None:
    if (make := (_OF_ANY if bundle.rota else _OF_A_ROSTER).get(name)) is None:
        return None
    data = make(bundle)
    return data.encode() if isinstance(data, str) else data


def write_handouts(beside: Path, before: Bundle, published: Bundle) -> Path:
    """Into a new folder, with nothing private. The calendars keep theirs, as each export updates the last.

    Slips and calendars tell of changes, so they are of the roster `before` it is marked as published.
    """
    top, moment = beside.with_name(f"{beside.stem} published"), f"{dt.datetime.now():%Y-%m-%d %H%M}"
    names = (top / f"{moment}{f' ({number})' * (number > 1)}" for number in count(1))
    (folder := next(name for name in names if not name.exists())).mkdir(parents=True)
    sources = {"wall.html": published, "roster.xlsx": published, SLIPS: before}
    write_each({folder / name: data for name, of in sources.items() if (data := handout(name, of))})
    if not before.rota:
        write_calendars(View(before), top / "calendars")
    return folder
