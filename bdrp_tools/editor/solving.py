"""A solver at work behind the page."""

import threading
from collections.abc import Callable, Collection
from dataclasses import replace
from itertools import product

from bdrp_tools import api
from bdrp_tools.editor.orders import Cells
from bdrp_tools.model.bundle import Bundle, Point
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.control import Control
from bdrp_tools.model.locks import amended, with_locks
from bdrp_tools.model.rota import WEEK, PatternCell, RotaPattern
from bdrp_tools.report.wording.words import clock


class SolveJob:
    """A stopped job gives the best that it has found."""

    def __init__(self, work: Callable[[Control], None]) -> None:
        self.point: Point | None = None
        self.failure: Exception | None = None
        self.message = ""
        self.control = Control(self._progress, self._say)
        self.thread = threading.Thread(target=self._run, args=(work,), daemon=True)

    def _progress(self, point: Point) -> None:
        self.point, self.message = point, ""

    def _say(self, message: str) -> None:
        self.message = message

    def _run(self, work: Callable[[Control], None]) -> None:
        try:
            work(self.control)
        except Exception as error:
            self.failure = error


def first_result(depot: Bundle, control: Control) -> Bundle:
    """A depot without drivers can have only a rota."""
    return (api.solve if depot.instance.drivers else api.make_rota)(depot, control=control)


def _on(bundle: Bundle, duties: Collection[int], day: int) -> list[int]:
    return [duty for duty in duties if bundle.instance.duties[duty].day == day]


def _roster_solved(
    bundle: Bundle, rows: Collection[int], days: range, afresh: bool, control: Control
) -> Cells:
    """A repair, in which all that is not chosen is locked for the while."""
    roster = bundle.roster
    assert roster is not None
    if afresh:
        bundle = replace(bundle, instance=amended(bundle.instance, change_cost=0.0))
    instance = api.parse(
        bundle, repair_from=_start(bundle, days.start), on_message=control.on_message
    ).instance
    before, every = roster.by_driver(len(instance.drivers)), frozenset(range(instance.horizon.days))
    drivers = tuple(
        replace(driver, locked=driver.locked | (every.difference(days) if at in rows else every))
        for at, driver in enumerate(instance.drivers)
    )
    instance = with_locks(amended(instance, drivers=drivers), dict(enumerate(before)))
    start = Bundle("instance", instance)
    if not judge(instance, roster).violations:
        start = Bundle("roster", instance, roster=roster)
    result = api.solve(start, control=control).roster
    assert result is not None
    after = result.by_driver(len(drivers))
    cells = ((at, day, _on(bundle, after[at], day)) for at, day in product(sorted(rows), days))
    return [(at, day, duties) for at, day, duties in cells if duties != _on(bundle, before[at], day)]


def _start(bundle: Bundle, day: int) -> str:
    """The repair's first date, with the time of an earlier repair on that date, whose begun duties stay."""
    repair, date = bundle.instance.repair, bundle.instance.horizon.date(day)
    if repair and repair.first_day == day and repair.clock is not None:
        return f"{date} {clock(repair.clock)}"
    return str(date)


def _rota_solved(bundle: Bundle, rows: Collection[int], days: range, afresh: bool, control: Control) -> Cells:
    """All that is not chosen is a pattern to keep. Unless it starts afresh, only days off may change."""
    from bdrp_tools.rota.settings import RotaSettings
    from bdrp_tools.rota.solver import make_rota

    assert bundle.rota is not None
    lines, instance = bundle.rota.lines, replace(bundle.instance, accepted=())

    def cell(row: int, day: int) -> PatternCell:
        if row in rows and day in days and (afresh or lines[row][day] is None):
            return PatternCell()
        return PatternCell(frozenset({"off"}), lines[row][day])

    pattern = RotaPattern(tuple(tuple(cell(row, day) for day in range(WEEK)) for row in range(len(lines))))
    settings = RotaSettings(lines=len(lines), fixed=bundle.rota.is_fixed)
    result = make_rota(Bundle("instance", instance), settings, control, pattern).rota
    assert result is not None
    cells = ((row, day, result.lines[row][day]) for row, day in product(sorted(rows), days))
    return [(row, day, [] if duty is None else [duty]) for row, day, duty in cells if duty != lines[row][day]]


def solved(bundle: Bundle, rows: Collection[int], days: range, afresh: bool, control: Control) -> Cells:
    """The cells that the solver would change. Unless it starts `afresh`, each change has its price."""
    return (_rota_solved if bundle.rota else _roster_solved)(bundle, rows, days, afresh, control)
