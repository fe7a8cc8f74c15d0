"""Runs, sequences, totals and fair shares: in instance.toml, in a workbook's settings, and through --set."""

import pytest
from depots import EXAMPLES, HORIZON, content, read_depot, read_with_warnings, refusal, write_book

from bdrp_tools.model.patterns import FairRule, RunRule, SequenceRule, TotalRule
from bdrp_tools.readers.source import read_instance
from bdrp_tools.readers.template import workbook_bytes

DRIVERS = "driver,name,group\n007,Ann Ash,Office\n8,Bo Box,\n9,Cy Cox,Office\n"
OFF, LATE = frozenset({"off"}), frozenset({"late"})


def _settings(text):
    """The first line after the horizon's three is the fourth. A semicolon ends a line."""
    return HORIZON + text.replace("; ", "\n") + "\n"


def test_each_kind_with_every_key(tmp_path):
    text = (
        '[rules]; use_all = true; contract_week = "39:00"; [costs]; start_change = 0.5; duty_change = 5; '
        '[[rules.run]]; name = "rest"; of = "Off"; min = 2; max = 4; weight = 2.5; drivers = ["office", 7]; '
        '[[rules.sequence]]; forbid = ["Late|early", "off", ["work", "off"]]; drivers = "Bo Box"; '
        '[[rules.total]]; measure = "driving"; of = "late"; on = "Fri-Sun"; per = 9; max = "20:00"; '
        '[[rules.total]]; measure = "days"; per = "week"; min = 1; '
        '[[rules.fair]]; measure = "work"; tolerance = "4:00"; weight = 0'
    )
    instance = read_depot(tmp_path, _settings(text), drivers=DRIVERS)
    assert instance.rules.patterns == (
        RunRule(name="rest", of=OFF, min=2, max=4, weight=2.5, drivers=frozenset({"Office", "007"})),
        SequenceRule(forbid=(LATE | {"early"}, OFF, OFF | {"work"}), drivers=frozenset({"8"})),
        TotalRule(measure="driving", of=LATE, on=frozenset({4, 5, 6}), per="window", window=9, max=1200),
        TotalRule(measure="days", per="week", min=1),
        FairRule(measure="work", tolerance=240, weight=0),
    )
    assert (instance.start_change_cost, instance.duty_change_cost, instance.rules.contract_week) == (
        0.5,
        5,
        2340,
    )


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ('[[rules.run]]; of = "lat"; max = 2', 5, 'no type of duty. Did you mean "late"?'),
        (
            '[[rules.run]]; of = "off"; min = 2; [[rules.run]]; of = "off"; min = 3; max = 2',
            9,
            "is above max, 2",
        ),
        ('[[rules.run]]; of = "off"; min = 2; drivers = ["Ofice"]', 7, 'nor a group. Did you mean "Office"?'),
        ('[[rules.run]]; of = "off"; min = 2; drivers = []', 7, "names nobody"),
        ('[[rules.run]]; of = "off"', 5, "no min and no max"),
        ('[[rules.run]]; of = "off|work"; max = 3', 5, "fits every day"),
        ("[[rules.run]]; max = 3", 5, "rules.run.of is missing"),
        ('[[rules.run]]; of = "off"; min = 2; wieght = 3', 7, "Did you mean rules.run.weight?"),
        ('[[rules.run]]; of = "off"; min = 2; min_rest = "9:00"', 7, "goes under [rules]"),
        ('[[rules.run]]; of = "off"; min = 2; weight = -1', 7, "out of range"),
        ("[rules]; run = 3", 5, "is not a rule"),
        (f"[[rules.sequence]]; forbid = {['work'] * 15}", 5, "the limit is 14"),
        ('[[rules.sequence]]; forbid = ["late", "", "early"]', 5, "a day without a name"),
        (f"[[rules.sequence]]; forbid = {['late', *['work|off'] * 12, 'early']}", 5, "5,000 states"),
        ('[[rules.total]]; measure = "hours"; max = 3', 5, 'must be "days", "work"'),
        ('[[rules.total]]; measure = "work"; max = 48', 6, "hours or minutes"),
        ('[[rules.total]]; measure = "days"; of = "off"; min = 2', 6, "cannot count days off"),
        (
            '[[rules.total]]; measure = "days"; per = 7; min = 2',
            7,
            "cannot go with a number of days",
        ),
        ('[[rules.total]]; measure = "days"; per = "month"; max = 2', 6, "or a number of days"),
        ('[[rules.total]]; measure = "days"; on = 2027-01-05; max = 0', 6, "must be weekdays"),
        ('[[rules.total]]; measure = "weekends"; on = "Fri"; max = 1', 6, "no day of a weekend"),
        ('[[rules.fair]]; measure = "days"', 5, "use_all = true"),
        ('[[types]]; name = "off"', 5, "cannot name a type"),
        ('[[types]]; name = "n"; start_from = "22:00"; start_before = "4:00"', 7, "no duty fits"),
        (
            '[rules]; use_all = true; [[rules.total]]; name = "pay"; measure = "days"; per = "week"; min = 5',
            7,
            'no roster can keep the hard rule "pay": from Mon 2027-01-04 to Sun 2027-01-10, 3 drivers must '
            "have at least 15 duties together, and the duties hold only 14 duties. Loosen it, or give it a",
        ),
    ],
)
def test_a_bad_rule_is_refused_with_its_line(tmp_path, text, line, words):
    message = refusal(read_depot, tmp_path, _settings(text), drivers=DRIVERS)
    assert message.startswith(f"{tmp_path / 'instance.toml'}, line {line}: ") and words in message


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('[[rules.run]]; of = "work"; max = 4', "does not count the days_worked_before of Ann"),
        ('[[rules.run]]; of = "split"; max = 4', 'no duty of the horizon has the type "split"'),
        ('[[rules.sequence]]; forbid = "late|early"; weight = 1', "the sequence has one day"),
        ('[rules]; contract_week = "39:00"; max_period_overtime = "5:00"', "not by contract_week"),
        ('[rules]; start_tolerance = "1:00"', "has no effect"),
    ],
)
def test_a_rule_that_may_not_do_what_was_meant_is_warned_of(tmp_path, text, words):
    assert (
        words
        in read_with_warnings(tmp_path, _settings(text), drivers="driver,days_worked_before\nAnn,2\n")[1]
    )


