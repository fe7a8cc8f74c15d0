"""The rounds of column generation on a network: coarse ones to solve it, and fine ones for its bound."""

from collections.abc import Callable
from concurrent.futures import Executor

import numpy as np

from bdrp_tools.colgen.lines.pricing import LinePricer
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
        """The stiffness rises as lines come in: soft prices find them, and stiff ones balance the rows."""
        network, watch, relaxation = self.network, self.watch, self.relaxation
        pricer, began = LinePricer(network, network.resolution, cores), watch.seconds
        softest, stiffest = TUNING.first_stiffness * network.fine, TUNING.last_stiffness * network.coarse
        seconds, time_used, values = TUNING.rounds_share * watch.seconds_left or 1e-9, 0.0, list[float]()
        relaxation.price(pricer)
        for week in range(len(network.weeks) * (not network.is_cycle)):  # lines start where others end
            relaxation.price(pricer, range(week, week + 1))
        while True:
            progress = max(len(values) / rounds, min(time_used, len(values) / TUNING.fewest_rounds))
            relaxation.price(pricer)
            relaxation.solve(softest * (stiffest / softest) ** min(1, progress))
            values.append(relaxation.value)
            time_used = (watch.seconds - began) / seconds
            self._seconds_each = (watch.seconds - began) / len(values)
            if reason := after_each() or watch.cut_short():
                return reason
            if progress >= 1 and self._is_settled(values):
                return Stop.CONVERGED
            if progress >= 1 and time_used >= 1:
                return Stop.TIME_LIMIT
            if progress >= TUNING.most_progress:
                is_rising = values[-1] > TUNING.rising * max(values[: len(values) * 2 // 3])
                return Stop.NO_FULL_COVER if is_rising else Stop.EFFORT

    def _is_settled(self, values: list[float]) -> bool:
        """Rows that cannot balance keep raising the value. Where it stands still, their lack is noise."""
        lines, recent = self.network.lines * len(self.network.weeks), values[-TUNING.steady_rounds :]
        imbalance = (self.relaxation.imbalance - 0.5) / lines
        is_steady = np.ptp(recent) < TUNING.steady * max(recent[-1], lines * self.network.fine)
        return imbalance < TUNING.balanced * (TUNING.steady_slack if is_steady else 1)

    def refine(self, relaxation: Relaxation) -> LinePricer:
        """Coarse rounds miss lines by a few minutes of work, so finer ones follow, at soft prices.

        Returns the finest pricer that there is time for, to prove the bound with.
        """
        network, watch = self.network, self.watch
        work, whole = network.work(network.turns), network.work()
        by_size = max(TUNING.small_proof, TUNING.proof_a_duty * len(network.choice_rows))
        in_time = TUNING.proof_share * watch.seconds_left / (self._seconds_each or 1e-9) * (work or 1)
        # A round takes about as much longer as its table is finer.
        affordable = min(in_time, np.inf if watch.settings.time_limit else by_size) / network.resolution
        finest = int(np.clip(np.ceil(whole / max(2 * affordable, 1e-9)), 1, network.resolution))
        steps = [int(np.clip(each, finest, network.resolution)) for each in TUNING.fine_resolutions]
        while steps and sum(work / each for each in steps) > max(affordable / 3, affordable - whole / finest):
            del steps[len(steps) // 2]
        for number, resolution in enumerate(steps):
            if not watch.cut_short():
                relaxation.price(LinePricer(network, resolution, None))
                relaxation.solve(TUNING.fine_stiffness * TUNING.calming**number * network.coarse)
        return LinePricer(network, finest, None)
