"""Who is meant by a staff number or a name, in any table that refers to a driver."""

import re
from collections import defaultdict
from collections.abc import Iterable

from bdrp_tools.model.instance import Driver
from bdrp_tools.readers.faults import quoted, some, suggestion
from bdrp_tools.readers.values.cells import Names, plain, read_name, without_accents


def _words(text: str) -> tuple[str, ...]:
    """So that "Wood, Ash" is "Ash Wood", and "Ash Wood (0101)" is "101 Ash Wood"."""
    words = re.findall(r"[^\W_]+", without_accents(plain(text)))
    return tuple(sorted(word.lstrip("0") or "0" for word in words))


def _has_digits(text: str) -> bool:
    return any(map(str.isdigit, text))


class DriverNames(Names):
    """Finds a driver by the staff number, by the name beside it, or by both. The number comes first.

    `also` has the names of others who may be referred to, such as those who have left.
    """

    def __init__(self, drivers: Iterable[Driver], also: Iterable[str] = ()) -> None:
        labels = {driver.name: driver.label for driver in drivers}
        super().__init__([*labels, *also])
        self._labels = set(filter(None, labels.values()))
        self._by_label = defaultdict[str, set[str]](set)
        self._by_words = defaultdict[tuple[str, ...], set[str]](set)
        for name, label in labels.items():
            if label:
                self._by_label[plain(label)].add(name)
                self._by_words[_words(f"{name} {label}")].add(name)
            # The order of a number's parts matters: 1-2 is not 2-1.
            for text in (name, label):
                if text and (text.isdigit() or not _has_digits(text)):
                    self._by_words[_words(text)].add(name)

    def _fitting(self, text: str) -> set[str]:
        name = read_name(text)
        return self._by_label.get(plain(name)) or self._by_words.get(_words(name) or ("",), set())

    def find(self, text: str) -> str | None:
        if name := super().find(text):
            return name
        fitting = self._fitting(text)
        return next(iter(fitting)) if len(fitting) == 1 else None

    def hint(self, text: str) -> str:
        """A sentence to append to the message that nobody was found, or nothing."""
        if len(fitting := self._fitting(text)) > 1:
            return f" It fits {some(map(quoted, sorted(fitting)))}: write one of these."
        return suggestion(text, sorted(self.all | self._labels))

    def has_numbers_like(self, text: str) -> bool:
        """If the drivers have no staff numbers, another table's are no fault, and its names decide."""
        return any(map(_has_digits, self.all | self._labels)) or not _has_digits(text)
