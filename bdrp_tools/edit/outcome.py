"""What a change did, in the planner's words, and whether it may stand."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.journal import LogEntry, now
from bdrp_tools.support.errors import BdrpError, InputError

if TYPE_CHECKING:
    from bdrp_tools.model.check.violation import Violation

Reason = str | None
Found = TypeVar("Found", bound="Violation")


@dataclass(frozen=True)
class Edit:
    """`bundle` is the result. The bundle that went in is unchanged, so to undo is to go back to it."""

    bundle: Bundle
    what: str
    cells: tuple[str, ...] = ()  # each day that changes
    added_cost: float = 0.0
    change_cost: float = 0.0  # the part of it that prices a change from the roster before a repair
    added_uncovered: int = 0
    opened: tuple[str, ...] = ()  # the duties that lose their driver and get no other
    broken: tuple[str, ...] = ()  # the hard rules that it newly breaks
    mended: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    found: tuple["Violation", ...] = ()  # the same breaches as `broken`, as the checker gives them

    def lines(self) -> Iterator[str]:
        """As the command prints them."""
        yield self.what
        yield from (f"  {cell}" for cell in self.cells)
        if self.cells or self.added_cost or self.broken or self.mended:
            yield from self._effects()
        yield from self.notes

    def _effects(self) -> Iterator[str]:
        cost, price = (f"{each:+,.2f}".removesuffix(".00") for each in (self.added_cost, self.change_cost))
        of_changes = f", of which {price} is the price of changes, as in a repair" if self.change_cost else ""
        yield f"cost: {cost}{of_changes}"
        more = f"{abs(self.added_uncovered)} {'more' if self.added_uncovered > 0 else 'fewer'} uncovered"
        left_open = f". Left open: {', '.join(self.opened)}" if self.opened else ""
        yield f"cover: {more if self.added_uncovered else 'as many uncovered as before'}{left_open}"
        yield from [f"rules: accepted: {each}" for each in self.broken] or ["rules: none newly broken"]
        yield from (f"rules: no longer broken: {each}" for each in self.mended)


class Refused(BdrpError):
    """A change would break a hard rule. `edit` says what it would have done. The command exits with 1."""

    def __init__(self, edit: Edit, can_be_accepted: bool = True) -> None:
        super().__init__(edit, can_be_accepted)
        self.edit, self.can_be_accepted = edit, can_be_accepted

    def __str__(self) -> str:
        cure = "To make it all the same, add --accept REASON"
        if not self.can_be_accepted:
            cure = "A driver has one duty at a time and one a day, and a duty no more drivers than it takes"
        broken = "".join(f"\n  {each}" for each in self.edit.broken)
        return f"refused, and nothing is changed. It would break:{broken}\n{cure}"


def tidy(text: str | None, name: str) -> str:
    """Free text on one line. It may be left out, but not blank."""
    if text is not None and not text.strip():
        raise InputError(f"{name} is blank. Give it some words, or leave it out")
    # A terminal may hand over bytes that are no text, and no report could write them.
    return " ".join((text or "").encode(errors="replace").decode().split())


def log_entry(what: str, cells: Sequence[str], *reasons: str) -> LogEntry:
    return LogEntry(now(), ". ".join([what, *cells]), "; ".join(dict.fromkeys(filter(None, reasons))))


def newly(found: Sequence[Found], before: Sequence["Violation"]) -> list[Found]:
    """Those that were not there before, or are worse now."""
    return [each for each in found if not any(map(each.is_within, before))]


def mended(before: Sequence[Found], after: Sequence["Violation"]) -> list[Found]:
    return [old for old in before if not any(old.is_within(new) or new.is_within(old) for new in after)]
