"""Whether a column that is not read may bear on who works, or for how long. If so, the table is refused.

Its heading and its values both tell. Where neither does, as with a phone number, it is only warned of.
"""

import datetime as dt
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache

from bdrp_tools.model.instance import Horizon
from bdrp_tools.model.rules import RULE_SWITCHES, RULE_UNITS
from bdrp_tools.readers.faults import BadValue, line_to_paste, nearest, some
from bdrp_tools.readers.tables.table import Table
from bdrp_tools.readers.tables.unread import Unread
from bdrp_tools.readers.values.cells import plain, words_of
from bdrp_tools.readers.values.dates import readings_of
from bdrp_tools.readers.values.day_names import readings_in
from bdrp_tools.readers.values.languages import LANGUAGES
from bdrp_tools.readers.values.marks import mark_of, status_of
from bdrp_tools.readers.values.times import TimeStyle
from bdrp_tools.readers.workbooks.shown import letter_of

Cells = Mapping[int, str]  # by the number of their row
Bears = Callable[[str, Cells], bool]  # given the words of a heading


def words(text: str) -> Callable[[str], bool]:
    """Finds any of these as a whole word. `*` stands for any letters, and `_` for a space."""
    pattern = re.compile(rf"\b(?:{'|'.join(text.split())})\b".replace("*", r"\w*").replace("_", " "))
    return lambda heading: bool(pattern.search(heading))


_REMARK = words(
    "notes? comment* remark* description details? memo info* instructions? reason *bemerkung* notiz* "
    "kommentar* grund remarque* motif* nota notas observa* opmerking* *phone* tel* mobile cell fax *mail* "
    "address postcode zip birth* dob born geburt* naissance seniority anniversary created updated modified "
    "submitted entered timestamp appraisal review probation entitlement balance remaining days_left accrued "
    "rate salary wage cost kms? miles mileage distance trips route_length"
)
# These head names, places and money, but also such as "Manager approval" and "Break at depot".
_ASIDE = words(
    "contact names? by approver manager supervisor pay(?!_time|_hours) location place point stop depot garage"
)
_LIMIT = words("max* min minimum limit* cap hochst*")
_NOTHING = re.compile(r"[-. ]*|n/?a|none|nil")
_TIME = re.compile(r"(?<![\d:])\d\d?(:[0-5]\d|h[0-5]\d| ?[ap]m\b| ?(h|hrs?|hours)\b)")
_SKILL = words(
    "licen[cs]e* qualifi* skill* skils? training trained knowledge certif* endors* competen* permis"
)
_STATUS = words("*status statut estado stato active employed fit can_drive rosterable included?")


def dates_in(text: str, near: dt.date | None = None) -> list[dt.date]:
    """The dates that a text may mean. A bare number is taken for none, as it is more often a code."""
    if not 4 < len(text) < 40 or re.fullmatch(r"\d+([.,]\d+)?", text) or not re.search(r"\d", text):
        return []
    return list(filter(None, readings_of(text, near)))


def names_weekdays(text: str) -> bool:
    """In English and in full, as any two letters are a weekday in some language."""
    is_spelt = re.search(r"\b(mon|tue|wed|thu|fri|sat|sun|week)", plain(text))
    return bool(is_spelt and readings_in(text, LANGUAGES[0]))


_AWAY = words(
    "leave holidays? vacation sick* absen* away off suspen* maternity paternity unavail* return* back "
    "restrict* light urlaub krank* conges?"
)
_BEGINS = words(
    "from start* begin* join* hire* since commenc* effective avail* ab *beginn debut desde inicio"
)
_ENDS = words(
    "expir* exp valid* until till to due renew* ends? ending last_day leav* left exit terminat* resign* "
    "retir* finish* bis ablauf* gultig* *ende fin hasta caduc* scaden*"
)
_TERMS = words(
    "hours? hrs days? nights? weekends? shifts? early earlies earliest late lates latest overtime splits? "
    "avail* unavail* restrict* only not cannot before after pattern rest suspended sick absent leave "
    "*stunden *arbeitszeit *tage frei* ruhetag nacht* heures jours horas dias ore giorni uren dagen"
)
_PART_TIME = words(
    "part_?tim* pt p_t wte workload percent* teilzeit* pensum beschaftigungs* partiel parcial "
    "deeltijd stillings*"
)
_FULL_TIME = re.compile(r"no?|false|1([.,]0+)?|100([.,]0+)? ?%?|ft|full.?time")
_SHARE = re.compile(r"\d\d0?([.,]\d+)? ?%")
_GONE = words(
    "inactive left leaver resigned retired terminated dismissed suspended sick on_leave maternity "
    "unavailable only no_(nights?|lates?|earlies|weekends?|overtime)"
)
_AT_WORK = re.compile(
    r"active|aktiv|actif|activo|current|employed|available|working|ok|valid|clear|verified|live|published|"
    r"permanent|full.?time|ft|temp(orary)?|casual|agency|fixed.term|probation(ary)?|employee|staff"
)
_TALLY = words("leave holidays? vacation sick* urlaub*")


