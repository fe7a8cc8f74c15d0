"""Each recipe in the docs is read as it stands, and does what it says."""

import re
from pathlib import Path

import pytest
from depots import read_with_warnings

from bdrp_tools.model.check.verdict import judge
from bdrp_tools.model.roster import Roster

PAGE = (Path(__file__).parents[2] / "docs/recipes.md").read_text("utf-8")
SECTIONS = (section.partition("\n") for section in PAGE.split("\n## "))
RECIPES = {title: text for title, _, text in SECTIONS if "```toml" in text}
HORIZON = "[horizon]\nstart = 2027-01-04\ndays = 21\n"
TABLES = {
    "duties": "duty,days,start,end,work\nE,daily,6:00,14:00,\nM,daily,9:00,17:00,\nL,daily,13:00,21:00,\n"
    "N,daily,22:00,30:00,\nP,daily,6:00,18:00,8:00\n",
    "drivers": "driver\nAlder\nBirch\nCedar\n",
}
# Alder's days from a Monday, by the first letter of each duty, and what the recipe's rules make of them.
CASES = {
    "Early weeks and late weeks": {
        "EEEEE..LLLLL": {},
        "..............EL": {"by turns": None, "start_change": 180},
        "............L.E": {"late to early over one day off": 100},
        "L": {"pin": None},
    },
    "At most four nights": {
        "NNNN..E": {},
        "NNNNN": {"four nights at most": None},
        "NN.E": {"two days off after nights": None},
    },
    "A whole weekend off in three": {
        "......E.....EE": {},
        ".....E.......E......E": {"a weekend off in three": None},
    },
    "A 39-hour guarantee": {"EEEEE..EEEEE..EEEEE": {}, "EEEEE..EEEE...EEEEE": {"guarantee": 7 * 60}},
    "A four-day group": {
        "EEEE...EEEE": {},
        "EEEEE": {"four-day week": None},
        "EE..EE": {"three days off together": 40},
    },
    # Of 105 duties of 8:00, Alder is due a fifth, which is 168:00, and has 72:00.
    "Part-timers": {"EE.E...EE.E...EE.E": {"even hours": (168 - 72 - 4) * 60}},
    "Stand-by": {"SSSSS..SSSS": {}, "SSSSS..SS": {"even stand-by": 100}},
}


def _read(folder, text):
    tables = dict(TABLES)
    for table in re.findall(r"```csv\n(.*?)```", text, re.DOTALL):
        starts = {"duty": "duties", "driver,date": "requests", "driver,days": "leave", "driver": "drivers"}
        name = next(name for start, name in starts.items() if table.startswith(start))
        tables[name] = table
    (settings,) = re.findall(r"```toml\n(.*?)```", text, re.DOTALL)
    return read_with_warnings(folder, HORIZON + settings, **tables)


@pytest.mark.parametrize("title", RECIPES)
def test_a_recipe_does_what_it_says(tmp_path, title):
    instance, warnings = _read(tmp_path, RECIPES[title])
    assert not warnings
    by_letter = {(duty.day, duty.name[0]): index for index, duty in enumerate(instance.duties)}
    for line, expected in CASES[title].items():
        verdict = judge(instance, Roster.of((0, by_letter[at]) for at in enumerate(line) if at[1] != "."))
        found = (each for each in (*verdict.violations, *verdict.breaches) if each.driver == "Alder")
        assert {each.rule: each.cost for each in found} == expected, line
