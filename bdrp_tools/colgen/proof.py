"""Where a pricer's bounds lag behind its schedules, a last step proves what the best prices are worth."""

from bdrp_tools.colgen.state import ColumnGeneration


def prove_centres(state: ColumnGeneration) -> None:
    """Prices the stability centre again, as the pricer learns from each call, and then more tightly."""
    tuning, pricer, watch = state.tuning.patterns, state.pricer, state.watch
    began, allowed = watch.seconds, tuning.proof_share * (watch.settings.time_limit or float("inf"))
    for done in range(tuning.proof_rounds + tuning.tight_proof_rounds):
        branch = min(state.branches, key=lambda each: state.bounds.over(each.driver_counts))
        proven, reached = state.bounds.over(branch.driver_counts), state.reached(branch)
        is_late = watch.cut_short() or watch.seconds - began > allowed
        if is_late or not reached > proven + tuning.proof_gap * abs(reached):
            break
        if done == tuning.proof_rounds:
            state.pricer = pricer.tighter() or pricer
        state.price(branch, branch.centre)
        watch.record(bound=state.bounds.proven)
    state.pricer = pricer
