"""The benchmark's plot: how far each method's roster is above the bound, against time."""

from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

COLOURS = ("#0072b2", "#009e73", "#d55e00", "#cc79a7", "#e69f00", "#555555")
DASHES = ("-", "--", "-.", ":")
LINEAR_BELOW = 0.01  # per cent, so that a gap of nil has a place on the axis


def excess(run: dict[str, Any], bound: float, times: np.ndarray) -> np.ndarray:
    """[time]: the percentage above the bound of the best full roster by then, or infinity."""
    best = np.full(len(times), np.inf)
    for seconds, cost, uncovered in run.get("trace", ()):
        if uncovered == 0:
            best[times >= seconds] = np.minimum(best[times >= seconds], 100 * (cost / bound - 1))
    return best


def draw(by_method: dict[str, list[dict[str, Any]]], bounds: dict[str, float], path: Path) -> None:
    figure = Figure(figsize=(8, 4.5), dpi=130, layout="constrained")
    axes = figure.subplots()
    styles = zip(cycle(COLOURS), cycle(DASHES))
    for (method, runs), (colour, dashes) in zip(by_method.items(), styles, strict=False):
        times = np.unique([point[0] for run in runs for point in run.get("trace", ())])
        median = np.median([excess(run, bounds[run["instance"]], times) for run in runs], axis=0)
        shown = np.isfinite(median)
        label = method if shown.any() else f"{method} (no full roster in half of the runs or more)"
        times, median = times[shown], median[shown]
        axes.step(times, median, where="post", color=colour, linestyle=dashes, linewidth=2, label=label)
        axes.plot(times[-1:], median[-1:], "o", color=colour)
    longest = max((run["seconds"] for runs in by_method.values() for run in runs), default=1)
    axes.set(xlim=(0.5, 1.3 * max(1, longest)), xscale="log", xlabel="seconds, start-up included")
    axes.set_yscale("symlog", linthresh=LINEAR_BELOW, linscale=0.4)
    axes.set(ylim=(-LINEAR_BELOW / 4, max(1, 2 * axes.get_ylim()[1])), ylabel="cost above the lower bound")
    axes.set_title("The best roster that covers every duty: median over instances and seeds")
    axes.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), minor_formatter=NullFormatter())
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}%"))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.3)
    if by_method:
        axes.legend(frameon=False)
    figure.savefig(path)
