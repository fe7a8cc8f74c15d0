"""The settings of section 5."""

from bdrp_tools.colgen.settings import CgSettings


def _paper(*, in_turn: bool) -> CgSettings:
    """Like drivers who are priced at once would all get the same column, so they share one pot."""
    return CgSettings(
        per_driver=in_turn,
        in_turn=in_turn,
        folding=False,
        smoothing=0,
        seeding=False,
        branching=False,
        bulk=False,
        diving=False,
        effort=30,
    )


CG_PRESETS = {"ga1": _paper(in_turn=False), "ga2": _paper(in_turn=True)}
