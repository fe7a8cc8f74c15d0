"""The criteria for stopping, alone and combined."""

import pytest

from bdrp_tools.model import stopping
from bdrp_tools.model.control import Control, SolverSettings, Watch
from bdrp_tools.model.stopping import Stop


@pytest.mark.parametrize(
    ("make", "before", "at", "text"),
    [
        (stopping.time_limit, 0.1, 0, "time limit"),
        (lambda read: stopping.iterations(read, 3), 2, 3, "iterations"),
        (lambda read: stopping.effort(read, 1.5), 1.4, 1.5, "effort"),
        (lambda read: stopping.stagnation(read, 2), 1, 2, "no improvement"),
        (lambda read: stopping.small_gap(read, 0.01), 0.01, 0.009, "small gap"),
        (lambda read: stopping.small_gap(read, 0.01), None, 0, "small gap"),
        (stopping.optimal, False, True, "optimal"),
    ],
)
def test_a_criterion_follows_the_state_that_it_reads(make, before, at, text):
    criterion = make(iter([before, at]).__next__)
    assert [criterion(), criterion()] == [None, text]


def test_the_first_reason_wins_and_is_stored_as_plain_text():
    control = Control()
    watch = Watch(SolverSettings(iterations=1), control)
    assert watch.stop_reason() is None
    watch.iteration = 1
    assert (watch.cut_short(), watch.stop_reason()) == (None, Stop.ITERATIONS)
    control.interrupt.set()
    assert repr(watch.stage("bdrp-cg", watch.stop_reason()).stopped_by) == "'interrupt'"
