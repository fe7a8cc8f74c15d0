"""The types of duties: from a table's column, or else from the first of [[types]] that fits."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from bdrp_tools.model.instance import Duty
from bdrp_tools.model.patterns import DAY_OFF, USUAL_TYPES, WORK_DAY
from bdrp_tools.readers.depot.entries import EntryReader
from bdrp_tools.readers.faults import BadValue, Findings, quoted
from bdrp_tools.readers.values.cells import plain, read_name
from bdrp_tools.readers.values.times import TimeStyle


class DutyType(NamedTuple):
    """One of [[types]]. All the conditions that are given must hold."""

    name: str
    start_before: int | None = None
    start_from: int | None = None
    end_after: int | None = None
    unpaid_from: int | None = None

    def fits(self, duty: Duty) -> bool:
        return (
            (self.start_before is None or duty.start < self.start_before)
            and (self.start_from is None or duty.start >= self.start_from)
            and (self.end_after is None or duty.end > self.end_after)
            and (self.unpaid_from is None or duty.end - duty.start - duty.work >= self.unpaid_from)
        )


def read_type_name(text: str) -> str:
    name = read_name(text)
    if plain(name) in (WORK_DAY, DAY_OFF):
        raise BadValue(f'cannot name a type, as the rules use "{WORK_DAY}" and "{DAY_OFF}". Rename it.')
    if "|" in name or "," in name:
        raise BadValue('is not one name. A duty has one type, whose name holds no "|" and no comma.')
    return name


def read_types(reader: EntryReader) -> Iterator[DutyType]:
    cure = "Write a table under the heading [[types]], with a name and its times."
    reader.refuse_plain_value("types", f"is not a type. {cure}")
    times = TimeStyle()
    for table in reader.tables("types"):
        name = reader.need(f"{table}.name", read_type_name, '"night"')
        before, since, after = (
            reader.get(f"{table}.{key}", times.clock) for key in ("start_before", "start_from", "end_after")
        )
        unpaid = reader.get(f"{table}.unpaid_from", times.duration)
        if before is not None and since is not None and before <= since:
            reader.refuse(
                f"{table}.start_before",
                "is not after start_from, so no duty fits. For a type that spans midnight, "
                "write two [[types]] of one name.",
            )
        if name:
            yield DutyType(name, before, since, after, unpaid)


def typed(duty: Duty, types: Sequence[DutyType]) -> Duty:
    fitting = None if duty.type else next((each for each in types if each.fits(duty)), None)
    return replace(duty, type=fitting.name) if fitting else duty


def type_names(duties: Sequence[Duty], declared: Iterable[str]) -> set[str]:
    """Those that a rule or a request may name. The usual ones are among them while any duty has one."""
    own = {duty.type for duty in duties}
    return own.union(declared, USUAL_TYPES if "" in own else ()) - {""}


def note_alike_types(duties: Iterable[Duty], place: str, findings: Findings) -> None:
    spelt: dict[str, str] = {}
    for name in sorted({duty.type_name for duty in duties}):
        if (twin := spelt.setdefault(plain(name), name)) != name:
            findings.note(f"{place}: {quoted(twin)} and {quoted(name)} are read as two types of duty.")
