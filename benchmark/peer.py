"""CP-SAT as a stage of a pipeline: an instance on standard input, and a roster on standard output.

Usage:
  peer.py PYTHON SECONDS SEED

PYTHON is an interpreter that has OR-Tools. SECONDS is the solver's own time, after the model is built.
The model is that of `bdrp-mipsearch --compact`, so it holds every rule, but with every duty covered,
which suits CP-SAT better than a penalty. If it finds no roster, the output is the instance again.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from docopt import docopt

from bdrp_tools.exchange.files import bundle_bytes, read_bundle
from bdrp_tools.model.bundle import Bundle, Point, Stage
from bdrp_tools.model.compiled.compiler import compile_problem
from bdrp_tools.model.instance import Instance
from bdrp_tools.search.mip.compact import CompactModel, TooLarge
from bdrp_tools.support.errors import BdrpError


def save(model: CompactModel, path: Path) -> None:
    program, matrix = model.program, model.program.matrix
    np.savez(
        path,
        cost=program.cost,
        lower=program.lower,
        upper=program.upper,
        data=matrix.data,
        indices=matrix.indices,
        indptr=matrix.indptr,
        limit=program.limit,
        equalities=program.equalities,
        cover_rows=model.problem.duties - model.problem.first_duty,
    )


def solve(instance: Instance, python: str, seconds: str, seed: str) -> Bundle:
    began = time.time()
    problem = compile_problem(instance)
    model = CompactModel(problem, covers_all=True)
    with tempfile.TemporaryDirectory() as folder:
        save(model, path := Path(folder, "model.npz"))
        command = [python, str(Path(__file__).with_name("cpsat.py")), str(path), seconds, seed]
        answer = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    stage = Stage(
        command="cp-sat",
        settings={"time_limit": float(seconds)},
        seed=int(seed),
        seconds=time.time() - began,
        stopped_by=answer["status"],
        trace=tuple(
            Point(at - began, 0, cost * problem.cost_unit + model.constant, 0) for at, cost in answer["trace"]
        ),
        versions={"ortools": answer["version"]},
    )
    if answer["values"] is None:
        return Bundle("instance", instance, stages=(stage,))
    values = np.array(answer["values"], float)
    roster, bound = problem.roster_of(model.decode(values)), model.roster_bound(answer["bound"])
    return Bundle("roster", instance, roster=roster, bound=bound, stages=(stage,))


if __name__ == "__main__":
    arguments = docopt(__doc__)
    try:
        depot = read_bundle(sys.stdin.buffer.read()).instance
        result = solve(depot, arguments["PYTHON"], arguments["SECONDS"], arguments["SEED"])
    except TooLarge:
        raise SystemExit("cp-sat: the compact model has too many coefficients to build") from None
    except (BdrpError, subprocess.CalledProcessError) as error:
        raise SystemExit(f"cp-sat: {error}") from None
    sys.stdout.buffer.write(bundle_bytes(result))
