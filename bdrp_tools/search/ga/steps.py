"""A step of a generation takes a space and a population, and returns both.

It may add schedules to the pots, and old genes hold.
"""

from collections.abc import Callable

from bdrp_tools.model.compiled.forms import Ints
from bdrp_tools.search.space import Space

Step = Callable[[Space, Ints], tuple[Space, Ints]]


def unchanged(space: Space, population: Ints) -> tuple[Space, Ints]:
    return space, population
