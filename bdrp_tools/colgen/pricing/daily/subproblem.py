"""One class's subproblem, as the kernels are given it."""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.pricing.daily.axis import Axis
from bdrp_tools.colgen.pricing.daily.choices import Choices
from bdrp_tools.colgen.pricing.daily.graph import Graph
from bdrp_tools.colgen.pricing.daily.layout import TableLayout
from bdrp_tools.colgen.pricing.daily.links import Links


class Subproblem(NamedTuple):
    choices: Choices
    links: Links
    graph: Graph
    axis: Axis
    layout: TableLayout
    windows: np.ndarray  # of the limits that are not in the states
