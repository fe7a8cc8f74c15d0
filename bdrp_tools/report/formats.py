"""Which format makes what of one file or of several. Jinja and XlsxWriter load only when needed."""

from bdrp_tools.report import comparison, records, tables
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.payroll import USUAL_STYLE, PayStyle, payroll_as_csv
from bdrp_tools.report.public import public_view
from bdrp_tools.report.rotas.records import rota_as_csv, rota_record
from bdrp_tools.report.rotas.text import rota_as_text
from bdrp_tools.report.rotas.view import RotaView
from bdrp_tools.report.suffixes import FORMATS
from bdrp_tools.report.terminal import text
from bdrp_tools.support.errors import InputError

PUBLISHED = ("html", "xlsx")  # these are handed round, so they hold nothing private unless asked to


def only_roster(views: list[View], form: str) -> View:
    """The view for a format that publishes one roster."""
    if len(views) > 1:
        raise InputError(f"--format {form} takes one roster, not {len(views)} files. Name one")
    if isinstance(views[0], RotaView):
        raise InputError(
            f"{views[0].name}: --format {form} needs names and dates, and a rota has none. Roll it out "
            "first, as in: bdrp-solve DEPOT --rota ROTA -o roster.parquet"
        )
    if not views[0].has_roster:
        raise InputError(
            f"{views[0].name}: --format {form} needs a roster, and this {views[0].bundle.kind} file holds "
            "none. Make one with bdrp-ga, or give your own with --roster"
        )
    return views[0]


def _render_rota(view: RotaView, form: str, width: int) -> str | bytes:
    if form == "html":
        from bdrp_tools.report.rotas.page import rota_as_html

        return rota_as_html(view)
    if form == "xlsx":
        from bdrp_tools.report.rotas.workbook import rota_as_xlsx

        return rota_as_xlsx(view)
    return rota_as_csv(view) if form == "csv" else rota_as_text(view, width)


def render(
    views: list[View], form: str, width: int = 80, *, private: bool = False, pay: PayStyle = USUAL_STYLE
) -> str | bytes:
    """The report in any format but `ics`, which is a folder: `ics/calendars.py` writes it."""
    if form in PUBLISHED and not private:
        views = [public_view(view) for view in views]
    view, several = views[0], len(views) > 1
    if isinstance(view, RotaView) and not several and form in ("text", "csv", "html", "xlsx"):
        return _render_rota(view, form, width)
    match form:
        case "text":
            return comparison.comparison_as_text(views, width) if several else text.view_as_text(view, width)
        case "csv":
            return tables.comparison_as_csv(views) if several else tables.render_csv(view)
        case "json":
            return records.render_json(
                rota_record(each) if isinstance(each, RotaView) else records.record(each) for each in views
            )
        case "tods":
            return tables.render_tods(only_roster(views, form))
        case "payroll":
            return payroll_as_csv(only_roster(views, form), pay)
        case "html":
            from bdrp_tools.report.pages import page

            return page.comparison_as_html(views) if several else page.render_html(view)
        case "xlsx":
            from bdrp_tools.report.workbooks import workbook

            return workbook.comparison_as_xlsx(views) if several else workbook.render_xlsx(view, pay)
    raise InputError(f"there is no format {form} for a single file. Choose one of {', '.join(FORMATS)}")
