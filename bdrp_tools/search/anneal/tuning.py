"""The annealer's tuning values. Temperatures, weights and costs are in units of a typical gain."""

from dataclasses import dataclass, field
from typing import NamedTuple

from bdrp_tools.jit.lanes import LANES


class Penalties(NamedTuple):
    """How a driver's weight on a row adapts. It is a named tuple so that the kernel can take it."""

    rise: float = 1.2  # at each review while the row is broken. More is legal sooner, and dearer
    fade: float = 0.995  # at each review otherwise. Less lets a driver pass through illegal states more often
    least: float = 0.5  # for one `unit` of excess. Less explores more, and is seldom legal
    most: float = 1e4  # the same. Below FORBIDDEN, or a driver would mend a row with a forbidden duty
    moves_per_review: int = 10  # fewer react sooner, and each review reads every row


@dataclass(frozen=True, kw_only=True)
class Cooling:
    """The course of one annealing."""

    hot: float = 0.1  # the start for an untried crew. Hotter forgets more of the individual
    warm: float = 0.03  # the start for a crew that has had a full roster, which is worth keeping in part
    mild: float = 0.007  # a child starts between this and warm. Milder keeps more of both parents
    cold: float = 0.003  # the end. Colder polishes more, with moves that seldom change anything
    planned: float = 0.14  # the start for a plan of work days, whose duties are dealt at random
    fixed_share: float = 0.5  # of that annealing, in which the work days stay as planned
    first_weight: float = 1.0  # of each row. More is legal sooner, and freezes the roster earlier
    penalties: Penalties = field(default_factory=Penalties)
    fading_ends: float = 0.85  # of the way. Later is cheaper, but leaves the rules less time to hold
    extension: float = 0.4  # the further share of moves if no state was legal: time against a fallback
    extension_rise: float = 1.2  # replaces `Penalties.rise` there
    time_share: float = 0.98  # of the time allowed, which leaves the rest for decoding
    time_share_without_roster: float = 0.85  # the same, with time left for the extension
    epoch_moves: int = 1000  # for each month. More spends less time in Python, and mixes the teams less often
    one_team_epochs: int = 4  # run as one where there are no teams to mix. More heeds a stop later
    least_epochs: int = 20  # shortens the epochs of a short annealing, for the same mixing
    first_epoch_moves: int = 100  # which show how many fit the time. A hurried epoch has no fewer
    length: float = 1  # a factor on the GA's `moves`: cost against time
    long_period_saving: float = 0.2  # the power of the months by which that is divided, with the same trade
    first_length: float = 1  # a further one for the first generation of a large crew: better fresh starts
    child_length: float = 0.5  # and one for later generations: depth against more breeding
    first_time_share: float = 0.5  # the most of a time limit that it takes, with the same trade
    fills_first_share: bool = False  # whether it lengthens to take all of that
    growth: float = 1.15  # in moves, from one generation to the next: depth against more generations
    most_growth: float = 12  # where that ends, so that a long run still has many generations

    # A squeeze lowers the cap on the period's work for a few moves before an epoch.
    squeeze: float = 0.5  # of a mean duty. With less no day is dropped, and with more too many
    squeeze_moves: float = 0.1  # of the epoch's
    squeeze_above: float = 0.015  # the temperature. Colder, a day dropped in vain is slow to return

    # Where the rests wait until an annealing's end.
    moves_without_rests: float = 0.75  # of its usual moves: cost against time
    moves_for_rests: float = 0.1  # the same. More mend more rests for free, and each is slow
    time_without_rests: float = 0.7  # of its time
    loss_to_rests: float = 0.002  # of the cost. Beyond that, they are kept all the way

    # Where all drivers together have failed. Under tight rules, quick weights chase a breach into new ones.
    slow_rise: float = 1.01
    slow_fade: float = 0.9999
    patience: float = 6  # annealings' worth of moves that bring a legal roster no nearer

    quench_epochs: int = 12  # more cover more duties, and overrun a time limit further
    quench_moves_a_day: int = 8  # in each of those epochs, with the same trade
    quench_rise: float = 2.0  # replaces `Penalties.rise`, as only being legal counts


