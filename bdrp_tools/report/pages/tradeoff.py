"""Pay against soft cost over several rosters: what a kinder roster costs."""

from typing import NamedTuple

from bdrp_tools.report.facts.soft_costs import SoftCosts
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.pages.chart import Tick, round_values
from bdrp_tools.report.wording.words import number

WIDTH, HEIGHT = 760, 300  # of the plot, without its axes
LETTER, LINE = 6.5, 14  # the room that a label's character, and its line, take
LONGEST_LABEL = 36


class Dot(NamedTuple):
    x: float
    y: float
    label: str
    label_y: float
    tip: str
    is_flawed: bool  # has an uncovered duty, or breaks a rule


class Plot(NamedTuple):
    dots: list[Dot]
    frontier: str  # a path through the rosters that no other beats on both counts
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    prices_of: str


def _axis(values: list[float]) -> tuple[float, float]:
    margin = 0.08 * (max(values) - min(values)) or 0.05 * max(values) or 1.0
    return min(values) - margin, max(values) + margin


def _label(name: str) -> str:
    return name if len(name) <= LONGEST_LABEL else f"\N{HORIZONTAL ELLIPSIS}{name[1 - LONGEST_LABEL :]}"


def _labels_apart(dots: list[Dot]) -> list[Dot]:
    """From the bottom up, a label rises until it is clear of the dots and of the labels before it."""
    taken = [(dot.x - LETTER, dot.x + LETTER, dot.y) for dot in dots]
    placed = []
    for dot in sorted(dots, key=lambda dot: -dot.y):
        left, right, y = dot.x + LETTER, dot.x + LETTER * (len(dot.label) + 2), dot.y
        while any(begin < right and left < end and abs(y - other) < LINE for begin, end, other in taken):
            y -= LINE / 2
        taken.append((left, right, y))
        placed.append(dot._replace(label_y=y))
    return placed


def _frontier(dots: list[Dot]) -> str:
    best: list[Dot] = []
    for dot in sorted(dots, key=lambda dot: (dot.x, -dot.y)):
        if not dot.is_flawed and (not best or dot.y > best[-1].y):
            best.append(dot)
    return "M" + "L".join(f"{dot.x} {dot.y}" for dot in best) if len(best) > 1 else ""


def plot(soft: SoftCosts, names: dict[View, str]) -> Plot | None:
    if len(soft.costs) < 2 or not any(soft.costs.values()):
        return None
    (left, right), (low, high) = (
        _axis(list(soft.costs.values())),
        _axis([view.verdict.pay for view in soft.costs]),
    )

    def x(cost: float) -> float:
        return round(WIDTH * (cost - left) / (right - left), 1)

    def y(pay: float) -> float:
        return round(HEIGHT * (high - pay) / (high - low), 1)

    dots = []
    for view, cost in soft.costs.items():
        tip = f"{view.name}: pay {number(view.verdict.pay)}, soft cost {number(cost)}"
        is_flawed = bool(view.verdict.uncovered or view.verdict.violations)
        dots.append(
            Dot(x(cost), y(view.verdict.pay), _label(names[view]), y(view.verdict.pay), tip, is_flawed)
        )
    return Plot(
        dots=_labels_apart(dots),
        frontier=_frontier(dots),
        x_ticks=[Tick(x(cost), number(cost)) for cost in round_values(left, right, 8) if cost >= 0],
        y_ticks=[Tick(y(pay), number(pay)) for pay in round_values(low, high, 9) if pay >= 0],
        prices_of=names[soft.prices_of] if soft.prices_of else "",
    )
