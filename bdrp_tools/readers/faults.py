"""Faults are gathered while reading goes on, so that a planner hears of all of them in one go."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from bdrp_tools.errors import InputError

MOST_FAULTS_SHOWN = 200


class BadValue(ValueError):
    """Why a value cannot be read, as a sentence without its subject: "is not a date. Write ..."."""


class TooLarge(InputError):
    """The input is past a stated limit, so reading stops at once."""


@dataclass
class Findings:
    """Faults refuse the input. Notes warn of what was assumed or left out. News is nothing to act on."""

    faults: list[str] = field(default_factory=list)
    notes: dict[str, None] = field(default_factory=dict)  # in order, and each once
    news: list[str] = field(default_factory=list)

    def fault(self, place: str, what: str) -> None:
        self.faults.append(f"{place}: {what}")

    def note(self, what: str) -> None:
        self.notes[what] = None

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Keep the error that ends one file's reading, and go on to the next file."""
        try:
            yield
        except TooLarge:
            raise
        except InputError as error:
            self.faults.append(str(error))

    def raise_faults(self) -> None:
        faults = list(dict.fromkeys(self.faults))
        if len(faults) == 1:
            raise InputError(faults[0])
        if faults:
            lines = [f"{len(faults)} faults in the input:", *faults[:MOST_FAULTS_SHOWN]]
            if len(faults) > MOST_FAULTS_SHOWN:
                lines.append(f"and {len(faults) - MOST_FAULTS_SHOWN} more")
            raise InputError("\n  ".join(lines))


def quoted(text: str) -> str:
    """A user's value as messages show it: short, and on one line."""
    line = text.replace("\n", "\\n").replace("\r", "\\r")
    return f'"{line}"' if len(line) <= 60 else f'"{line[:57]}..."'


def nearest(word: str, choices: Iterable[str], cutoff: float) -> str | None:
    folded = {choice.casefold(): choice for choice in choices}
    matches = difflib.get_close_matches(word.casefold(), folded, n=1, cutoff=cutoff)
    return folded[matches[0]] if matches else None


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence to append to a message, or nothing if no choice is near."""
    match = nearest(word, choices, cutoff=0.7)
    return f" Did you mean {quoted(match)}?" if match else ""


def some(names: Iterable[str], most: int = 6) -> str:
    listed = list(names)
    rest = f" and {len(listed) - most} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest
