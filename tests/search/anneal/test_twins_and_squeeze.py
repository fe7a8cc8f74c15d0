"""Two steps that no move can make: taking the cheaper of two twins, and giving up a day for longer duties."""

from dataclasses import replace

import numpy as np
import pytest
from pot_fixtures import plain_instance

from bdrp_tools import generate_columns, parse, run_ga, summarize
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.compiled.twins import Twins
from bdrp_tools.model.instance import Request
from bdrp_tools.search.anneal.annealing import Annealing
from benchmark import generate as generator

DEPOT = plain_instance(days=3, per_day=2, drivers=4, rates=(4, 1, 2, 8))


def on_leave(driver):
    drivers = list(DEPOT.drivers)
    drivers[driver] = replace(drivers[driver], leave=frozenset({0}))
    return replace(DEPOT, drivers=tuple(drivers))


@pytest.mark.parametrize(
    ("instance", "order"),
    [
        (DEPOT, [1, 2, 0, 3]),
        (on_leave(2), [1, 2, 0, 3]),
        (on_leave(1), [2, 0, 1, 3]),
        (replace(DEPOT, requests=(Request(0, 0, None, 50),)), [3, 2, 1, 0]),
    ],
)
def test_only_drivers_who_differ_in_pay_alone_trade_places(instance, order):
    assert Twins(compile_problem(instance)).cheapest_first(np.array([3, 2, 1, 0])).tolist() == order


def test_the_crew_of_the_lp_takes_the_cheaper_twins():
    pots = generate_columns(parse("P80_9"), diving=False, iterations=0)
    rates = [pots.instance.drivers[driver].overtime_rate for driver in pots.lp.crews[0].drivers]
    assert rates == sorted(rates)


def test_a_squeeze_gives_a_long_period_a_cheaper_roster(tmp_path, monkeypatch):
    generator.generate(tmp_path / "alike_20x84")
    pots = generate_columns(parse(tmp_path / "alike_20x84"), diving=False, iterations=0)

    def cost():
        return summarize(run_ga(pots, iterations=0, options={"moves": 1000}))["cost"]

    squeezed = cost()
    monkeypatch.setattr(Annealing, "_squeeze", lambda *_: None)
    assert squeezed < cost()
