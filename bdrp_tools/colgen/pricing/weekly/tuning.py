"""The tuning values of weekly pricing. None of them can make a bound wrong, only weaker or slower."""

from typing import NamedTuple


class PricingTuning(NamedTuple):
    """A named tuple, so that kernels can take it."""

    most_table_floats: int = 25_000_000  # for each thread: above this memory, the levels are halved
    beam_width: int = 8  # wider finds the best legal schedule more often, and takes that much longer
    most_minute_prices: int = 100  # to try on the period's minutes: more leave less to the labels
    # A label search looks this many grid steps above a bound. Further takes fewer searches, but larger.
    first_margin: int = 64
    first_width: int = 4  # labels to a state: more make the first search exact more often, and slower
    growth: int = 6  # of the margin and the width, from one search to the next: faster may overshoot
    most_width: int = 4000  # shared by all the weeks: more keep the bound exact on longer horizons
    most_searches: int = (
        20_000  # over the cube of the weeks. The more weeks, the less a search adds to a price
    )
    spare_labels: int = 200_000  # for each thread: the memory beyond which labels are left out
