"""What the kernels are given: one class's subproblem, and one thread's memory."""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.pricing.daily.axis import Axis
from bdrp_tools.colgen.pricing.daily.choices import Choices
from bdrp_tools.colgen.pricing.daily.graph import Graph
from bdrp_tools.colgen.pricing.daily.layout import Layout
from bdrp_tools.colgen.pricing.daily.links import Links
from bdrp_tools.colgen.pricing.daily.multipliers import Multipliers
from bdrp_tools.model.compiled.problem import Bools, Floats, Ints


class Subproblem(NamedTuple):
    choices: Choices
    links: Links
    graph: Graph
    axis: Axis
    layout: Layout
    ledger: np.ndarray  # of the limits that are not in the states
    multipliers: Multipliers


class Table(NamedTuple):
    cells: np.ndarray  # 32-bit floats
    value: Floats  # [choice]: its cost less its price, or infinity
    charge: Floats  # [eve, choice]: the same with the multipliers
    offered: Ints  # the duties of a day that have a finite value
    rank: Ints  # [choice + 1]: how many of those come before it
    is_reached: Bools  # [link]
