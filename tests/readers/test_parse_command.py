"""bdrp-parse, its templates, and the examples."""

import pytest
from depots import EXAMPLES, content, write_depot

from bdrp_tools.exchange.files import read_bundle
from bdrp_tools.model.compiled.terms import has_patterns
from bdrp_tools.model.rules import RULE_UNITS
from bdrp_tools.model.shortage.proofs import find_shortages
from bdrp_tools.readers.source import read_instance


def starter(zone="UTC"):
    """As the template has it: with the defaults where the bundled depot spells out other values."""
    return read_instance("starter", overrides=[f"horizon.timezone={zone}", "rules.leave_from_midnight=true"])


@pytest.mark.parametrize("form", ["depot", "depot/instance.toml", "depot.xlsx", "tods"])
def test_the_forms_of_the_example_give_the_same_instance(form):
    assert content(read_instance(EXAMPLES / form)) == content(starter("Etc/UTC" if form == "tods" else "UTC"))


@pytest.mark.parametrize(
    "name", ["depot", "depot.xlsx", "tods", "salaried", "every_rule", "every_pattern", "short_rests"]
)
def test_the_examples_give_no_warning(name):
    warnings = []
    assert find_shortages(read_instance(EXAMPLES / name, on_warning=warnings.append)).reasons == ()
    assert warnings == []


def test_the_example_is_the_starter_without_its_patterns():
    plain, starter = read_instance("example"), read_instance("starter")
    assert (plain.duties, plain.drivers, plain.requests) == (
        starter.duties,
        starter.drivers,
        starter.requests,
    )
    assert not has_patterns(plain)
    # A newcomer's own duties and drivers must never make the template's rules impossible.
    assert all(rule.weight and rule.name for rule in starter.rules.patterns)


def test_every_pattern_has_every_pattern():
    instance = read_instance(EXAMPLES / "every_pattern")
    rules = instance.rules
    assert all(
        any(rule.weight for rule in kind) for kind in (rules.runs, rules.sequences, rules.totals, rules.fair)
    )
    assert rules.use_all and rules.contract_week and rules.start_tolerance
    assert instance.start_change_cost and instance.duty_change_cost
    assert {(duty.count, duty.uncovered_cost, duty.extra_cost) for duty in instance.duties} > {
        (2, None, None),
        (1, 120, 20),
    }
    assert any(request.type and request.negated for request in instance.requests)


def test_every_rule_has_every_rule_that_is_no_pattern():
    instance = read_instance(EXAMPLES / "every_rule")
    assert [rule for rule in RULE_UNITS if getattr(instance.rules, rule) is None] == [
        "contract_week",
        "start_tolerance",
    ]
    assert not has_patterns(instance)
    assert {window.of for window in instance.rules.windows} == {"work", "driving"}
    assert instance.horizon.elapsed(27, 0, is_end=False) == 27 * 1440 - 60


def test_it_writes_the_instance_and_says_that_a_bundled_one_is_synthetic(bdrp):
    status, out, err = bdrp("parse", "P80_1", "--set", "rules.min_rest=10:00", "--set", "costs.driver=0")
    instance = read_bundle(out).instance
    assert (status, instance.rules.min_rest, instance.driver_cost) == (0, 600, 0)
    assert "synthetic look-alike" in err


def test_list_names_every_bundled_instance(bdrp):
    lines = bdrp("parse", "--list").out.decode().splitlines()
    assert {line.split()[0] for line in lines} >= {"example", *(f"P80_{number}" for number in range(11))}
    assert all("synthetic" in line for line in lines)


@pytest.mark.parametrize("name", ["new/depot", "depot.xlsx"])
def test_a_template_reads_back_and_writes_over_nothing(bdrp, tmp_path, name):
    assert bdrp("parse", "--template", tmp_path / name).status == 0
    assert content(read_instance(tmp_path / name)) == content(starter())
    status, _, err = bdrp("parse", "--template", tmp_path / name)
    assert status == 2 and "exists already" in err


def test_a_shortage_is_a_warning_even_when_quiet(bdrp, tmp_path):
    status, out, err = bdrp("parse", write_depot(tmp_path, drivers="driver\nAnn\n"), "--quiet")
    assert status == 0 and out and "at least 2 more drivers" in err


def test_bad_input_writes_nothing(bdrp, tmp_path):
    status, out, err = bdrp("parse", "P80_11", "-o", tmp_path / "out.parquet")
    assert (status, out, list(tmp_path.iterdir())) == (2, b"", [])
    assert "--list" in err


def test_the_output_never_replaces_an_input(bdrp, tmp_path):
    drivers = write_depot(tmp_path) / "drivers.csv"
    assert bdrp("parse", tmp_path, "-o", drivers).status == 2
    assert drivers.read_text().startswith("driver")
