"""The tuning values of the closing step, in which the compact model tries to prove an optimum."""

from dataclasses import dataclass

from bdrp_tools.model.instance import Instance


@dataclass(frozen=True, kw_only=True)
class ProofTuning:
    most_variables: int = 4000  # of a model that is tried. More proves a few more depots, and delays many
    coefficients_per_variable: int = 25  # at which building a model is given up, to spare the time
    work: float = 8e8  # simplex iterations times coefficients, without a time limit: proofs against seconds
    trial_work: float = 1e8  # after which a proof that is still far off is given up, with a time limit too
    widest_gap: float = 0.25  # of the bound, at which it is far off. More proves more, and wastes more
    cut_rounds: int = 3  # at the root. More raise its bound, but branching does so sooner

    # Under a time limit.
    search_share: float = 0.1  # for the first roster. More gives the proof a better start, and a later one
    proof_share: float = 0.4  # More proves more, and leaves less to the search where that fails
    least_seconds: float = 2.0  # of a proof worth trying, as the solver takes about one to start

    def may_suit(self, instance: Instance) -> bool:
        """A count that spares a larger depot all further work: each driver has a variable for each duty."""
        planned = sum(duty.day >= instance.first_day for duty in instance.duties)
        return 0 < planned * len(instance.drivers) <= self.most_variables


PROOF = ProofTuning()
