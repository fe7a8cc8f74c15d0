"""The tuning values that the searches over pots share."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class DecodingTuning:
    """Decoding turns the fittest individual into a roster. It takes as long as hundreds of generations."""

    growth: float = 1.3  # in iterations, between two decodings. Less shows progress sooner, and is slower
    substitutes: int = 3  # uncovered duties tried in place of one that cannot be dropped: cover against time
    longest_drop: int = 4  # days, where runs may bar a shorter one. More keeps more of a driver, slowly
    report_seconds: float = 0.1  # between reports otherwise. Less reacts sooner to a cluster's stop


DECODING = DecodingTuning()
