from pathlib import Path

import pytest

import bdrp_tools as bdrp
from bdrp_tools.exchange.container import Container
from bdrp_tools.exchange.fingerprints import fingerprints
from bdrp_tools.model.compiled.compiler import compile_problem

FIXTURES = Path(__file__).parents[1] / "fixtures"
OLD_DEFAULTS = {"rules.leave_from_midnight": "false", "horizon.week_start": "none"}


def parsed_as_then(depot, **others):
    return bdrp.parse(depot, overrides=OLD_DEFAULTS | others).instance


@pytest.mark.parametrize("kind", ["instance", "pots", "lp", "roster"])
def test_a_file_of_the_first_release_opens(kind):
    bundle = bdrp.read(FIXTURES / f"{kind}.parquet")
    assert bundle.kind == kind
    assert bundle.instance == parsed_as_then(FIXTURES / "depot")
    if kind != "instance":
        problem = compile_problem(bundle.instance)
        for pots in (bundle.pots, bundle.lp.schedules):
            classes = problem.class_of[[pots.groups[group][0] for group in pots.group]]
            assert len(pots) and problem.schedule_costs(classes, pots.duties).tolist() == pots.cost.tolist()


def test_the_roster_of_the_first_release_means_what_it_did():
    summary = bdrp.summarize(bdrp.read(FIXTURES / "roster.parquet"))
    assert (summary["uncovered"], summary["violations"]) == (0, [])
    assert 0 < summary["bound"] <= summary["cost"]
    assert [stage["command"] for stage in summary["stages"]] == ["bdrp-cg", "bdrp-ga"]


@pytest.mark.parametrize("kind", ["instance", "pots", "lp", "roster", "rota"])
def test_a_file_of_format_2_opens_whole_with_the_same_fingerprints(kind):
    folder = FIXTURES / "format_2"
    bundle, stored = bdrp.read(folder / f"{kind}.parquet"), Container(folder / f"{kind}.parquet").metadata
    parsed = parsed_as_then(
        folder / ("rota_depot" if kind == "rota" else "depot"), **{"horizon.timezone": "none"}
    )
    assert (bundle.kind, stored["format_version"], bundle.instance) == (kind, b"2", parsed)
    assert fingerprints(parsed) == (
        stored["duties_fingerprint"].decode(),
        stored["instance_fingerprint"].decode(),
    )
    if kind in ("pots", "lp", "roster"):
        assert len(bundle.pots) and len(bundle.lp.schedules)
    if kind in ("roster", "rota"):
        assert bdrp.summarize(bundle)["violations"] == []


def test_the_rota_of_format_2_means_what_it_did():
    summary = bdrp.summarize(bdrp.read(FIXTURES / "format_2" / "rota.parquet"))
    assert [summary[key] for key in ("lines", "cost", "bound", "uncovered")] == [13, 30557.5, 30420, 0]


def test_a_proven_shortfall_of_format_2_is_kept():
    summary = bdrp.summarize(bdrp.read(FIXTURES / "format_2" / "short_roster.parquet"))
    assert [summary[key] for key in ("least_uncovered", "least_uncovered_bound", "bound")] == [3, 2702, None]


def test_planned_work_days_of_format_2_are_kept():
    (crew,) = bdrp.read(FIXTURES / "format_2" / "planned_pots.parquet").lp.crews
    assert (crew.size, len(crew.work_days), sum(map(len, crew.work_days))) == (6, 6, 50)
