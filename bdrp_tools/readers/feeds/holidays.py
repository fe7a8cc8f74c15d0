"""Holidays beside a feed, whose calendar decides what runs."""

from bdrp_tools.model.instance import Instance
from bdrp_tools.readers.depot.settings import Settings
from bdrp_tools.readers.depot.storage import Depot
from bdrp_tools.readers.values.holidays import split_off_holiday


def refuse_idle_holidays(instance: Instance, settings: Settings, depot: Depot) -> None:
    """Unless something names them, they can only be meant to change what runs."""
    if not (settings.feed and settings.holidays):
        return
    requests = (table for table in depot.opened if table.layout.key == "requests")
    dates = {text for table in requests for text in table.texts("date")}
    if not (instance.counts_holidays or any(split_off_holiday(t)[1] for t in dates)):
        depot.findings.fault(
            settings.reader.place_of("horizon.holidays"),
            "horizon.holidays cannot go with [tods], whose calendar decides what runs, unless a rule or a "
            "request names holiday. Remove it.",
        )
