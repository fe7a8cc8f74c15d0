"""Which format makes what of one file or of several. Each loads its libraries only when it is asked for."""

from pathlib import Path

from bdrp_tools.errors import InputError
from bdrp_tools.report import comparison, records, tables, text
from bdrp_tools.report.view import View

FORMATS = ("text", "csv", "json", "html", "xlsx", "ics", "tods")
SUFFIXES = {".txt": "text", ".jsonl": "json", ".ndjson": "json", ".htm": "html"}
SUFFIXES |= {f".{name}": name for name in FORMATS}


def format_of(output: Path | None) -> str:
    """The format that the name of the output asks for."""
    if output is None or not output.suffix:
        return "text"
    if output.name.lower() == tables.TODS_FILE:
        return "tods"
    if output.suffix.lower() not in SUFFIXES:
        known = f"{', '.join(FORMATS[:-1])} or {FORMATS[-1]}"
        raise InputError(f"{output}: no format has the suffix {output.suffix}. Add --format with {known}")
    return SUFFIXES[output.suffix.lower()]


def only_roster(views: list[View], form: str) -> View:
    """The view for a format that publishes one roster."""
    if len(views) > 1:
        raise InputError(f"--format {form} takes one roster, not {len(views)} files. Name one")
    if not views[0].has_roster:
        raise InputError(
            f"{views[0].name}: --format {form} needs a roster, and this {views[0].bundle.kind} file holds "
            "none. Make one with bdrp-ga, or give your own with --roster"
        )
    return views[0]


def render(views: list[View], form: str, width: int = 80) -> str | bytes:
    """The report in any format but `ics`, which is a folder: see `calendars.write_calendars`."""
    view, several = views[0], len(views) > 1
    match form:
        case "text":
            return comparison.comparison_as_text(views, width) if several else text.view_as_text(view, width)
        case "csv":
            return tables.comparison_as_csv(views) if several else tables.render_csv(view)
        case "json":
            return records.render_json(views)
        case "tods":
            return tables.render_tods(only_roster(views, form))
        case "html":
            from bdrp_tools.report import page

            return page.comparison_as_html(views) if several else page.render_html(view)
        case "xlsx":
            from bdrp_tools.report import workbook

            return workbook.comparison_as_xlsx(views) if several else workbook.render_xlsx(view)
    raise InputError(f"there is no format {form} for a single file. Choose one of {', '.join(FORMATS)}")
