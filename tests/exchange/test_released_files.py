import json
from pathlib import Path

import pytest

import bdrp_tools
from bdrp_tools.exchange.container import Container
from bdrp_tools.exchange.fingerprints import fingerprints
from bdrp_tools.model.compiled.compiler import compile_problem

FIXTURES = Path(__file__).parents[1] / "fixtures"
FORMAT_2, FORMAT_3 = FIXTURES / "format_2", FIXTURES / "format_3"
OLD_DEFAULTS = {"rules.leave_from_midnight": "false", "horizon.week_start": "none"}


def parsed_as_then(depot, **others):
    return bdrp_tools.parse(depot, overrides=OLD_DEFAULTS | others).instance


@pytest.mark.parametrize("kind", ["instance", "pots", "lp", "roster"])
def test_a_file_of_the_first_release_opens(kind):
    bundle = bdrp_tools.read(FIXTURES / f"{kind}.parquet")
    assert bundle.kind == kind
    assert bundle.instance == parsed_as_then(FIXTURES / "depot")
    if kind != "instance":
        problem = compile_problem(bundle.instance)
        for pots in (bundle.pots, bundle.lp.schedules):
            classes = problem.class_of[[pots.groups[group][0] for group in pots.group]]
            assert len(pots) and problem.schedule_costs(classes, pots.duties).tolist() == pots.cost.tolist()


def test_the_roster_of_the_first_release_means_what_it_did():
    summary = bdrp_tools.summarize(bdrp_tools.read(FIXTURES / "roster.parquet"))
    assert (summary["uncovered"], summary["violations"]) == (0, [])
    assert 0 < summary["bound"] <= summary["cost"]
    assert [stage["command"] for stage in summary["stages"]] == ["bdrp-cg", "bdrp-ga"]


@pytest.mark.parametrize("kind", ["instance", "pots", "lp", "roster", "rota"])
def test_a_file_of_format_2_opens_whole_with_the_same_fingerprints(kind):
    folder = FORMAT_2
    bundle, stored = (
        bdrp_tools.read(folder / f"{kind}.parquet"),
        Container(folder / f"{kind}.parquet").metadata,
    )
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
        assert bdrp_tools.summarize(bundle)["violations"] == []


def test_the_rota_of_format_2_means_what_it_did():
    summary = bdrp_tools.summarize(bdrp_tools.read(FORMAT_2 / "rota.parquet"))
    assert [summary[key] for key in ("lines", "cost", "bound", "uncovered")] == [13, 30557.5, 30420, 0]


def test_a_proven_shortfall_of_format_2_is_kept():
    summary = bdrp_tools.summarize(bdrp_tools.read(FORMAT_2 / "short_roster.parquet"))
    assert [summary[key] for key in ("least_uncovered", "least_uncovered_bound", "bound")] == [3, 2702, None]


def test_planned_work_days_of_format_2_are_kept():
    (crew,) = bdrp_tools.read(FORMAT_2 / "planned_pots.parquet").lp.crews
    assert (crew.size, len(crew.work_days), sum(map(len, crew.work_days))) == (6, 6, 50)


@pytest.mark.parametrize("kind", ["pots", "roster"])
def test_a_file_whose_leave_is_recounted_opens_whole_without_its_bound(kind):
    bundle = bdrp_tools.read(FORMAT_2 / f"leave_{kind}.parquet")
    assert bundle.instance == parsed_as_then(FORMAT_2 / "leave_depot", **{"horizon.timezone": "none"})
    assert (bundle.kind, bundle.bound, len(bundle.pots)) == (kind, None, 48) and len(bundle.lp.schedules)
    assert "Recounted" in bdrp_tools.render(bundle)


def test_a_recounted_roster_owes_nothing_for_a_week_of_leave():
    """It cost 2,820, as Alder owed two sevenths of 28:00."""
    summary = bdrp_tools.summarize(bdrp_tools.read(FORMAT_2 / "leave_roster.parquet"))
    assert [summary[key] for key in ("cost", "bound", "recounted")] == [2820 - 480, None, True]


@pytest.mark.parametrize("kind", ["pots", "roster"])
def test_a_recounted_file_can_be_searched_and_lends_its_pots(kind, bdrp):
    old, today = FORMAT_2 / f"leave_{kind}.parquet", bdrp("parse", FORMAT_2 / "leave_depot").out

    def cost_and_bound(outcome):
        assert outcome.status == 0, outcome.err
        summary = json.loads(bdrp("report", "--format", "json", stdin=outcome.out).out)
        return summary["cost"], summary["bound"]

    assert cost_and_bound(bdrp("ga", old, "--iterations", 2)) == (2340, None)
    assert cost_and_bound(bdrp("ga", "--pots", old, "--iterations", 2, stdin=today)) == (2340, None)
    assert cost_and_bound(bdrp("cg", "--pots", old, stdin=today))[1] == 2340


@pytest.mark.parametrize("name", ["instance", "pots", "lp", "roster", "repair"])
def test_a_file_of_format_3_opens_whole_with_the_same_fingerprints(name):
    bundle, stored = (
        bdrp_tools.read(FORMAT_3 / f"{name}.parquet"),
        Container(FORMAT_3 / f"{name}.parquet").metadata,
    )
    assert stored["format_version"] == b"3" and not bundle.is_recounted
    assert fingerprints(bundle.instance) == (
        stored["duties_fingerprint"].decode(),
        stored["instance_fingerprint"].decode(),
    )
    if name != "repair":
        assert (bundle.kind, bundle.instance) == (name, bdrp_tools.parse(FORMAT_3 / "depot").instance)
    if name != "instance":
        assert len(bundle.pots) and len(bundle.lp.schedules)
    alder, birch, cedar, elm = bundle.instance.drivers
    assert (alder.skills_until, birch.free_weekdays) == ((("artic", 4),), {2})
    assert (cedar.employed_until, elm.employed_from, bundle.instance.counts_holidays) == (6, 3, True)


@pytest.mark.parametrize(("name", "cost"), [("roster", 522), ("repair", 1430)])
def test_a_roster_of_format_3_means_what_it_did(name, cost):
    summary = bdrp_tools.summarize(bdrp_tools.read(FORMAT_3 / f"{name}.parquet"))
    assert [summary[key] for key in ("cost", "bound", "uncovered", "violations")] == [cost, cost, 0, []]


def test_a_repair_of_format_3_keeps_its_time_of_day():
    repair = bdrp_tools.read(FORMAT_3 / "repair.parquet").instance.repair
    assert (repair.first_day, repair.clock) == (8, 5 * 60)
