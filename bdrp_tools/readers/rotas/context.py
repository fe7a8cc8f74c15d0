"""What is known of the depot's week while a rota is read."""

import re
from collections.abc import Iterable
from functools import cached_property

from bdrp_tools.model.instance import Duty, Instance
from bdrp_tools.model.patterns import WORK_DAY
from bdrp_tools.model.rota import WEEK
from bdrp_tools.readers.faults import Findings
from bdrp_tools.readers.rosters.codes import CodeMeaning, parts_of
from bdrp_tools.readers.rosters.context import RosterContext
from bdrp_tools.readers.rotas.numbering import heads_lines, number_of
from bdrp_tools.readers.values.cells import Names, plain, without_accents

_STANDBY = re.compile(
    r"\b(sp|spr|s/?by?|stby|spare|stand[- ]?by|res|reserv[ea]?|riserva|relief|cover|a/r|on[- ]call"
    r"|extra[- ]?board|as (required|directed))\b"
)
_LIKELY_REST = re.compile(r"[\W_]*(f|rh|rr|rt|rv|x{2,}|zz+|hols?|hol(iday)?s? week)[\W_]*")


class RotaContext(RosterContext):
    """Of two `duties` with one weekday and name, the first counts."""

    def __init__(
        self, instance: Instance, duties: Iterable[Duty], findings: Findings, *, is_pattern: bool = False
    ) -> None:
        super().__init__(instance, lambda date: {}, findings, instance.horizon)
        self.is_pattern = is_pattern
        self.duties: list[dict[str, Duty]] = [{} for _ in range(WEEK)]  # by weekday; Monday is 0
        for duty in duties:
            self.duties[instance.horizon.weekday(duty.day)].setdefault(duty.name, duty)
        self.names = [Names(today) for today in self.duties]
        self.any_name = Names(name for today in self.duties for name in today)

    @cached_property
    def types(self) -> Names:
        return Names({WORK_DAY, *(duty.type_name for today in self.duties for duty in today.values())})

    def meaning(self, text: str) -> CodeMeaning | None:
        """A duty's name is no code on any weekday, unless the depot says so."""
        codes, code = self.codes, without_accents(plain(text))
        if not codes.is_own(text) and text in self.any_name.all:
            return None
        further = (_LIKELY_REST.fullmatch, CodeMeaning.LIKELY_OFF), (_STANDBY.search, CodeMeaning.STANDBY)
        return codes.meaning(text) or next((meaning for fits, meaning in further if fits(code)), None)

    def is_duty(self, text: str) -> bool:
        """Whether it holds a duty of any weekday or, in a pattern, a type."""
        if self.is_pattern and any(self.types.find(part.strip()) for part in re.split("[|/,]", text)):
            return True
        return any(self.any_name.find(part) for parts in parts_of(text) for part in parts)

    def is_entry(self, text: str) -> bool:
        return bool(text) and (self.is_duty(text) or self.meaning(text) is not None)

    def names_row(self, text: str) -> bool:
        return number_of(text) is not None or super().names_row(text)

    def heads_row_names(self, text: str) -> bool:
        return heads_lines(text)