@dataclass(frozen=True, kw_only=True)
class Neighbourhood:
    """Which days and which drivers one move takes in."""

    # How often each shape of freed days is drawn. Short shapes are quick, and long ones keep a run whole.
    shapes: tuple[tuple[str, float], ...] = (
        ("day", 3),
        ("short run", 3),
        ("long run", 2),
        ("two days", 1),
        ("near days", 1),
        ("two runs", 1),
        ("one end", 0.2),
    )
    day_sets: int = 2048  # drawn in advance, for each month. More repeat less, and take longer to draw
    noise_values: int = 16384  # the same, and more fall out of the processor's cache
    team: int = 2 * LANES  # drivers. A larger team finds longer cycles, at up to the cube of the work
    largest_team: int = 3 * LANES  # a crew up to this size is one team, on one core
    usual_team: int = 3 * LANES  # a larger team makes fewer moves, as each takes longer
    mixing: float = 0.25  # how far teams stray from the order of likeness: new partners against like ones

    def share_of_moves(self, lines: int) -> float:
        """The share of the usual moves that a crew makes."""
        team = lines if lines <= self.largest_team else self.team
        return float(min(1, self.usual_team / team) ** 1.5)


@dataclass(frozen=True, kw_only=True)
class CrewTuning:
    """How the number of drivers is chosen. Costs are shares of a driver's cost."""

    extra_driver: float = 0.5  # what one more is expected to add. More holds on to small crews for longer
    failure: float = 0.6  # added for each failure at a size. More gives up on that size sooner
    spare_dummies: int = 2  # beyond a day's known shortage. More free the search, and slow each move


@dataclass(frozen=True, kw_only=True)
class PlaceTuning:
    """The dummy drivers that offer open and extra places."""

    drivers_each: int = 4  # drivers to a dummy. Fewer offer more places at once, and slow each move
    open_share: float = 0.6  # of the dummies, at most. The rest are needed to take duties off drivers
    extra_share: float = 0.5  # of the others, with the same trade
    extra_copies: int = 2  # of a duty, at most. More let several drivers join it, and crowd out other duties


@dataclass(frozen=True, kw_only=True)
class PatternCooling:
    """What differs with patterns. The unit of cost is then the dearest kind of cost."""

    # Days off settle early and reheating seldom moves them, so one long annealing beats several short ones.
    cooling: Cooling = Cooling(
        hot=0.14,
        warm=0.06,
        mild=0.04,
        cold=0.006,
        penalties=Penalties(least=1.0),
        epoch_moves=750,
        length=0.55,
        long_period_saving=0,
        first_length=5,
        child_length=1,
        first_time_share=0.8,
        fills_first_share=True,
    )
    # Starts and duties leave a driver few good partners, so a large team pays. Near days move a day off.
    neighbourhood: Neighbourhood = Neighbourhood(
        shapes=(
            ("day", 1),
            ("short run", 1.5),
            ("long run", 1.5),
            ("two days", 1.5),
            ("near days", 4),
            ("two runs", 1),
            ("one end", 0.6),
        ),
        team=8 * LANES,
        largest_team=9 * LANES,
        mixing=0.15,
    )
    cold: float = 0.12  # the end, as a share of the cheapest kind of cost, if that is colder
    over_open_place: float = 2.5  # a hard rule's least weight. At less, drivers break rules to fill places


@dataclass(frozen=True, kw_only=True)
class AnnealingTuning:
    cooling: Cooling = Cooling()
    neighbourhood: Neighbourhood = Neighbourhood()
    crews: CrewTuning = CrewTuning()
    places: PlaceTuning = PlaceTuning()
    patterns: PatternCooling = PatternCooling()
    # Where days off must come together, a team often cannot be legal. Quick weights then wreck the roster.
    with_runs_off: Penalties = field(default_factory=lambda: Penalties(rise=1.04, fade=0.999))
    firm_weight: float = 100  # on legal work days from a plan, times the usual. Less may lose them for good
    dearest_choice: float = 200.0  # costs are cut off here. More ranks dear choices, but outbids the weights
    uncovered: float = 8  # times the dearest duty. More covers more, and breaks rules for longer to do so
