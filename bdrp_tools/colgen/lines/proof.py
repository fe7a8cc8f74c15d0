"""The bound that any prices of the network's rows prove.

A roster is a flow, so it costs the price of all that the rows need, plus the reduced costs of its columns.
Pricing bounds those of the lines. The slack columns have limits on their weights.
"""

import numpy as np

from bdrp_tools.colgen.lines.network import Network, Supply
from bdrp_tools.colgen.lines.pricing import LinePricer
from bdrp_tools.model.compiled.forms import Floats
from bdrp_tools.model.stopping import Criterion

ROUNDING = 40 * 2.0**-24  # the most that the 32-bit sums of one line lose, as a share of the largest


def within_limits(network: Network, prices: Floats) -> Floats:
    """The price of a sum lies between nothing and that of its excess."""
    prices, slacks = prices.copy(), network.slacks
    for slack in np.flatnonzero(~slacks.terms[:, 1:].any(axis=1)):
        row, sign = slacks.rows[slack, 0], slacks.terms[slack, 0]
        prices[row] = sign * min(sign * prices[row], slacks.cost[slack])
    return prices


def least_values(pricer: LinePricer, supply: Supply, prices: Floats) -> Floats:
    """[start]: no line from it has a lower reduced cost, but for the price of its node."""
    subproblem, links = supply.subproblem(pricer.resolution, is_bound=True), supply.kind.links
    _, values, gains = pricer.fill(supply, subproblem, prices, np.ones(len(prices), bool))
    starts = 2 * links.start_price * (np.abs(supply.kind.choices.start).max() + links.tolerance)
    largest = abs(prices[supply.row]) + gains + starts - prices[supply.exit_rows].min(initial=0)
    return values * np.where(values > 0, 1 - ROUNDING, 1 + ROUNDING) - ROUNDING * largest


def worth_of_needs(network: Network, prices: Floats, most_lines: int) -> float:
    """With the least that empty and extra places add. A duty has no more extra places than lines."""
    slacks, is_needed = network.slacks, network.need != 0
    most = np.where(slacks.terms[:, 0] > 0, network.need[slacks.rows[:, 0]], most_lines)
    lost = slacks.reduced_costs(prices).clip(max=0) @ most
    return float(network.constant + network.need[is_needed] @ prices[is_needed] + lost)


def proven_bound(pricer: LinePricer, prices: Floats, stop: Criterion) -> float:
    """Of weeks that follow each other, in the network's unit. It is minus infinity if it is stopped.

    From the last week back, each node gets the highest price that leaves no reduced cost negative.
    """
    network, prices = pricer.network, within_limits(pricer.network, prices)
    for week in reversed(range(len(network.weeks))):
        prices[network.is_node & (network.row_week == week)] = np.inf
        for supply in network.supplies[week]:
            if stop():
                return -np.inf
            np.minimum.at(prices, supply.entry_rows, least_values(pricer, supply, prices))
    return worth_of_needs(network, prices, network.lines)
