"""Each table's columns, with the headers that operators usually give them. The best header is first."""

import re

from bdrp_tools.model.rules import RULE_SWITCHES, RULE_UNITS
from bdrp_tools.readers.tables.layout import heading_key
from bdrp_tools.readers.values.cells import plain
from bdrp_tools.readers.values.day_names import weekdays_meant

Headers = dict[str, tuple[str, ...]]


def _listed(text: str) -> tuple[str, ...]:
    return tuple(header.strip() for header in text.split(","))


def _numbered(text: str) -> tuple[str, ...]:
    endings = ("number", "no", "nr", "num", "id", "code", "ref")
    return tuple(f"{thing} {ending}" for thing in _listed(text) for ending in endings)


_STAFF_NUMBER = (
    *_numbered("driver, staff, employee, emp, operator, personnel, payroll, badge, clock"),
    *_listed(
        "badge, payroll, Personalnummer, Personalnr, Pers-Nr, matricule, matricola, matrícula, "
        "personeelsnummer, número de empleado, id, number"
    ),
)
_PERSON = _listed(
    "employee, operator, staff member, Fahrer, Mitarbeiter, conducteur, chauffeur, conductor, motorista, "
    "autista, medewerker, drivers, staff"
)
# How any table may name a driver.
WHO: Headers = {
    "driver": ("driver", *_STAFF_NUMBER, *_PERSON),
    "number": ("number", *_STAFF_NUMBER),
    "name": (
        *_listed("name, full name, driver name, employee name, staff name, operator name, nom, nombre, nome"),
        *("naam", *_PERSON),
    ),
    "first_name": _listed("first name, forename, given name, Vorname, prénom, voornaam"),
    "last_name": _listed(
        "last name, surname, family name, Nachname, nom de famille, apellidos, apellido, apelido, cognome, "
        "achternaam"
    ),
}
_DUTY = (
    "duty",
    *_numbered("duty, run, shift, turn"),
    *_listed("duty name, run, shift, shift name, turn, Dienst, Dienstnummer, Dienstnr, turno, serviço"),
    *_listed("servicio, service"),
)
_SKILLS = _listed("qualifications, qualification, Qualifikation, compétences")
_DATE = _listed("date, Datum, fecha, data")

