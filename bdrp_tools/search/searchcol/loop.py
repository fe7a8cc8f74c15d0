"""SearchCol: column generation and a search over its columns, in turn (section 3.2)."""

from dataclasses import replace

from bdrp_tools.jit.first_run import announcing
from bdrp_tools.model import stopping
from bdrp_tools.model.bundle import Bundle, Point
from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.compiled.incumbent import Incumbent
from bdrp_tools.model.compiled.rank import Rank
from bdrp_tools.model.control import Control, SolverSettings, Watch
from bdrp_tools.model.stopping import Stop
from bdrp_tools.search.ga.runs import nth_seed
from bdrp_tools.search.searchcol.settings import SearchColSettings
from bdrp_tools.search.searchcol.steps import Step, Steps, steps_for
from bdrp_tools.search.searchcol.tuning import TIME_SHARES

CUT_OFF = (Stop.TIME_LIMIT, Stop.ITERATIONS, Stop.INTERRUPT)


def run_searchcol(bundle: Bundle, settings: SearchColSettings, control: Control) -> Bundle:
    """The best roster of all rounds, no worse than the bundle's own, with the best bound."""
    with announcing(control.on_message):
        steps = steps_for(settings, bundle.instance)
    return search_and_perturb(Loop(bundle, steps, settings, control))


def search_and_perturb(loop: "Loop") -> Bundle:
    """Figure 1, whose lines the comments count."""
    if not loop.came_with_columns:
        loop.generate(TIME_SHARES.first_generation, loop.settings.cg_iterations)  # 1
    loop.search()  # 2
    while not (reason := loop.stop_reason()):  # 3, 7
        loop.watch.iteration += 1
        if loop.has_time_for_the_bound:
            loop.generate(TIME_SHARES.further_generation)
        if not loop.cut_short():
            loop.perturb()  # 4, 5
        if not loop.cut_short():
            loop.search()  # 6
    return loop.result(reason)


class Loop:
    """The state between steps. A perturbation changes neither the roster nor the bound."""

    def __init__(self, bundle: Bundle, steps: Steps, settings: SearchColSettings, control: Control) -> None:
        self.settings = settings
        self.watch = Watch(settings, control)
        self.came_with_columns = bool(bundle.pots) and bundle.lp is not None
        self._bundle, self._steps, self._earlier_stages = bundle, steps, bundle.stages
        self._best, self._converged = Incumbent(bundle.instance, bundle.bound), False
        self._said: set[str] = set()
        if bundle.roster is not None and not (verdict := judge(bundle.instance, bundle.roster)).violations:
            self._best.offer(Rank(*verdict.rank))
        optimal = stopping.optimal(lambda: self._best.is_optimal)
        rounds = None if settings.has_limit else settings.default_rounds
        self.cut_short = stopping.first_of(optimal, self.watch.cut_short)
        self.stop_reason = stopping.first_of(
            optimal, self.watch.stop_reason, stopping.iterations(lambda: self.watch.iteration, rounds)
        )

    @property
    def has_time_for_the_bound(self) -> bool:
        return self.settings.time_limit is not None and not self._converged

    def generate(self, share: float, iterations: int | None = None) -> None:
        result = self._take(self._steps.generate, share, iterations)
        self._best.raise_bound(result.bound)
        self._converged = result.stages[-1].stopped_by not in CUT_OFF
        if result.roster is not None:
            self._best.offer(Rank(*judge(result.instance, result.roster).rank))
        self._keep(replace(result, roster=result.roster or self._bundle.roster))

    def perturb(self) -> None:
        result = self._take(self._steps.perturb, TIME_SHARES.perturbation)
        self._keep(replace(result, roster=self._bundle.roster))

    def search(self) -> None:
        result = self._take(self._steps.search, TIME_SHARES.search, self.settings.search_iterations)
        assert result.roster is not None
        self._best.offer(Rank(*judge(result.instance, result.roster).rank))
        self._keep(result)

    def result(self, stopped_by: Stop) -> Bundle:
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
        return left if left < TIME_SHARES.last_step * seconds else seconds

    def _keep(self, bundle: Bundle) -> None:
        self._bundle = replace(bundle, bound=self._best.bound)
        self._record()

    def _follow_search(self, point: Point) -> None:
        self._best.follow(point)
        self._record()

    def _record(self) -> None:
        self._best.record(self.watch)

    def _say_once(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            self.watch.control.on_message(message)
