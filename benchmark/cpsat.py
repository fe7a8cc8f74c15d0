"""OR-Tools CP-SAT on the compact model. It runs in its own environment, and imports nothing of ours.

    cpsat.py MODEL.npz SECONDS SEED

`peer.py` writes the model and reads the answer, one JSON object on standard output.
"""

import json
import sys
import time

import numpy as np
import ortools
from ortools.sat.python import cp_model

WORKERS = 2


def add_row(
    model: cp_model.CpModel, variables: list[cp_model.IntVar], weights: list[int], limit: int, equal: bool
) -> None:
    total = cp_model.LinearExpr.weighted_sum(variables, weights)
    model.add(total == limit if equal else total <= limit)


def add_boolean_row(
    model: cp_model.CpModel, variables: list[cp_model.IntVar], weights: list[int], limit: int, equal: bool
) -> None:
    """A clique goes in as the native constraint, on which CP-SAT propagates best."""
    if weights in ([1, -1], [-1, 1]) and limit == 0 and not equal:
        model.add_implication(*variables[:: weights[0]])
    elif set(weights) <= {1, -1} and limit + weights.count(-1) == 1:
        literals = [x if weight == 1 else ~x for x, weight in zip(variables, weights, strict=True)]
        (model.add_exactly_one if equal else model.add_at_most_one)(literals)
    else:
        add_row(model, variables, weights, limit, equal)


def build(arrays: dict[str, np.ndarray]) -> tuple[cp_model.CpModel, list[cp_model.IntVar]]:
    model = cp_model.CpModel()
    x = [
        model.new_bool_var("") if most == 1 else model.new_int_var(0, int(most), "")
        for most in arrays["upper"]
    ]
    for pinned in np.flatnonzero(arrays["lower"]):
        model.add(x[pinned] == 1)
    for row in np.roll(np.arange(len(arrays["limit"])), -arrays["cover_rows"]).tolist():
        first, last = arrays["indptr"][row : row + 2]
        variables = [x[index] for index in arrays["indices"][first:last].tolist()]
        weights = arrays["data"][first:last].tolist()
        limit, equal = int(arrays["limit"][row]), row < int(arrays["equalities"])
        are_boolean = (arrays["upper"][arrays["indices"][first:last]] == 1).all()
        (add_boolean_row if are_boolean else add_row)(model, variables, weights, limit, equal)
    cost = arrays["cost"]
    whole = (cost == np.rint(cost)).all()
    model.minimize(cp_model.LinearExpr.weighted_sum(x, (cost.astype(int) if whole else cost).tolist()))
    return model, x


class Trace(cp_model.CpSolverSolutionCallback):
    def __init__(self) -> None:
        super().__init__()
        self.points: list[tuple[float, float]] = []

    def on_solution_callback(self) -> None:
        self.points.append((time.time(), self.objective_value))


def main(path: str, seconds: str, seed: str) -> None:
    model, x = build(dict(np.load(path)))
    solver, trace = cp_model.CpSolver(), Trace()
    solver.parameters.max_time_in_seconds = float(seconds)
    solver.parameters.num_workers = WORKERS
    solver.parameters.random_seed = int(seed)
    status = solver.solve(model, trace)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    answer = {
        "status": solver.status_name(status).lower(),
        "bound": solver.best_objective_bound if found else None,
        "values": [solver.value(variable) for variable in x] if found else None,
        "trace": trace.points,
        "version": ortools.__version__,
    }
    json.dump(answer, sys.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:])
