"""Who works what."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Roster:
    """Pairs of (driver, duty) positions in an instance. A duty in no pair is uncovered.

    A planner's own table may give a duty twice, or a driver two duties in a day, so both fit here.
    """

    assignments: tuple[tuple[int, int], ...]

    @classmethod
    def of(cls, assignments: Iterable[tuple[int, int]]) -> "Roster":
        return cls(tuple(sorted({(int(driver), int(duty)) for driver, duty in assignments})))

    def by_driver(self, drivers: int) -> list[list[int]]:
        """Each driver's duties, in the order of their days."""
        duties: list[list[int]] = [[] for _ in range(drivers)]
        for driver, duty in sorted(self.assignments):
            duties[driver].append(duty)
        return duties
