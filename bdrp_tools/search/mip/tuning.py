"""The tuning values of the closing step, in which the compact model tries to prove an optimum."""

from dataclasses import dataclass

from bdrp_tools.model.instance import Instance


@dataclass(frozen=True, kw_only=True)
class ProofTuning:
    """Work is the solver's simplex iterations times the model's coefficients."""

    # The largest model that is tried. More proves a few more depots, and delays many.
    most_choices: int = 1200  # drivers times duties
    most_variables: int = 4000  # with those that patterns add
    most_coefficients: int = 100_000

    # When a proof is given up. More of each proves more, and wastes more where it fails.
    work: float = 5e8  # without a time limit
    open_nodes: int = 300  # the same. A tree that has so many seldom closes soon
    trial_work: float = 1e8  # after which the gap must be narrow
    narrow_gap: float = 0.25  # of the bound

    iterations_per_node: int = 10  # the work of a node apart from its LP
    cut_rounds: int = 3  # at the root. More raise its bound, but branching does so sooner

    # Under a time limit.
    search_share: float = 0.1  # for the first roster. More gives the proof a better start, and a later one
    proof_share: float = 0.4  # More proves more, and leaves less to the search where that fails
    least_seconds: float = 2.0  # of a proof worth trying, as the solver takes about one to start

    def may_suit(self, instance: Instance) -> bool:
        """A count that spares a larger depot all further work."""
        planned = sum(duty.day >= instance.first_day for duty in instance.duties)
        return 0 < planned * len(instance.drivers) <= self.most_choices


PROOF = ProofTuning()
