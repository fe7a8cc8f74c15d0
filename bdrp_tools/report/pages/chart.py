"""The convergence of bound and cost over a file's stages, as the geometry of a picture."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from bdrp_tools.model.bundle import Stage
from bdrp_tools.report.wording.words import number

WIDTH, HEIGHT = 900, 230  # of the plot, without its axes
MOST_POINTS = 400  # on one line
LABELS = {
    "master": "master's value",
    "partial": "cost, with duties uncovered",
    "bound": "proven bound",
    "cost": "cost of the best roster",
}

Series = dict[str, list[tuple[float, float]]]  # (seconds, value), by the keys of LABELS


class Tick(NamedTuple):
    position: float
    label: str


@dataclass(frozen=True)
class Chart:
    paths: dict[str, str]
    ends: dict[str, tuple[float, float]]  # where the cost and the bound finish
    finals: dict[str, str]  # and the words beside those ends
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    stages: list[Tick]  # where each one that is wide enough for its name begins


def _series(stages: tuple[Stage, ...]) -> tuple[Series, list[float]]:
    """The lines on one clock, and the time at which each stage begins and the last one ends."""
    series: Series = defaultdict(list)
    starts = [0.0]
    for stage in stages:
        # The points of parallel runs are not in the order of time.
        for point in sorted(stage.trace, key=lambda point: point.seconds):
            cost = "partial" if point.uncovered else "cost"
            for name, value in ((cost, point.cost), ("bound", point.bound), ("master", point.master)):
                if value is not None and math.isfinite(value):
                    series[name].append((starts[-1] + point.seconds, value))
        starts.append(starts[-1] + max([stage.seconds, *(point.seconds for point in stage.trace)]))
    for name, best in (("cost", min), ("bound", max)):
        if points := series.get(name):
            values = list(accumulate((value for _, value in points), best))
            series[name] = [*zip((time for time, _ in points), values, strict=True), (starts[-1], values[-1])]
    return series, starts


def _value_range(series: Series) -> tuple[float, float]:
    """Close around the final values, since the first ones can be far off."""
    values = [value for points in series.values() for _, value in points]
    finals = [series[name][-1][1] for name in ("cost", "bound") if name in series]
    if "cost" not in series:
        finals += [series[name][-1][1] for name in ("partial", "master") if name in series]
    # Near enough for the gap to show, and yet far enough to show the cost's last few percent of descent.
    descent = series["cost"][0][1] - finals[0] if "cost" in series else math.inf
    spread = max(max(finals) - min(finals), min(descent / 5, 0.01 * abs(finals[0])), 1.0)
    low, high = max(min(values), min(finals) - 3 * spread), min(max(values), max(finals) + 5 * spread)
    margin = max(0.08 * (high - low), 1.0)  # less would magnify rounding
    return low - margin, high + margin


def round_values(low: float, high: float, most: int) -> list[float]:
    unit = 10 ** math.floor(math.log10((high - low) / most))
    step = next(unit * factor for factor in (1, 2, 5, 10, 20) if (high - low) / (unit * factor) <= most)
    return [step * number for number in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _finals(series: Series, stages: tuple[Stage, ...]) -> dict[str, str]:
    finals: dict[str, str] = {
        name: f"{name} {number(series[name][-1][1])}" for name in ("bound", "cost") if name in series
    }
    if "partial" in series and "cost" not in series:
        fewest = min(point.uncovered for stage in stages for point in stage.trace if point.uncovered)
        finals["partial"] = f"{fewest:,} uncovered"
    return finals


def convergence(stages: tuple[Stage, ...]) -> Chart | None:
    series, starts = _series(stages)
    if not series:
        return None
    (low, high), end = _value_range(series), max(starts[-1], 0.01)

    def x(seconds: float) -> float:
        return round(WIDTH * seconds / end, 1)

    def y(value: float) -> float:
        return round(min(2 * HEIGHT, max(-HEIGHT, HEIGHT * (high - value) / (high - low))), 1)

    paths = {}
    for name in filter(series.__contains__, LABELS):
        points = series[name]
        if not any(low <= value <= high for _, value in points):
            continue
        steps = [*points[:: math.ceil(len(points) / MOST_POINTS)], points[-1]]
        paths[name] = f"M{x(points[0][0])} {y(points[0][1])}" + "".join(f"H{x(t)}V{y(v)}" for t, v in steps)
    finals = _finals(series, stages)
    spans = zip(stages, starts, starts[1:], strict=False)
    return Chart(
        paths=paths,
        ends={name: (WIDTH, y(series[name][-1][1])) for name in finals},
        finals=finals,
        x_ticks=[Tick(x(seconds), f"{seconds:g} s") for seconds in round_values(0, end, 10)],
        y_ticks=[Tick(y(value), number(value)) for value in round_values(low, high, 6)],
        stages=[Tick(x(begin), stage.command) for stage, begin, stop in spans if x(stop - begin) > 60],
    )
