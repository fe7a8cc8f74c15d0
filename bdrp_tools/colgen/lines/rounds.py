"""The rounds of column generation on a network: coarse ones to solve it, and fine ones for its bound."""

from collections.abc import Callable
from concurrent.futures import Executor

import numpy as np

from bdrp_tools.colgen.lines.pricing import Pricer
from bdrp_tools.colgen.lines.relaxation import Relaxation
from bdrp_tools.colgen.lines.tuning import TUNING
from bdrp_tools.model.control import Watch
from bdrp_tools.model.stopping import Stop


class Rounds:
    def __init__(self, relaxation: Relaxation, watch: Watch) -> None:
        self.relaxation, self.network, self.watch = relaxation, relaxation.network, watch
        self._seconds_each = 0.0

    def converge(
        self, cores: Executor | None, after_each: Callable[[], Stop | None], rounds: int = TUNING.rounds
    ) -> Stop:
        """The stiffness rises as the lines come in: soft prices find them, and stiff ones balance the rows."""
        network, watch, relaxation = self.network, self.watch, self.relaxation
        pricer, began = Pricer(network, network.resolution, cores), watch.seconds
        softest, stiffest = TUNING.first_stiffness * network.fine, TUNING.last_stiffness * network.coarse
        seconds, time_used, done = TUNING.rounds_share * watch.seconds_left or 1e-9, 0.0, 0
        for _ in range(min(len(network.weeks), TUNING.weeks_in_view + 1)):  # each reaches one week further
            relaxation.price(pricer)
        while True:
            progress = max(done / rounds, min(time_used, done / TUNING.fewest_rounds))
            relaxation.price(pricer)
            relaxation.solve(softest * (stiffest / softest) ** min(1, progress))
            done += 1
            time_used, self._seconds_each = (watch.seconds - began) / seconds, (watch.seconds - began) / done
            if reason := after_each() or watch.cut_short():
                return reason
            if progress >= 1 and relaxation.imbalance < 0.5 + TUNING.balanced * network.lines * len(network.weeks):
                return Stop.CONVERGED
            if progress >= 1 and time_used >= 1:
                return Stop.TIME_LIMIT
            if progress >= TUNING.most_progress:
                return Stop.EFFORT

    def refine(self, relaxation: Relaxation) -> Pricer:
        """Coarse rounds miss lines by a few minutes of work, so finer ones follow, at soft prices.

        Returns the finest pricer that there is time for, to prove the bound with.
        """
        network, watch = self.network, self.watch
        # A round takes about as much longer as its table is finer.
        affordable = (
            TUNING.proof_share * watch.seconds_left / (self._seconds_each * network.resolution or 1e-9)
        )
        finest = int(np.clip(np.ceil(2 / max(affordable, 1e-9)), 1, network.resolution))
        steps = [int(np.clip(each, finest, network.resolution)) for each in TUNING.fine_resolutions]
        while steps and sum(1 / each for each in (*steps, finest)) > affordable:
            del steps[len(steps) // 2]
        for number, resolution in enumerate(steps):
            if not watch.cut_short():
                relaxation.price(Pricer(network, resolution, None))
                relaxation.solve(TUNING.fine_stiffness * TUNING.calming**number * network.coarse)
        return Pricer(network, finest, None)
