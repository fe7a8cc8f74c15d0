"""A fortnight of two duties a day, E and L, on a roster that is simple enough to edit on paper.

Ann has E and Bo has L from Monday to Friday. Cy has E and Di has L at weekends. Ed is spare.
"""

import datetime as dt

from depots import HORIZON, by_name, write_depot

import bdrp_tools as bdrp

DRIVERS = "driver\nAnn\nBo\nCy\nDi\nEd\n"


def date(day):
    return str(dt.date(2027, 1, 4) + dt.timedelta(day))


def usual_roster(folder, settings="", horizon=HORIZON, days=range(14), previous=None, **tables):
    write_depot(folder / "depot", horizon + settings, **{"drivers": DRIVERS, **tables})
    pairs = [("Ann", "Bo")] * 5 + [("Cy", "Di")] * 2
    rows = (
        f"{who},{date(day)},{duty}\n" for day in days for who, duty in zip(pairs[day % 7], "EL", strict=True)
    )
    (folder / "usual.csv").write_text("driver,date,duty\n" + "".join(rows))
    return bdrp.load(bdrp.parse(folder / "depot", previous=previous), folder / "usual.csv").bundle


def held(bundle):
    return by_name(bundle.instance, bundle.roster.assignments)


def saved(bundle, path):
    bdrp.write(bundle, path)
    return path