def _runs(*overrides):
    rules = read_instance("starter", overrides=overrides).rules
    return [(rule.name, rule.min, rule.weight) for rule in rules.runs]


def test_set_finds_a_rule_by_its_name_or_number():
    off, work = ("lone days off", 2, 60), ("lone work days", 2, 40)
    assert _runs("rules.run.Lone days off.weight=30") == [("lone days off", 2, 30), work]
    assert _runs("rules.run.2.min=3", "rules.run.2.weight=none") == [off, ("lone work days", 3, None)]
    assert _runs("rules.run.lone days off=none") == _runs("rules.run.1=none") == [work]
    assert _runs("rules.run=none") == []
    assert _runs("rules.run.No. 3.of=late", "rules.run.No. 3.min=4") == [off, work, ("No. 3", 4, None)]
    assert _runs('rules.run=[{of="off", min=3}]') == [("", 3, None)]
    (sequence,) = read_instance("starter", overrides=["rules.sequence.forbid=late,off"]).rules.sequences
    assert (sequence.forbid, sequence.weight) == ((LATE, OFF), 100)


@pytest.mark.parametrize(
    ("assignment", "words"),
    [
        ("rules.run.lone day off.weight=3", 'Did you mean "lone days off"?'),
        ("rules.run.weight=3", "Say which"),
        ("rules.run.9=none", "there is no key"),
        ("rules.run.lone days off=3", "names no key"),
        ("rules.run.lone days off.wait=3", "Did you mean rules.run.weight?"),
    ],
)
def test_set_changes_no_rule_by_guessing(assignment, words):
    assert words in refusal(_runs, assignment)


def test_a_workbook_holds_every_pattern(tmp_path):
    (tmp_path / "depot.xlsx").write_bytes(workbook_bytes(EXAMPLES / "every_pattern"))
    assert content(read_instance(tmp_path / "depot.xlsx")) == content(
        read_instance(EXAMPLES / "every_pattern")
    )


def test_a_sheets_next_rule_begins_with_a_name_or_a_repeated_key(tmp_path):
    pairs = [
        *(("horizon.start", "2027-01-04"), ("horizon.days", 7)),
        *(("rules.run.Rest.of", "off"), ("rules.run.of", "late"), ("rules.run.max", 1)),
        *(("rules.run.of", "late"), ("rules.run.max", 2)),
        *(
            ("rules.run.name", "third"),
            ("rules.run.weight", 9),
            ("rules.run.of", "late"),
            ("rules.run.max", 3),
        ),
        ("rules.run.Rest.min", 2),
    ]
    duties = [["duty", "days", "start", "end"], ["L", "Mon", "15:00", "23:00"]]
    book = write_book(tmp_path / "depot.xlsx", settings=pairs, duties=duties, drivers=[["driver"], ["Ann"]])
    assert read_instance(book).rules.runs == (
        RunRule(name="Rest", of=OFF, min=2),
        RunRule(of=LATE, max=1),
        RunRule(of=LATE, max=2),
        RunRule(name="third", of=LATE, max=3, weight=9),
    )