def _dates_bear(heading: str, dated: Sequence[list[dt.date]], horizon: Horizon) -> bool:
    """Whether something ends before the horizon does, or begins or happens after it starts."""
    last = horizon.date(horizon.days - 1)
    if _ENDS(heading.replace("valid from", "from")):
        return any(min(dates) <= last for dates in dated)
    latest = horizon.date(10 * 365) if _BEGINS(heading) else last  # so that the year 98 is not 2098
    return any(horizon.start <= date <= latest for dates in dated for date in dates)


def of_drivers(horizon: Horizon, skills: Collection[str], read: Collection[str]) -> Bears:
    """`skills` are those that duties need. The columns that are `read` may say all that another could."""
    has_limits = any(column in ("fte", "group", *RULE_UNITS) for column in read)
    lacks_skills = skills and not any(column.startswith("skill") for column in read)
    needed = set(map(words_of, skills))

    def bears(heading: str, cells: Cells) -> bool:
        texts = set(cells.values())
        if heading in needed or nearest(heading.replace(" ", "_"), [*RULE_UNITS, *RULE_SWITCHES], 0.85):
            return True
        dated = [dates for text in texts if (dates := dates_in(text))]
        if dated and not _AWAY(heading):
            if _dates_bear(heading, dated, horizon):
                return True
            if _ENDS(heading) or 2 * len(dated) > len(texts):
                return False
        if _TALLY(heading) and all(re.fullmatch(r"[\d.,]+", text) for text in texts):
            return False
        values = set(map(words_of, texts))
        is_share = heading in ("", "employment", "contract") and all(_SHARE.fullmatch(text) for text in texts)
        if is_share or _PART_TIME(heading) or any(map(_PART_TIME, values)):
            are_full_time = all(_FULL_TIME.fullmatch(plain(text)) for text in texts)
            return not (has_limits or are_full_time) or any(map(_GONE, values))
        if _GONE(heading) and all(mark_of(text) is not None for text in texts):
            return any(map(mark_of, texts))
        if _STATUS(heading) or heading == "available":
            is_odd = not all(_AT_WORK.fullmatch(plain(text)) or mark_of(text) for text in texts)
            return is_odd and not re.search("marital|tax|union", heading)
        is_number = heading.endswith((" no", " number", " nr", " id"))
        return bool(
            dated
            or _LIMIT(heading)
            or _TERMS(heading)
            or names_weekdays(heading)
            or (lacks_skills and _SKILL(heading) and not is_number)
            or any(_GONE(value) or value in needed for value in values)
            or any(_TIME.search(plain(text)) or names_weekdays(text) for text in texts)
        )

    return bears


_BREAK = words("breaks? meals? lunch unpaid rest *pause* pausa pauze descanso coupure")
_LENGTH = words(
    "paid pay hours? hrs work* (duty|drive|wheel|platform)_time duration length total net *stunden *dauer "
    "bezahlt* duree heures horas"
)
_SIGNING = words("(sign|book|clock)(ing)?_?(on|off|in|out) report clear")
_RUNNING = words("cancel* suspend* withdrawn except* excluding only not holidays?")
_SEASON = words("term season* valid* weeks? period")
_TIME_OF_DAY = words("am pm early late morning afternoon evening night peak")
_SOMETIMES = words("term_time term_only school_?(days?|term|holidays?|only) non_school holidays only")
_STAFFING = words("drivers? crew staff headcount qty quantity needs needed require* assigned")


@lru_cache(maxsize=4096)
def _amounts(text: str) -> set[int]:
    """The minutes that a cell may mean."""
    amounts = set()
    for form in ("{}", "{} min", "{} h"):
        with suppress(BadValue):
            amounts.add(TimeStyle().duration(form.format(text)))
    return amounts


def of_duties(
    horizon: Horizon | None,
    lengths: Mapping[int, int],
    weekly: Collection[int],
    read: Collection[str],
    mapped: Collection[str],
) -> Bears:
    """`lengths` is the work of the rows that do not state theirs, and `weekly` rows run in every week.

    `read` and `mapped` are the columns that are read, and those that the settings name.
    """

    def bears(heading: str, cells: Cells) -> bool:
        texts = set(cells.values())
        unstated = {row: text for row, text in cells.items() if row in lengths and re.search("[1-9]", text)}
        if _BREAK(heading):
            return bool(unstated) and "unpaid" not in read and "paid" not in heading.split()
        if _LENGTH(heading):
            amounts = ((lengths[row], _amounts(text)) for row, text in unstated.items())
            return any(each and all(abs(length - a) > 1 for a in each) for length, each in amounts)
        if _SIGNING(heading):
            return "start" not in mapped and any(map(_amounts, texts))
        if _STATUS(heading):
            return not all(_AT_WORK.fullmatch(plain(t)) or status_of(t) == "granted" for t in texts)
        dated = [dates for row in weekly if (dates := dates_in(cells.get(row, "")))]
        if horizon and (_BEGINS(heading) or _ENDS(heading)) and _dates_bear(heading, dated, horizon):
            return True
        varies = len({cells.get(row) for row in weekly}) > 1
        if all(map(names_weekdays, texts)) and not _RUNNING(heading):
            return varies and not any(column.startswith(("days", "weekday")) for column in read)
        return (
            _RUNNING(heading)
            or (_SEASON(heading) and varies and not all(_TIME_OF_DAY(plain(text)) for text in texts))
            or _SKILL(heading)
            or (_STAFFING(heading) and texts != {"1"})
            or (heading.startswith("school") and all(mark_of(text) is not None for text in texts))
            or any(_SOMETIMES(words_of(text)) or status_of(text) == "void" for text in texts)
        )

    return bears


