"""Who could take a duty, as text for a terminal."""

from collections.abc import Iterable, Iterator
from typing import Any

from bdrp_tools.model.rules import format_minutes
from bdrp_tools.report.terminal.layout import NARROWEST, indented_table, labelled, sections_as_text
from bdrp_tools.report.wording.words import number

HEADER = ("driver", "adds", "week", "rest before", "rest after", "")

Offer = dict[str, Any]


def _name(offer: Offer) -> str:
    return f"{offer['driver']} {offer['label'] or ''}".strip()


def _rows(offers: Iterable[Offer]) -> Iterator[tuple[str, ...]]:
    """A chain has a row for each of its two drivers."""
    for offer in offers:
        for each in filter(None, (offer, offer["then"])):
            minutes = (each[key] for key in ("week_work", "rest_before", "rest_after"))
            times = ("-" if value is None else format_minutes(value) for value in minutes)
            remarks = [f"takes {each['duty']}"] * (each is not offer) + ["locked"] * each["locked"]
            remarks += [f"leaves {each['instead_of']}"] * bool(each["instead_of"])
            first = (_name(each), number(offer["cost"])) if each is offer else (f"  and {_name(each)}", "")
            yield *first, *times, ", ".join(remarks)


def cover_as_text(offers: list[Offer], width: int) -> str:
    width, legal = max(width, NARROWEST), [offer for offer in offers if offer["legal"]]
    direct, chains = (list(_rows(it for it in legal if bool(it["then"]) == kind)) for kind in (False, True))
    barred = [(_name(offer), offer["why"]) for offer in offers if not offer["legal"]]
    sections = [
        ("Can take it", list(indented_table(HEADER, direct, width, right=(1, 2, 3, 4))) or ["  nobody"]),
        ("Can move over", indented_table(HEADER, chains, width, right=(1, 2, 3, 4))),
        ("Cannot", labelled(barred, width, "  ")),
    ]
    return sections_as_text(sections, width)
