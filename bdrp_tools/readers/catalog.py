"""The instances that ship inside the package."""

from pathlib import Path

from bdrp_tools.readers.faults import suggestion
from bdrp_tools.readers.values.cells import natural_order
from bdrp_tools.support.errors import InputError

BUNDLED = Path(__file__).parent / "bundled"
TEMPLATE = "starter"


def bundled_names() -> list[str]:
    return sorted((path.parent.name for path in BUNDLED.glob("*/instance.toml")), key=natural_order)


def note_on(name: str) -> str:
    if name.startswith("P80"):
        return "synthetic look-alike of the paper's instance"
    return "synthetic"


def _sources_beside(path: Path) -> list[str]:
    try:
        folders = [settings.parent for settings in path.parent.glob("*/instance.toml")]
        return [str(source) for source in (*folders, *path.parent.glob("*.xlsx"))]
    except OSError:
        return []


def locate(source: str | Path) -> tuple[Path, str]:
    """The source's path, and the note that goes with its name. A path wins over a bundled name."""
    path, names = Path(source), bundled_names()
    try:
        if str(source) and path.exists():
            return path, ""
    except (OSError, ValueError) as error:
        raise InputError(f"{source}: cannot be read ({error}).") from None
    if str(source) in names:
        return BUNDLED / source, note_on(str(source))
    hint = suggestion(str(source), [*names, *_sources_beside(path)])
    raise InputError(
        f"{source}: there is no such folder, workbook or bundled instance.{hint} "
        "bdrp-parse --list names the bundled ones."
    )