_VARIES = words(
    "half halb* part partial am pm *status cancel* reject* repeat* recur* every frequency except*"
)
_APPROVAL = words("approv* authori* confirm* agreed granted")
_COUNT = words("days? weeks? duration length tage jours dias")
_STATED_ON = words("requested applied approved approval booked decided received")


def _is_part_of_a_day(heading: str, text: str) -> bool:
    if re.search(r"\b([ap]\.?m|morning|afternoon|half)\b|\d[:.h]\d\d ?(-|to) ?\d\d?[:.h]\d", plain(text)):
        return not dates_in(text)
    if re.search(r"\b(hours?|hrs|stunden|heures)\b", heading):
        return 0 < max(_amounts(text) | _amounts(f"{text}:00"), default=0) <= 5 * 60
    return _COUNT(heading) and bool(re.search(r"[.,]\d?[1-9]|½|1/2", text)) and not dates_in(text)


def of_leave(endless: Collection[int]) -> Bears:
    """`endless` are the rows that have no last day. It serves for requests too."""

    def bears(heading: str, cells: Cells) -> bool:
        texts = set(cells.values())
        if _VARIES(heading) and not all(mark_of(text) is False for text in texts):
            return True
        marks = set(map(mark_of, texts))
        if (_APPROVAL(heading) and False in marks) or (status_of(heading) == "void" and marks != {False}):
            return True
        if any(status_of(text) in ("void", "pending") or _is_part_of_a_day(heading, text) for text in texts):
            return True
        if any(_TIME.search(plain(text)) and not dates_in(text) for text in texts):
            return _BEGINS(heading) or _ENDS(heading) or "time" in heading.split()
        beside = {text for row, text in cells.items() if row in endless}
        if _COUNT(heading):
            return any(
                re.match(r"\d", text) and not re.fullmatch(r"1([.,]0+)?( ?d\w*)?", text) for text in beside
            )
        return not _STATED_ON(heading) and any(map(dates_in, beside))

    return bears


def _is_no_name(text: str) -> bool:
    """Whether the text is a mark, a status, a date or a time. A single letter may be an initial."""
    is_mark = len(text) > 1 and mark_of(text) is not None
    return bool(is_mark or status_of(text) or dates_in(text) or re.fullmatch(r"\d\d?:\d\d", text))


def may_bear(column: Unread, bears: Bears, rows: Collection[int] | None = None) -> bool:
    """`rows` are those that matter, if not all do."""
    heading = words_of(column.heading)
    is_aside = _ASIDE(heading) and not any(map(_is_no_name, column.cells.values()))
    if (is_aside or _REMARK(heading)) and not _LIMIT(heading.removesuffix(" min")):
        return False
    cells = {
        row: text
        for row, text in column.cells.items()
        if (rows is None or row in rows) and not _NOTHING.fullmatch(plain(text))
    }
    return bool(cells) and bears(heading, cells)


def review_columns(
    table: Table,
    bears: Bears,
    usual: str,
    rows: Collection[int] | None = None,
    descriptive: Sequence[str] = (),
) -> None:
    """Refuses the unread columns that may bear, and warns of the others.

    `usual` lists the columns that one of them is most likely to be.
    A `descriptive` column is read only as words, which no rule sees. So it is judged too, unless it is named.
    """
    as_words = [
        Unread(table.columns[name], table.heading(name), {r.line.number: r.text(name) for r in filled}, False)
        for name in descriptive
        if name not in table.layout.own and (filled := [row for row in table.rows if row.text(name)])
    ]
    refused = [column for column in (*table.unread, *as_words) if may_bear(column, bears, rows)]
    table.note_unread([column for column in table.unread if column not in refused])
    if not refused:
        return
    key, example = table.layout.key, usual.partition(",")[0]
    names = [c.heading if c.heading and "|" not in c.heading else letter_of(c.at) for c in refused]
    shown = some((column.shown(with_value=True) for column in refused), 40)
    what, them = (
        (f"the column {shown} is", "it") if len(refused) == 1 else (f"the columns {shown} are", "them")
    )
    table.findings.fault(
        table.place,
        f"{what} not read, but may bear on who works, or for how long. Say in {key}.columns what a column "
        f'is ({usual}), as in columns = {{ {example} = "{names[0]}" }}. To leave {them} out, '
        f"{line_to_paste(f'{key}.ignore', [*table.layout.ignored, *names])}",
    )
