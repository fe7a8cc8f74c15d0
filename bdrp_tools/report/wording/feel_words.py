"""The measures of feel, for people and as plain figures."""

from typing import NamedTuple

from bdrp_tools.report.facts.feel import Feel, Spread

NOTHING = "-"


class Measure(NamedTuple):
    """The figure and its note read on as a phrase."""

    label: str
    figure: str
    note: str


def percent(value: float | None) -> str:
    if value is None:
        return NOTHING
    return "<1%" if 0 < value <= 0.5 else f"{value:.0f}%"


def from_to(spread: Spread | None, unit: int = 1) -> str:
    if spread is None:
        return NOTHING
    return " to ".join(dict.fromkeys(f"{total / unit:.0f}" for total in spread))


def measures(feel: Feel) -> list[Measure]:
    """All but the types, and always the same ones."""
    move = NOTHING if feel.start_move is None else f"{feel.start_move:.0f} min"
    big_moves = percent(feel.big_moves_percent)
    return [
        Measure("Start moves", move, f"from day to day; over 2 h on {big_moves} of days"),
        Measure("Lone days off", percent(feel.lone_days_off_percent), "of breaks"),
        Measure("No whole weekend off", percent(feel.no_weekend_off_percent), "of drivers"),
        Measure("Hours", from_to(feel.work, 60), "per working driver"),
        Measure("Weekend days", from_to(feel.weekend_days), "per working driver"),
    ]


def feel_rows(feel: Feel) -> list[tuple[str, str]]:
    """Labelled lines, without the measures that have nothing to measure."""
    rows = [(label, f"{figure} {note}") for label, figure, note in measures(feel) if figure != NOTHING]
    types = ", ".join(f"{name} {from_to(spread)}" for name, spread in feel.types.items())
    return [*rows, ("Days by type", types)] if types else rows


def feel_figures(feel: Feel) -> dict[str, float | None]:
    """All but the types, under the names that json and the comparison give them."""
    work, weekend_days = feel.work, feel.weekend_days
    return {
        "start_move_minutes": feel.start_move,
        "big_moves_percent": feel.big_moves_percent,
        "lone_days_off_percent": feel.lone_days_off_percent,
        "no_weekend_off_percent": feel.no_weekend_off_percent,
        "least_hours": work.least / 60 if work else None,
        "most_hours": work.most / 60 if work else None,
        "least_weekend_days": weekend_days.least if weekend_days else None,
        "most_weekend_days": weekend_days.most if weekend_days else None,
    }
