"""Writes a synthetic depot of any size.

Usage:
  generate.py FOLDER [--seed N]

The folder's name says what it holds: alike_36x28 has 36 drivers, who differ only in their overtime
rate, and 28 days. In varied_36x28 they also differ in skills, history and leave. Both have the
default rules. salaried_36x28 is a varied depot whose drivers all work, under the soft rules of live_36.

Options:
  --seed N  [default: 0]
"""

import csv
import datetime as dt
import math
import random
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from docopt import docopt

from bdrp_tools.model.rules import format_minutes
from bdrp_tools.readers.catalog import BUNDLED

START = dt.date(2027, 1, 4)
RATES = (1, 2, 4, 8)
SKILL = "articulated"
DUTIES_PER_DRIVER = {"Mon-Fri": 0.6, "Sat": 0.38, "Sun": 0.26}
# Early, middle, late and split duties: the share, the hours between which they start, the unpaid minutes.
SHAPES = ((0.36, (4.75, 7.5), 30), (0.22, (8.5, 12.5), 45), (0.28, (13.5, 16.5), 30), (0.14, (6, 7.5), 210))

SALARIED_LOAD = 1.25  # so many more duties give every driver a full week

Row = dict[str, object]


def duties(rng: random.Random, drivers: float, varied: bool) -> Iterator[Row]:
    for days, share in DUTIES_PER_DRIVER.items():
        for number in range(max(1, round(share * drivers))):
            _, (earliest, latest), unpaid = rng.choices(SHAPES, [shape[0] for shape in SHAPES])[0]
            start, work = round(60 * rng.uniform(earliest, latest)), round(rng.triangular(360, 600, 495))
            yield {
                "duty": f"{days[:3]}{number + 1:03d}",
                "days": days,
                "start": format_minutes(start),
                "end": format_minutes(start + work + unpaid),
                "work": format_minutes(work),
                "skill": SKILL if rng.random() < 0.15 and varied else "",
            }


def driver(rng: random.Random, number: int, varied: bool) -> Row:
    row: Row = {"driver": f"D{number + 1:04d}", "overtime_rate": RATES[number % len(RATES)]}
    if varied:
        run = rng.choice((0, 0, 1, 2, 3, 4, 5))
        row["skills"] = SKILL if number % 5 < 3 else ""
        row["days_worked_before"] = run
        row["last_end"] = format_minutes(rng.randint(13 * 60, 25 * 60)) if run else ""
    return row


def leave(rng: random.Random, staff: list[Row], days: int) -> Iterator[Row]:
    """A spell for each driver, so that no two are alike. Most spells are short."""
    for row in staff:
        first = rng.randrange(days)
        last = min(days - 1, first + rng.choice((0, 0, 0, 1, 2, 6)))
        yield {"driver": row["driver"], "from": START + dt.timedelta(first), "to": START + dt.timedelta(last)}


def salaried_rules(days: int) -> str:
    """Those of live_36. The core limits on a period are left to their defaults, which scale with it."""
    text = (BUNDLED / "live_36" / "instance.toml").read_text()
    rules = re.sub(
        r"(min_sundays_off|max_period_work|max_work_days) = .*\n", "", text[text.index("[costs]") :]
    )
    return rules.replace('"weekends"\nmax = 3', f'"weekends"\nmax = {math.ceil(3 * days / 28)}')


def write_table(path: Path, rows: Iterable[Row]) -> None:
    table = list(rows)
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, table[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(table)


def generate(folder: Path, seed: int = 0) -> None:
    """The duties depend only on the seed and the number of drivers, so horizons can be compared."""
    name = re.fullmatch(r"(alike|varied|salaried)_([1-9]\d*)x([1-9]\d*)", folder.name)
    if not name:
        raise SystemExit(
            f"{folder.name} must read KIND_DRIVERSxDAYS. The kinds are alike, varied and salaried"
        )
    kind, drivers, days = name[1], int(name[2]), int(name[3])
    varied, salaried = kind != "alike", kind == "salaried"
    rng = random.Random(seed)
    folder.mkdir(parents=True, exist_ok=True)
    write_table(folder / "duties.csv", duties(rng, drivers * (SALARIED_LOAD if salaried else 1), varied))
    staff = [driver(rng, number, varied) for number in range(drivers)]
    write_table(folder / "drivers.csv", staff)
    if varied:
        write_table(folder / "leave.csv", leave(rng, staff, days))
    rules = salaried_rules(days) if salaried else ""
    (folder / "instance.toml").write_text(f"# Synthetic.\n[horizon]\nstart = {START}\ndays = {days}\n{rules}")


if __name__ == "__main__":
    arguments = docopt(__doc__)
    generate(Path(arguments["FOLDER"]), int(arguments["--seed"]))
