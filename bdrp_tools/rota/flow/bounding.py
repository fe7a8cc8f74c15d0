"""What any prices prove of a rota: the price of the rows' needs, and each line's least reduced cost."""

import numpy as np

from bdrp_tools.colgen.lines.pricing import LinePricer
from bdrp_tools.colgen.lines.proof import least_values, within_limits, worth_of_needs
from bdrp_tools.model.compiled.forms import Floats
from bdrp_tools.model.stopping import Criterion
from bdrp_tools.rota.flow.network import RotaNetwork

PASSES = 6  # that move the nodes' prices halfway to their best lines' values. More even those out further


def _over_all_numbers(network: RotaNetwork, fewest: float, each_more: float) -> float:
    """From the bound for the fewest lines, and what each further line adds to it."""
    if each_more >= 0:
        return fewest
    # No rota has more lines than its cost pays for.
    line_cost, start = network.problem.line_cost / network.unit, network.numbers.start
    by_cost = (fewest - start * each_more) / (1 - each_more / line_cost) if line_cost else -np.inf
    return max(fewest + (len(network.numbers) - 1) * each_more, by_cost)


def proven_bound(network: RotaNetwork, pricer: LinePricer, prices: Floats, stop: Criterion) -> float:
    """It is minus infinity if it is stopped at once."""
    prices, best = within_limits(network, prices), -np.inf
    for _ in range(1 if network.problem.is_fixed else PASSES):
        onward, least = np.full(len(prices), np.inf), dict[int, float]()
        for supply in network.supplies[0]:
            if stop():
                return best
            values = least_values(pricer, supply, prices)
            np.minimum.at(onward, supply.entry_rows, values)
            reduced = (values - prices[supply.entry_rows]).min(initial=np.inf)
            least[supply.row] = min(reduced, least.get(supply.row, np.inf))
        fewest = worth_of_needs(network, prices, network.numbers[-1]) + network.need[list(least)] @ list(
            least.values()
        )
        each_more = network.more_lines.reduced_costs(prices) + min(least.values())
        best = max(best, network.unit * _over_all_numbers(network, fewest, each_more.min(initial=0)))
        is_live = np.isfinite(onward)
        prices[is_live] = (prices + onward)[is_live] / 2
    return float(best)
