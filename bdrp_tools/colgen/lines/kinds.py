"""One week of some like drivers, as a graph of its days."""

from dataclasses import dataclass, replace

import numpy as np

from bdrp_tools.colgen.pricing.daily.axis import Spans, choose_spans
from bdrp_tools.colgen.pricing.daily.choices import Choices
from bdrp_tools.colgen.pricing.daily.graph import Graph
from bdrp_tools.colgen.pricing.daily.limits import SumLimits
from bdrp_tools.colgen.pricing.daily.links import Links
from bdrp_tools.model.compiled.forms import Floats
from bdrp_tools.model.pots import OFF


@dataclass(frozen=True, eq=False)
class Kind:
    """Its days, choices and links count from the week's first."""

    week: int
    members: list[int]  # a roster's classes, or a rota's lines
    drivers: int
    choices: Choices
    links: Links
    costs: Floats  # [choice]
    constant: float  # what every line pays
    graph: Graph  # `roots` has a state for each of the edge before, and `ends` numbers those of the next
    minutes: SumLimits  # the week's limits that are not in the states
    spans: Spans  # those of them that the table holds

    @property
    def workable_days(self) -> int:
        return len(np.unique(self.choices.day[np.isfinite(self.costs) & (self.choices.duty != OFF)]))

    def ending_in(self, states: np.ndarray) -> "Kind":
        return replace(self, graph=self.graph._replace(ends=states.astype(np.int32)[:, None]))

    def with_limits(self, more: SumLimits) -> "Kind":
        both = SumLimits._make(np.concatenate([self.minutes[part], more[part]]) for part in range(len(more)))
        minutes, spans = on_the_axis(self.choices, self.costs, both)
        return replace(self, minutes=minutes, spans=spans)


def on_the_axis(choices: Choices, costs: Floats, limits: SumLimits) -> tuple[SumLimits, Spans]:
    """A kind's `minutes` and `spans`. Arrays of another type would make the kernels compile again."""
    types = np.int32, np.int32, float, float, bool, bool, np.int32
    minutes = SumLimits._make(
        np.array(field, kind, order="C") for field, kind in zip(limits, types, strict=True)
    )
    return minutes, choose_spans(choices, minutes, np.isfinite(costs), is_wanted=True)