DUTY_HEADERS: Headers = {
    "duty": _DUTY,
    "days": (
        *_listed("days, day, date, dates, running days, operating days, days of operation, days of week"),
        *_listed("weekdays, day of week, weekday, day type, day code, Tage, Verkehrstage, Wochentag, jours"),
        *_listed("días, giorni, dagen"),
        *_DATE[1:],
    ),
    "start": _listed(
        "start, sign on, sign on time, book on, report time, report, start time, duty start, time on, on, "
        "begin, Dienstbeginn, Beginn, prise de service, début, inicio, entrada, inizio, aanvang, from, von"
    ),
    "end": _listed(
        "end, sign off, sign off time, book off, clear time, end time, duty end, finish, finish time, "
        "time off, off, Dienstende, Ende, fin de service, fin, fim, salida, fine, einde, to, until, bis"
    ),
    "except": _listed("except, except on, exceptions, not on"),
    "from": _listed("from, valid from, from date, start date, first date, effective from, gültig ab"),
    "until": _listed(
        "until, valid until, valid to, to date, end date, last date, effective to, gültig bis, to"
    ),
    "piece": ("piece", *_numbered("piece, part"), *_listed("part, portion, spell, half, Teil, Dienstteil")),
    "work": _listed("work, work time, working time, Arbeitszeit, temps de travail"),
    "unpaid": _listed("unpaid, unpaid break, unpaid breaks, unpaid time, unpaid meal break, break unpaid"),
    "driving": _listed("driving, driving time, Lenkzeit, temps de conduite"),
    "skill": ("skill", "skills", *_SKILLS),
    **{name: (name,) for name in ("type", "count", "uncovered_cost", "extra_cost")},
    "place": _listed(
        "place, sign on place, sign on location, sign on point, sign on at, book on location, report at, "
        "report location, start place, start location, start point, location, Antrittsort, lieu"
    ),
    "breaks": _listed("breaks, break, meal break, meal breaks, break times, Pausen, Pause, pauses"),
    "notes": _listed("notes, note, driver notes, instructions"),
}
DRIVER_HEADERS: Headers = {
    **WHO,
    "skills": ("skills", "skill", *_SKILLS),
    **{
        name: (name,)
        for name in ("overtime_rate", "days_worked_before", "last_end", "cost", *RULE_UNITS, *RULE_SWITCHES)
    },
    **{name: (name,) for name in ("group", "fte", "line")},
    "max_week_work": _listed(
        "max_week_work, max hours per week, max weekly hours, max hours a week, max hours/week, "
        "maximum hours per week, maximum weekly hours"
    ),
    "from": _listed(
        "from, employed from, contract from, contract start, contract start date, start date, first day, "
        "from date, date from, start, starts, starting date, date started, employment start, "
        "employment start date, joined, join date, joining date, date joined, date of joining, hired, "
        "hire date, date hired, date of hire, Eintritt, Eintrittsdatum, date d'entrée, date d'embauche, "
        "fecha de alta, data de admissão, data di assunzione, in dienst"
    ),
    "until": _listed(
        "until, employed until, employed to, contract until, contract end, contract end date, end date, "
        "leaving date, last day, last working day, to, to date, date to, end, ends, employment end, "
        "employment end date, leaving, left, date left, date of leaving, termination date, exit date, "
        "Austritt, Austrittsdatum, date de sortie, fecha de baja, data de saída, uit dienst"
    ),
}
LEAVE_HEADERS: Headers = {
    **WHO,
    "from": _listed(
        "from, from date, date from, start date, first day, first date, leave from, leave start, start, "
        "begin, von, Beginn, du, début, desde, inicio, dal, van"
    ),
    "to": _listed(
        "to, until, to date, date to, end date, last day, last date, leave to, leave end, end, through, "
        "bis, Ende, au, fin, hasta, até, fim, al, tot en met, t/m, tot"
    ),
    "date": (*_DATE, "dates", "leave date"),
    "days": _listed("days, weekdays, days of week, every, Wochentage"),
    "from_time": _listed("from time, time from, start time, start"),
    "to_time": _listed("to time, time to, end time, end"),
    "hours": _listed(
        "hours, time, times, half day, part of day, am/pm, am or pm, half day am/pm, part day, session"
    ),
    "status": _listed("status, approval status, leave status, request status, statut, estado, stato"),
    "approved": _listed("approved, approval, authorised, authorized, granted, decision, state, genehmigt"),
    "kind": _listed(
        "kind, type, leave type, absence type, type of leave, type of absence, kind of leave, "
        "kind of absence, category, absence, Abwesenheitsart, Art, tipo"
    ),
}
REQUEST_HEADERS: Headers = {
    **WHO,
    "date": (*_DATE, "day"),
    "duty": (*_DUTY, "request", "wish"),
    "weight": ("weight", "penalty"),
}


# The headings of a day's several columns in a grid, such as Duty, On and Off.
_SUBHEADINGS = {
    **{heading_key(text): kind for kind in ("duty", "start", "end") for text in DUTY_HEADERS[kind]},
    **dict.fromkeys(("diagram", "diag", "dty", "job", "board", "workno"), "duty"),
    **dict.fromkeys(("son", "in", "times", "time"), "start"),
    **dict.fromkeys(("soff", "out"), "end"),
    **dict.fromkeys(("hours", "hrs", "h", "paid", "work", "std", "length", "spread", "total"), "hours"),
}


def subheading_of(text: str) -> str:
    """One of "duty", "start", "end" and "hours", or nothing. "Sign on" and "Mon start" both give "start"."""
    words = re.split(r"[\s_]+", plain(text))
    beside = [words[1:]] * bool(weekdays_meant(words[0])) + [words[:-1]] * bool(weekdays_meant(words[-1]))
    return next(
        filter(None, (_SUBHEADINGS.get(heading_key(" ".join(each))) for each in [words, *beside])), ""
    )
