"""The default search: the genetic algorithm, and on a small depot the compact model to close its gap."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from bdrp_tools.jit.first_run import announcing
from bdrp_tools.model.bundle import Bundle, Point, Stage
from bdrp_tools.model.check.verdict import is_proven_optimal
from bdrp_tools.model.control import Control, SolverSettings, Watch
from bdrp_tools.model.stopping import Stop
from bdrp_tools.search.anneal.warm_up import features_of
from bdrp_tools.search.ga import evolution
from bdrp_tools.search.ga.settings import GaSettings
from bdrp_tools.search.mip.tuning import PROOF
from bdrp_tools.search.outcome import NoLegalRoster


def run_search(bundle: Bundle, settings: GaSettings, control: Control) -> Bundle:
    """As `run_ga`, and with one stage's record too. A time limit is for all the turns together."""
    if not (_allows_a_proof(settings) and PROOF.may_suit(bundle.instance)):
        return evolution.run_ga(bundle, settings, control)
    from bdrp_tools.search.mip.proof import is_small

    limit = settings.time_limit
    if limit is not None and not is_small(bundle.instance):
        return evolution.run_ga(bundle, settings, control)
    turns = _Turns(bundle, settings, control)
    turns.search(None if limit is None else PROOF.search_share * limit)
    if turns.is_open and (limit is not None or is_small(bundle.instance)):
        turns.prove(None if limit is None else PROOF.proof_share * limit)
    if turns.is_open and limit is not None:
        turns.search(limit)
    return turns.result()


def _allows_a_proof(settings: GaSettings) -> bool:
    """Not where the settings ask for a part of the method, for so many generations, or for timed runs."""
    if not (settings.improvement and settings.use_pots) or settings.iterations is not None:
        return False
    if settings.time_limit is None:
        return True
    is_one_run = settings.runs == 1 and settings.scheduler is None
    return is_one_run and PROOF.proof_share * settings.time_limit >= PROOF.least_seconds


class _Turns:
    """The two solvers take turns on one bundle, by one clock."""

    def __init__(self, bundle: Bundle, settings: GaSettings, control: Control) -> None:
        if settings.scheduler is None:
            with announcing(control.on_message):
                evolution.warm_up(features_of(bundle.instance))
        self.bundle, self.earlier_stages, self.settings = bundle, bundle.stages, settings
        self.watch = Watch(settings, control)
        self.searched: Stage | None = None  # the last turn of the GA that ended with a roster
        self.proof: Stage | None = None
        self.failure: NoLegalRoster | None = None

    @property
    def is_open(self) -> bool:
        return not (self._is_solved() or self.watch.cut_short())

    def _is_solved(self) -> bool:
        is_closed = self.proof is not None and self.proof.stopped_by == Stop.OPTIMAL
        return is_closed or is_proven_optimal(self.bundle)

    def search(self, seconds: float | None) -> None:
        settings = replace(self.settings, time_limit=self._within_the_limit(seconds))
        control = replace(self.watch.control, on_progress=partial(self._record, self.watch.iteration))
        generations = self.watch.iteration
        try:
            self.bundle = evolution.run_ga(self.bundle, settings, control)
        except NoLegalRoster as failure:
            self.failure = failure
        else:
            self.searched = self.bundle.stages[-1]
            self.watch.iteration = generations + self.searched.iterations

    def prove(self, seconds: float | None) -> None:
        from bdrp_tools.search.mip.proof import prove

        limits = SolverSettings(time_limit=self._within_the_limit(seconds), seed=self.settings.seed)
        control = replace(self.watch.control, on_progress=partial(self._record, None))
        with suppress(NoLegalRoster):  # the GA's failure says more
            self.bundle = prove(self.bundle, limits, control)
            self.proof = self.bundle.stages[-1]

    def _within_the_limit(self, seconds: float | None) -> float | None:
        return None if seconds is None else min(seconds, self.watch.seconds_left)

    def _record(self, generations_before: int | None, point: Point) -> None:
        if generations_before is not None:
            self.watch.iteration = generations_before + point.iteration
        self.watch.record(cost=point.cost, uncovered=point.uncovered, bound=point.bound)

    def result(self) -> Bundle:
        if (last := self.searched or self.proof) is None:
            raise self.failure or AssertionError("a search ends with a roster or a failure")
        stopped_by = Stop.OPTIMAL if self._is_solved() else self.watch.cut_short() or last.stopped_by
        proof = {} if self.proof is None else {"compact_model_nodes": self.proof.iterations}
        stage = self.watch.stage("bdrp-ga", stopped_by, last.runs, **proof)
        return replace(self.bundle, stages=(*self.earlier_stages, stage))
