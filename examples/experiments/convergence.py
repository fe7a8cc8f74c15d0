"""Plots how column generation and the searches converge on one instance.

Usage:
  convergence.py FOLDER PICTURE
"""

from pathlib import Path
from typing import Any

from docopt import docopt
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from results import METHODS, Results, read_results

from bdrp_tools.model.bundle import Stage

EARLIEST_SECONDS = 0.01  # a logarithmic axis has no zero
LOOKS = {  # colours that stay apart for the colour-blind, each with its own marker
    "mip": {"color": "#000000", "marker": "s"},
    "ga1": {"color": "#E69F00", "marker": "^"},
    "ga2": {"color": "#0072B2", "marker": "v"},
    "loop": {"color": "#CC79A7", "marker": "D"},
    "default": {"color": "#009E73", "marker": "o"},
}


def draw(axes: Axes, stage: Stage, field: str, **look: Any) -> None:
    points = [point for point in stage.trace if getattr(point, field) is not None]
    if points:
        seconds = [max(point.seconds, EARLIEST_SECONDS) for point in points]
        values = [getattr(point, field) for point in points]
        axes.step(seconds, values, where="post", markevery=[len(points) - 1], **look)


def plot(results: Results) -> Figure:
    figure = Figure(figsize=(13, 4.2), layout="constrained")
    generation, cover, cost = figure.subplots(1, 3)
    for method in ("ga1", "ga2", "default"):
        stage = results[method].generation
        draw(generation, stage, "master", label=f"{method}: master", **LOOKS[method])
        draw(generation, stage, "bound", label=f"{method}: bound", linestyle=":", **LOOKS[method])
    for method, result in results.items():
        draw(cover, result.search, "uncovered", label=METHODS[method], **LOOKS[method])
        draw(cost, result.search, "cost", **LOOKS[method])
    default = results["default"]
    if default.bound is not None:
        cost.axhline(default.bound, color="grey", linestyle=":", label="bound on a full roster")
        cost.legend()

    generation.set_title("Column generation")
    generation.set_yscale("log", nonpositive="mask")
    cover.set_title("Search: uncovered duties")
    cover.set_yscale("symlog", linthresh=1)
    cover.set_ylim(bottom=-0.2)
    cost.set_title("Search: cost of the duties covered")
    for axes in (generation, cover, cost):
        axes.set(xscale="log", xlabel="seconds")
        axes.grid(alpha=0.3)
    generation.legend()
    cover.legend()
    figure.suptitle(default.instance + (f" ({default.note})" if default.note else ""))
    return figure


if __name__ == "__main__":
    arguments = docopt(str(__doc__))
    plot(read_results(Path(arguments["FOLDER"]))).savefig(arguments["PICTURE"], dpi=110)
