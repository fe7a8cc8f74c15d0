"""What the commands do, as functions. Each imports its libraries when it is first called.

A keyword means what the flag of the same name does. Bad input raises `InputError`, and the failure
of a solver `SolverError`. Nothing is printed, and no function changes the bundle that it is given.
The functions of `bdrp-edit` are in `edit/`.
"""

import datetime as dt
import json
from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypedDict, TypeVar, Unpack, overload

from bdrp_tools.edit.offers import cover as cover
from bdrp_tools.edit.outcome import Edit as Edit
from bdrp_tools.edit.outcome import Refused as Refused
from bdrp_tools.edit.verbs import away as away
from bdrp_tools.edit.verbs import back as back
from bdrp_tools.edit.verbs import give as give
from bdrp_tools.edit.verbs import load as load
from bdrp_tools.edit.verbs import lock as lock
from bdrp_tools.edit.verbs import publish as publish
from bdrp_tools.edit.verbs import swap as swap
from bdrp_tools.edit.verbs import unlock as unlock
from bdrp_tools.model.bundle import Bundle as Bundle
from bdrp_tools.model.bundle import Kind
from bdrp_tools.model.control import Control as Control
from bdrp_tools.model.control import SolverSettings
from bdrp_tools.support.atomic import write_atomically
from bdrp_tools.support.errors import BdrpError as BdrpError
from bdrp_tools.support.errors import InputError as InputError
from bdrp_tools.support.errors import SolverError as SolverError
from bdrp_tools.support.text import either

if TYPE_CHECKING:
    import polars as pl

File = str | PathLike[str]
Settings = TypeVar("Settings", bound=SolverSettings)


class Limits(TypedDict, total=False):
    """The keywords that every solver takes."""

    time_limit: float | None
    iterations: int | None
    seed: int
    jobs: int | None


def _silent(message: str) -> None:
    pass


def parse(
    source: Bundle | File,
    *,
    overrides: Mapping[str, object] | None = None,
    previous: File | None = None,
    repair: File | None = None,
    repair_from: dt.date | str | None = None,
    rota: File | None = None,
    fixed: bool = False,
    new_lines: bool = False,
    on_message: Callable[[str], None] = _silent,
) -> Bundle:
    """The instance in a folder or workbook, or a bundled one. `overrides` is `--set`, by key.

    A roster, as a bundle or a file, takes `repair_from` alone, and gives the instance of its own repair.
    """
    from bdrp_tools.readers.in_place import is_parquet, under_own_repair
    from bdrp_tools.readers.source import read_instance

    if isinstance(source, Bundle) or is_parquet(source):
        given = {"overrides": overrides, "previous": previous, "repair": repair, "rota": rota}
        others = [name for name, value in (given | {"fixed": fixed, "new_lines": new_lines}).items() if value]
        roster = source if isinstance(source, Bundle) else read(source)
        return Bundle("instance", under_own_repair(roster, repair_from, others, on_message, on_message))
    instance = read_instance(
        source if isinstance(source, str) else Path(source),
        overrides=[f"{key}={value}" for key, value in (overrides or {}).items()],
        previous=None if previous is None else Path(previous),
        repair=None if repair is None else Path(repair),
        repair_from=repair_from,
        rota=None if rota is None else Path(rota),
        is_fixed=fixed,
        new_lines=new_lines,
        may_be_for_rota=True,
        on_message=on_message,
    )
    return Bundle("instance", instance)


def solve(
    source: Bundle | File,
    *,
    overrides: Mapping[str, object] | None = None,
    previous: File | None = None,
    repair: File | None = None,
    repair_from: dt.date | str | None = None,
    rota: File | None = None,
    fixed: bool = False,
    new_lines: bool = False,
    control: Control | None = None,
    **limits: Unpack[Limits],
) -> Bundle:
    """`bdrp-solve`: a roster and its bound, for a bundle or for whatever `parse` takes."""
    settings, control = _settings(SolverSettings(), {}, None, **limits), control or Control()
    reading: dict[str, Any] = {
        "overrides": overrides,
        "previous": previous,
        "repair": repair,
        "repair_from": repair_from,
        "rota": rota,
        "fixed": fixed,
        "new_lines": new_lines,
    }
    if not isinstance(source, Bundle) or (source.kind == "roster" and repair_from):
        source = parse(source, on_message=control.on_message, **reading)
    elif given := [name for name, value in reading.items() if value]:
        raise InputError(
            f"{given[0]} changes how a depot is read, and a bundle is read already. Give it to parse"
        )
    from bdrp_tools import pipeline

    return pipeline.solve(_start(source), settings, control)


