"""How timetables name days, in English and in other languages of Europe. Monday is 0."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from bdrp_tools.model.patterns import EVERY_WEEKDAY, HOLIDAY

Weekdays = frozenset[int]
WORKDAYS, WEEKEND = frozenset(range(5)), frozenset({5, 6})
_HOLIDAYS, _SUNDAY, _TO_SATURDAY = frozenset({HOLIDAY}), frozenset({6}), frozenset(range(6))


@dataclass(frozen=True, eq=False)
class Language:
    """All in lower case and without accents. The last four are regular expressions."""

    weekdays: str
    months: str
    short: Mapping[str, int] = field(default_factory=dict)  # other than the beginning of a name
    groups: Mapping[str, tuple[Weekdays, ...]] = field(default_factory=dict)  # the likeliest reading first
    to: str = "to"
    fillers: str = "and"
    but: str = "except"
    shortest: int = 1  # letters that name a day, where fewer would mostly be another language's word


ENGLISH = Language(
    "mondays tuesdays wednesdays thursdays fridays saturdays sundays",
    "january february march april may june july august september october november december",
    {"weds": 2, "r": 3, "u": 6},
    {
        r"week ?days?|work(ing)? ?days?|wkdy?s?|wkday|wd": (WORKDAYS,),
        r"week[ -]?ends?|wknd|wkend": (WEEKEND,),
        r"daily|every ?day|all( days| week)?|7 days": (EVERY_WEEKDAY,),
        r"((public|bank) )?hol(iday)?s?|ph|bh": (_HOLIDAYS,),
    },
    to="to|thru|through",
    fillers="and|only|every|on|from",
    but="except|not",
)
LANGUAGES = (
    ENGLISH,
    Language(
        "montags dienstags mittwochs donnerstags freitags samstags sonntags",
        "januar februar marz april mai juni juli august september oktober november dezember",
        {"sonnabend": 5, "sonnabends": 5},
        {
            r"sonn- ?(und|u|/) ?feiertag[es]?|so ?[/+&] ?(ft|fei|feiertag[es]?)": (_SUNDAY,),
            r"so ?[/+&] ?f": (_SUNDAY, frozenset({4, 6})),
            r"werktag[es]?": (_TO_SATURDAY, WORKDAYS),
            r"wochentag[es]?": (WORKDAYS,),
            r"wochenende": (WEEKEND,),
            r"taglich|tgl": (EVERY_WEEKDAY,),
            r"feiertag[es]?": (_HOLIDAYS,),
        },
        to="bis",
        fillers="und|nur|von",
        but="ausser",
    ),
    Language(
        "lunes martes miercoles jueves viernes sabados domingos",
        "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
        {"m": 1, "x": 2},
        {
            r"(dias? )?laborables?": (WORKDAYS, _TO_SATURDAY),
            r"fin(es)? de semana": (WEEKEND,),
            r"diario|todos los dias": (EVERY_WEEKDAY,),
            r"festivos?": (_HOLIDAYS,),
        },
        to="a",
        fillers="y|de|solo",
        but="excepto",
    ),
    Language(
        "lundis mardis mercredis jeudis vendredis samedis dimanches",
        "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
        groups={
            r"(en )?semaine|jours ouvres|lav": (WORKDAYS,),
            r"week[ -]?ends?": (WEEKEND,),
            r"tous les jours|tlj|quotidien": (EVERY_WEEKDAY,),
            r"(jours? )?feries?|fetes": (_HOLIDAYS,),
        },
        to="a|au",
        fillers="et|du|le",
        but="sauf",
    ),
    Language(
        "segundas tercas quartas quintas sextas sabados domingos",
        "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
        {f"{day + 2}{ending}": day for day in range(5) for ending in ("a", "af", "f")},
        {
            r"dias? ut(eis|il)|uteis": (WORKDAYS,),
            r"fi(m|ns)[ -]de[ -]semana": (WEEKEND,),
            r"diario|todos os dias": (EVERY_WEEKDAY,),
            r"feriados?": (_HOLIDAYS,),
        },
        to="a",
        fillers="e|de|-?feiras?",
        but="excep?to",
    ),
    Language(
        "lunedi martedi mercoledi giovedi venerdi sabato domenica",
        "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
        groups={
            r"ferial[ei]": (_TO_SATURDAY, WORKDAYS),
            r"fine settimana": (WEEKEND,),
            r"giornalier[oa]|tutti i giorni": (EVERY_WEEKDAY,),
            r"festiv[oi]": (_SUNDAY,),
        },
        to="al?",
        fillers="e|dal?|solo",
        but="escluso|tranne",
    ),
    Language(
        "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
        "januari februari maart april mei juni juli augustus september oktober november december",
        groups={
            r"zon- en feestdag(en)?": (_SUNDAY,),
            r"we(rk|ek)dag(en)?": (WORKDAYS,),
            r"weekend": (WEEKEND,),
            r"dagelijks": (EVERY_WEEKDAY,),
            r"feestdag(en)?": (_HOLIDAYS,),
        },
        to="t/m|tot en met|tot",
        fillers="en|van|alleen",
        but="behalve",
    ),
    Language(  # Norwegian and Danish
        "mandager tirsdager onsdager torsdager fredager lordager sondager",
        "januar februar marts april mai juni juli august september oktober november desember",
        {f"{name}dage": day for day, name in enumerate(("man", "tirs", "ons", "tors", "fre", "lor", "son"))},
        {r"hverdag(er?)?": (WORKDAYS,), r"daglig": (EVERY_WEEKDAY,), r"helligdag(er?)?": (_HOLIDAYS,)},
        to="til",
        fillers="og|fra|kun",
        but="unntatt|undtagen",
        shortest=3,
    ),
    Language(
        "mandagar tisdagar onsdagar torsdagar fredagar lordagar sondagar",
        "januari februari mars april maj juni juli augusti september oktober november december",
        groups={r"vardag(ar)?": (WORKDAYS,), r"dagligen": (EVERY_WEEKDAY,), r"helgdag(ar)?": (_HOLIDAYS,)},
        to="till",
        fillers="och|fran|endast",
        but="utom",
        shortest=3,
    ),
    Language(
        "maanantai tiistai keskiviikko torstai perjantai lauantai sunnuntai", "", fillers="ja", shortest=3
    ),
    Language(
        "poniedzialek wtorek sroda czwartek piatek sobota niedziela",
        "",
        {"pn": 0, "pt": 4, "sb": 5, "nd": 6, "ndz": 6},
        shortest=3,
    ),
    Language("pondeli utery streda ctvrtek patek sobota nedele", "", shortest=3),
)
# The codes of British timetables, where SO is "Saturdays only" and SX is "Saturdays excepted".
TIMETABLE_CODES = Language(
    "",
    "",
    {
        f"{code}{only}": day
        for day, code in enumerate(("m", "t", "w", "th", "f", "s", "su"))
        for only in ("", "o")
    },
    {"ssux|ssx": (WORKDAYS,), "sx": (WORKDAYS, EVERY_WEEKDAY - {5}), "sux": (_TO_SATURDAY,)},
)
