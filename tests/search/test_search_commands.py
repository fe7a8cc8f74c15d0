from dataclasses import asdict, replace

import pytest
from pot_fixtures import depot_bundle, plain_instance, rank

from bdrp_tools.exchange.files import bundle_bytes, read_bundle
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.search.ga.paper.presets import GA_PRESETS

POTS = bundle_bytes(depot_bundle())
INSTANCE = bundle_bytes(Bundle("instance", plain_instance(3, 2, 3, rates=(1, 2))))


def test_each_value_of_the_papers_ga_has_a_flag(bdrp):
    values = {"population": 31, "crossover": "one-point", "crossover_rate": 0, "mutation_rate": 50}
    values |= {"gene_rate": 20, "stall": 3, "runs": 2, "iterations": 10**6}
    values |= {f"{kind}_share": n for n, kind in enumerate(GA_PRESETS["paper"].shares)}
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in values.items()]
    stage = read_bundle(bdrp("ga", "--preset", "paper", *flags, stdin=POTS).out).stages[-1]
    assert stage.settings == asdict(replace(GA_PRESETS["paper"], stall_with_limits=True, **values))
    assert (stage.stopped_by, [run.seed for run in stage.runs]) == ("no improvement", [0, 1])


@pytest.mark.parametrize(
    ("command", "flags", "complaint"),
    [
        ("ga", [], "bdrp-cg"),
        ("ga", ["--preset", "ga1"], "--preset must be paper"),
        ("ga", ["--mutation-rate", "150"], "--mutation-rate must be a percentage"),
        ("searchcol", ["--search", "tabu"], "--search must be ga, mip, msls or vns"),
        ("searchcol", ["--search-iterations", "-1"], "--search-iterations must be 0 or more"),
    ],
)
def test_bad_usage_gets_one_line(bdrp, command, flags, complaint):
    status, out, err = bdrp(command, *flags, stdin=INSTANCE)
    assert (status, out, err.count("\n")) == (2, b"", 1)
    assert complaint in err


@pytest.mark.parametrize("search", ["ga", "mip", "msls", "vns"])
def test_searchcol_rosters_an_instance_with_real_column_generation(bdrp, search):
    result = read_bundle(bdrp("searchcol", "--preset", "paper", "--search", search, stdin=INSTANCE).out)
    # Two drivers at 500, and 10 minutes of overtime on each of three days at the lower rate.
    assert rank(result) == (0, 1030)
    assert result.bound is None or result.bound <= 1030 + 1e-6