def read(file: File) -> Bundle:
    """A Parquet file of any of the five kinds."""
    from bdrp_tools.exchange.files import read_bundle

    return read_bundle(Path(file))


def write(bundle: Bundle, file: File, *, kind: Kind | None = None) -> None:
    """Writes a Parquet file, whole or not at all, never over a depot's own. `kind="lp"` is `--lp-out`."""
    from bdrp_tools.exchange.files import bundle_bytes
    from bdrp_tools.readers.depot.own_files import refuse_to_replace

    refuse_to_replace(Path(file))
    write_atomically(Path(file), bundle_bytes(replace(bundle, kind=kind or bundle.kind)))


def add_pots(bundle: Bundle, *sources: Bundle | File, on_message: Callable[[str], None] = _silent) -> Bundle:
    """`--pots`: the bundle with the schedules of other bundles or files, checked and costed again."""
    from bdrp_tools.exchange.reuse import with_pots

    return with_pots(bundle, [it if isinstance(it, Bundle) else Path(it) for it in sources], on_message)


def generate_columns(
    bundle: Bundle,
    *,
    preset: Literal["ga1", "ga2"] | None = None,
    gap: float | None = None,
    perturb: bool = False,
    control: Control | None = None,
    **limits: Unpack[Limits],
) -> Bundle:
    """`bdrp-cg`: pots, the LP solution and a proven bound."""
    from bdrp_tools.colgen import generate
    from bdrp_tools.colgen.paper.presets import CG_PRESETS
    from bdrp_tools.colgen.settings import CgSettings

    settings = _settings(CgSettings(), CG_PRESETS, preset, gap=gap, perturb=perturb, **limits)
    return generate.generate_columns(_start(bundle), settings, control or Control())


def run_ga(
    bundle: Bundle,
    *,
    preset: Literal["paper"] | None = None,
    runs: int = 1,
    scheduler: str | None = None,
    options: Mapping[str, object] | None = None,
    control: Control | None = None,
    **limits: Unpack[Limits],
) -> Bundle:
    """`bdrp-ga`. `options` holds the algorithm's own flags, such as `{"mutation_rate": 20}`."""
    from bdrp_tools.search.closing import run_search
    from bdrp_tools.search.ga.paper.presets import GA_PRESETS
    from bdrp_tools.search.ga.settings import GaSettings

    own = {"stall_with_limits": "stall" in (options or {}), **(options or {})}
    settings = _settings(GaSettings(), GA_PRESETS, preset, runs=runs, scheduler=scheduler, **own, **limits)
    return run_search(_start(bundle, needs_pots=settings.use_pots), settings, control or Control())


def run_mipsearch(
    bundle: Bundle,
    *,
    solver: Literal["highs", "scip"] = "highs",
    compact: bool = False,
    control: Control | None = None,
    **limits: Unpack[Limits],
) -> Bundle:
    """`bdrp-mipsearch`: the best roster in the pots, or with `compact` that of the compact model."""
    from bdrp_tools.search.mip import mipsearch
    from bdrp_tools.search.mip.settings import MipSettings

    settings = _settings(MipSettings(), {}, None, solver=solver, compact=compact, **limits)
    return mipsearch.run_mipsearch(_start(bundle, needs_pots=not compact), settings, control or Control())


