"""SearchCol: column generation and a search over its columns, in turn (section 3.2)."""

from dataclasses import replace

from bdrp_tools.jit import announcing
from bdrp_tools.model.bundle import Bundle, Point
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.control import Control, SolverSettings, Watch
from bdrp_tools.model.gap import is_optimal
from bdrp_tools.search.ga.runs import nth_seed
from bdrp_tools.search.incumbent import WORST, record_rank
from bdrp_tools.search.searchcol.settings import SearchColSettings
from bdrp_tools.search.searchcol.steps import Step, Steps, steps_for

# The most that each step may take of a time limit. What it leaves goes to further rounds.
FIRST_GENERATION_SHARE = 0.25
FURTHER_GENERATION_SHARE = 0.06
PERTURBATION_SHARE = 0.04
SEARCH_SHARE = 0.2

CUT_OFF = ("time limit", "iterations", "interrupt")


def run_searchcol(bundle: Bundle, settings: SearchColSettings, control: Control) -> Bundle:
    """The best roster of all rounds, no worse than the bundle's own, with the best bound."""
    with announcing(control.on_message):
        steps = steps_for(settings)
    return search_and_perturb(Loop(bundle, steps, settings, control))


def search_and_perturb(loop: "Loop") -> Bundle:
    """Figure 1, whose lines the comments count."""
    if not loop.came_with_columns:
        loop.generate(FIRST_GENERATION_SHARE, loop.settings.cg_iterations)  # 1
    loop.search()  # 2
    while not (reason := loop.stop_reason()):  # 3, 7
        loop.watch.iteration += 1
        if loop.has_time_for_the_bound:
            loop.generate(FURTHER_GENERATION_SHARE)
        if loop.may_go_on:
            loop.perturb()  # 4, 5
        if loop.may_go_on:
            loop.search()  # 6
    return loop.result(reason)


class Loop:
    """The state between steps. Only a search changes the roster, and only `generate` the bound."""

    def __init__(self, bundle: Bundle, steps: Steps, settings: SearchColSettings, control: Control) -> None:
        self.settings = settings
        self.watch = Watch(settings, control)
        self.came_with_columns = bool(bundle.pots) and bundle.lp is not None
        self._bundle, self._steps, self._earlier_stages = bundle, steps, bundle.stages
        self._rank, self._converged = WORST, False
        self._said: set[str] = set()
        if bundle.roster is not None and not (verdict := judge(bundle.instance, bundle.roster)).violations:
            self._rank = verdict.rank

    @property
    def has_time_for_the_bound(self) -> bool:
        return self.settings.time_limit is not None and not self._converged

    @property
    def is_optimal(self) -> bool:
        uncovered, cost = self._rank
        return is_optimal(self._bundle.instance, cost, uncovered, self._bundle.bound)

    @property
    def may_go_on(self) -> bool:
        return not (self.is_optimal or self.watch.cut_short())

    def stop_reason(self) -> str:
        if self.is_optimal:
            return "optimal"
        unlimited = self.settings.time_limit is None and self.settings.iterations is None
        done = unlimited and self.watch.iteration >= self.settings.default_rounds
        return self.watch.stop_reason() or ("iterations" if done else "")

    def generate(self, share: float, iterations: int | None = None) -> None:
        result = self._take(self._steps.generate, share, iterations)
        bound = max((b for b in (self._bundle.bound, result.bound) if b is not None), default=None)
        self._converged = result.stages[-1].stopped_by not in CUT_OFF
        self._keep(replace(result, roster=self._bundle.roster, bound=bound))

    def perturb(self) -> None:
        result = self._take(self._steps.perturb, PERTURBATION_SHARE)
        self._keep(replace(result, roster=self._bundle.roster, bound=self._bundle.bound))

    def search(self) -> None:
        result = self._take(self._steps.search, SEARCH_SHARE, self.settings.search_iterations)
        assert result.roster is not None
        self._rank = judge(result.instance, result.roster).rank
        self._keep(replace(result, bound=self._bundle.bound))

    def result(self, stopped_by: str) -> Bundle:
        self._record()
        stage = self.watch.stage("bdrp-searchcol", stopped_by)
        return replace(self._bundle, kind="roster", stages=(*self._earlier_stages, stage))

    def _take(self, step: Step, share: float, iterations: int | None = None) -> Bundle:
        seed, jobs = nth_seed(self.settings, self.watch.iteration), self.settings.jobs
        limits = SolverSettings(time_limit=self._seconds(share), iterations=iterations, seed=seed, jobs=jobs)
        on_progress = self._follow_search if step is self._steps.search else lambda _: self._record()
        return step(self._bundle, limits, Control(on_progress, self._say_once, self.watch.control.interrupt))

    def _seconds(self, share: float) -> float | None:
        if self.settings.time_limit is None:
            return None
        seconds, left = share * self.settings.time_limit, self.watch.seconds_left
        # The last search takes along a rest that is too short for another round.
        return left if left < 1.5 * seconds else seconds

    def _keep(self, bundle: Bundle) -> None:
        self._bundle = bundle
        self._record()

    def _follow_search(self, point: Point) -> None:
        if point.uncovered is not None and point.cost is not None:
            self._rank = min(self._rank, (point.uncovered, point.cost))
        self._record()

    def _record(self) -> None:
        record_rank(self.watch, self._rank, self._bundle.bound)

    def _say_once(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            self.watch.control.on_message(message)
