"""The steps of Figure 1 behind one interface: a bundle, its limits and a control in, a bundle out."""

from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from typing import NamedTuple

from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.control import Control, SolverSettings, require
from bdrp_tools.model.instance import Instance
from bdrp_tools.search.anneal.warm_up import features_of
from bdrp_tools.search.ga import evolution
from bdrp_tools.search.mip.settings import MipSettings
from bdrp_tools.search.searchcol import local
from bdrp_tools.search.searchcol.settings import SearchColSettings

Step = Callable[[Bundle, SolverSettings, Control], Bundle]


class Steps(NamedTuple):
    generate: Step
    perturb: Step
    search: Step


def steps_for(settings: SearchColSettings, instance: Instance | None = None) -> Steps:
    """The steps that the settings name, with the kernels loaded that they need for the instance."""
    if instance is not None:
        from bdrp_tools.colgen.generate import warm_up

        warm_up(instance)
        evolution.warm_up(features_of(instance) if settings.search == "ga" else None)
    return Steps(*_column_steps(settings), search_step(settings))


def _column_steps(settings: SearchColSettings) -> tuple[Step, Step]:
    from bdrp_tools.colgen.generate import generate_columns
    from bdrp_tools.colgen.paper.presets import CG_PRESETS
    from bdrp_tools.colgen.settings import CgSettings

    preset = settings.cg_preset
    require(preset is None or preset in CG_PRESETS, "preset", " or ".join(CG_PRESETS))
    base = CgSettings() if preset is None else CG_PRESETS[preset]

    def generate(perturb: bool, bundle: Bundle, limits: SolverSettings, control: Control) -> Bundle:
        return generate_columns(bundle, replace(base, perturb=perturb, **asdict(limits)), control)

    return partial(generate, False), partial(generate, True)


def search_step(settings: SearchColSettings) -> Step:
    """A search that has stalled hands back the rest of its time, as new columns serve it better."""
    if settings.search == "mip":
        return _mip_search
    if settings.search == "ga":
        return partial(_genetic_search, settings)
    local.warm_up()
    methods = {"msls": local.multi_start, "vns": local.variable_neighbourhood}
    return partial(local.run_local_search, methods[settings.search])


def _genetic_search(
    settings: SearchColSettings, bundle: Bundle, limits: SolverSettings, control: Control
) -> Bundle:
    own = replace(settings.ga, stall_with_limits=limits.iterations is None, **asdict(limits))
    return evolution.run_ga(bundle, own, control)


def _mip_search(bundle: Bundle, limits: SolverSettings, control: Control) -> Bundle:
    from bdrp_tools.search.mip.mipsearch import run_mipsearch

    return run_mipsearch(bundle, MipSettings(**asdict(limits)), control)