def run_searchcol(
    bundle: Bundle,
    *,
    search: Literal["ga", "mip", "msls", "vns"] = "ga",
    preset: Literal["paper", "ga1", "ga2"] | None = None,
    control: Control | None = None,
    **limits: Unpack[Limits],
) -> Bundle:
    """`bdrp-searchcol`: column generation and a search, in turn."""
    from bdrp_tools.search.searchcol import loop as searchcol
    from bdrp_tools.search.searchcol.settings import SEARCHCOL_PRESETS, SearchColSettings

    settings = _settings(SearchColSettings(), SEARCHCOL_PRESETS, preset, search=search, **limits)
    return searchcol.run_searchcol(_start(bundle), settings, control or Control())


def make_rota(
    bundle: Bundle,
    *,
    lines: int | None = None,
    fixed: bool = False,
    pattern: File | None = None,
    control: Control | None = None,
    **limits: Unpack[Limits],
) -> Bundle:
    """`bdrp-rota`: a rota of the instance's usual week, and its bound."""
    from bdrp_tools.model.rota import with_usual_week
    from bdrp_tools.readers.rotas.pattern import read_pattern
    from bdrp_tools.rota import solver
    from bdrp_tools.rota.settings import RotaSettings

    settings = _settings(RotaSettings(), {}, None, lines=lines, fixed=fixed, **limits)
    control = control or Control()
    tell, grid = control.on_message, None
    instance = with_usual_week(bundle.instance, tell)
    if pattern is not None:
        grid = read_pattern(Path(pattern), instance, is_fixed=fixed, on_message=tell, on_warning=tell)
    return solver.make_rota(Bundle("instance", instance), settings, control, grid)


def summarize(bundle: Bundle) -> dict[str, Any]:
    """The object of `bdrp-report --format json`: cost, bound, gap_percent, uncovered and the rest."""
    return json.loads(render(bundle, "json"))


def roster_table(bundle: Bundle) -> "pl.DataFrame":
    """The table of the roster's Parquet file: a row for each duty, with its driver or none."""
    import polars as pl

    from bdrp_tools.exchange import tables

    if bundle.roster is None:
        raise InputError("the bundle holds no roster. solve makes one")
    table = tables.roster_table(bundle.instance, bundle.roster)
    # From lists, polars builds it without its threads, which a forked process lacks.
    return pl.DataFrame(table.to_pydict(), schema=pl.Schema(table.schema))


@overload
def render(
    bundle: Bundle,
    format: Literal["xlsx"],
    *,
    width: int = ...,
    private: bool = ...,
    decimal: bool = ...,
    night: str | None = ...,
) -> bytes: ...
@overload
def render(
    bundle: Bundle,
    format: Literal["text", "csv", "json", "html", "tods", "payroll"] = ...,
    *,
    width: int = ...,
    private: bool = ...,
    decimal: bool = ...,
    night: str | None = ...,
) -> str: ...
def render(
    bundle: Bundle,
    format: str = "text",
    *,
    width: int = 100,
    private: bool = False,
    decimal: bool = False,
    night: str | None = None,
) -> str | bytes:
    """`bdrp-report`, in any format that is one file. `width` is that of the text.

    A page or a workbook holds pay, own limits, wishes and pins only with `private`.
    """
    from bdrp_tools.report import formats
    from bdrp_tools.report.payroll import PayStyle
    from bdrp_tools.report.rotas.view import view_of

    return formats.render([view_of(bundle)], format, width, private=private, pay=PayStyle.of(decimal, night))


def _settings(
    default: Settings, presets: Mapping[str, Settings], preset: str | None, **given: Any
) -> Settings:
    if preset is not None and preset not in presets:
        raise InputError(f"preset must be {either(presets)}, not '{preset}'")
    if unknown := given.keys() - {field.name for field in fields(default)}:
        raise InputError(f"there is no setting '{min(unknown)}'")
    base = default if preset is None else presets[preset]
    return replace(base, **{name: value for name, value in given.items() if value is not None})


def _start(bundle: Bundle, *, needs_pots: bool = False) -> Bundle:
    from bdrp_tools.exchange.files import require_legal

    if bundle.kind == "rota":
        raise InputError("the bundle holds a rota. Roll it out with parse, or start from the instance")
    if needs_pots and bundle.pots is None:
        raise InputError("the bundle has no pots to search. Call generate_columns or add_pots first")
    return require_legal(bundle)
