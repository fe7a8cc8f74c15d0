"""From the relaxation to whole lines for one week: fix the heaviest, and generate again for the rest."""

from typing import NamedTuple

import numpy as np

from bdrp_tools.colgen.lines.columns import KIND, LineColumns, joined
from bdrp_tools.colgen.lines.pricing import LinePricer
from bdrp_tools.colgen.lines.relaxation import Relaxation
from bdrp_tools.colgen.lines.tuning import TUNING
from bdrp_tools.model.control import Watch

LEAST_WEIGHT = 0.1  # of a line that is fixed beside a heavier one


class DiveStep(NamedTuple):
    relaxation: Relaxation
    fixed: LineColumns  # the week's lines so far


class LineDive:
    def __init__(
        self, pricer: LinePricer, watch: Watch, *, is_first: bool, retries: float = TUNING.retries
    ) -> None:
        """Later dives of a run choose with noise from the start, so that they differ."""
        self.pricer, self.network, self.watch = pricer, pricer.network, watch
        self._noise, self._retries = 0 if is_first else TUNING.first_noise, retries
        self._began, self.rounds = watch.seconds, 0

    def lines(self, relaxation: Relaxation) -> DiveStep | None:
        """For the first of its weeks. None if it is stopped, or some driver has no line.

        Most of a descent's loss comes in a few steps, so it is tried again from shortly before those.
        """
        relaxation, began, rng = self._with_leftovers(relaxation), self.rounds, relaxation.rng
        self._settle(relaxation, TUNING.first_rounds)
        best = self._descend(
            [DiveStep(relaxation, LineColumns.none(self.network.width))], np.inf, self._noise
        )
        if best is None:
            return None
        descent = self.rounds - began
        retries = self._retries - TUNING.retries * (
            self.network.turns > 1 or len(self.network.weeks) > TUNING.weeks_with_retries
        )
        allowed = self.rounds + min(retries * descent, self._rounds_left(relaxation) - descent)
        while self.rounds < allowed and not self.watch.cut_short():
            values = np.array([step.relaxation.value for step in best])
            loss = np.diff(np.minimum.accumulate(values[::-1])[::-1]) ** 2
            if values[-1] - values[0] < TUNING.small_loss * self.network.fine or not loss.any():
                break
            depth = rng.choice(len(loss), p=loss / loss.sum()) + 1 - rng.geometric(1 / TUNING.steps_back)
            best = self._descend(best[: max(0, depth) + 1], values[-1], TUNING.retry_noise) or best
        return best[-1]

    def _with_leftovers(self, before: Relaxation) -> Relaxation:
        """Annealing can place a duty that is left over, or mend a cycle, at about this cost."""
        network, after = self.network, before.snapshot()
        empty = network.empty_places
        leftover = (TUNING.leftover_in_a_cycle if network.is_cycle else TUNING.leftover) * network.coarse
        cost, to_come = (
            before.slacks.cost.copy(),
            np.flatnonzero(network.row_week[empty.rows[:, 0]] >= before.weeks.start),
        )
        cost[to_come] = np.minimum(empty.cost, network.duty_prices(before.prices) + leftover)[to_come]
        after.slacks = before.slacks._replace(cost=cost)
        if network.is_cycle:
            nodes = np.flatnonzero(network.is_node)
            gaps = (
                LineColumns.of(
                    nodes[:, None], np.array([[sign]]), sign * before.prices[nodes] + leftover, network.width
                )
                for sign in (1, -1)
            )
            after.slacks = joined([after.slacks, *gaps])
        return after

    def _settle(self, relaxation: Relaxation, least_rounds: int) -> None:
        """With the sums, rounds are dearer and the rows never quite balance, so it makes do with fewer."""
        weeks, sums = relaxation.weeks, relaxation.has_sums and not self.network.is_cycle
        for number in range(1, max(least_rounds, TUNING.most_rounds - sums) + 1):
            self.rounds += 1
            relaxation.price(
                self.pricer, weeks if self.rounds % (TUNING.ahead_every << sums) == 0 else weeks[:1]
            )
            relaxation.solve(TUNING.dive_stiffness * self.network.coarse)
            if number >= least_rounds and relaxation.imbalance < TUNING.settled:
                break

    def _rounds_left(self, relaxation: Relaxation) -> float:
        """That a time limit allows for each week still to dive, with one to spare."""
        seconds = (self.watch.seconds - self._began) / self.rounds or 1e-9
        return self.watch.seconds_left / seconds / (len(self.network.weeks) - relaxation.weeks.start + 1)

    def _heaviest(self, step: DiveStep, noise: float) -> np.ndarray:
        """Lines that fit together, each as often as it is to be fixed. They are more where time is short."""
        relaxation, left = step.relaxation, self.network.lines - len(step.fixed.cost)
        lines, steps = (
            relaxation.lines[relaxation.weeks.start],
            self._rounds_left(relaxation) / TUNING.most_rounds,
        )
        wanted = max(1, round(left * np.clip((1 + np.log(left)) / max(1, steps), TUNING.fixed_share, 0.5)))
        score = lines.weight * (1 + noise * relaxation.rng.random(len(lines.cost)))
        room, chosen = np.where(self.network.is_unlimited, np.inf, relaxation.need), list[int]()
        for line in np.lexsort((lines.reduced_costs(relaxation.prices), -score))[:left]:
            rows, weight = lines.rows[line, : KIND + 1], lines.weight[line]
            is_wanted = len(chosen) < wanted and (weight > LEAST_WEIGHT or not chosen)
            for _ in range(max(int(weight + 1 - TUNING.nearly_whole), int(is_wanted))):
                if (room[rows] > 0.5).all():
                    room[rows] -= 1
                    chosen.append(line)
        return np.array(chosen, int)

    def _descend(self, path: list[DiveStep], beat: float, noise: float) -> list[DiveStep] | None:
        """The path, continued until every driver has a line, unless its value comes to exceed `beat`."""
        while len(path[-1].fixed.cost) < self.network.lines:
            if self.watch.cut_short() or not len(chosen := self._heaviest(path[-1], noise)):
                return None
            relaxation, fixed = path[-1].relaxation.with_fixed(chosen)
            self._settle(relaxation, 1)
            if relaxation.value > beat:
                return None
            path = [*path, DiveStep(relaxation, joined([path[-1].fixed, fixed]))]
        return path
