"""The skills that duties need and drivers hold."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from bdrp_tools.model.instance import Duty
from bdrp_tools.readers.depot.headers import DRIVER_HEADERS
from bdrp_tools.readers.faults import BadValue, quoted
from bdrp_tools.readers.tables.layout import Finder, Heading, Layout, heading_key
from bdrp_tools.readers.values.cells import Names, plain, read_name

_SEPARATORS = "[,;\n]"
_EXPIRY = re.compile(
    r"[ :,-]*[ (](?:valid )?(?:until|till|to|thru|through|expires?|expiry|expired|exp\.?|(?:gültig )?bis)"
    r"(?: on)?[: ]+(?=[^|,;\n()]*(?:\d[-./ ]\w|[a-z] \d|\d{8}))([^|,;\n()]*\d[^|,;\n()]*(?:, ?\d{4})?)\)?",
    re.IGNORECASE,
)
_DATE = re.compile(r"\d[-./]\d+[-./]\d|\b20\d\d\b| until ")


def _parts(text: str, separators: str) -> list[str]:
    return list(filter(None, map(str.strip, re.split(separators, text))))


def read_needs(text: str) -> frozenset[str]:
    return frozenset(_parts(read_name(text), r"\|"))


def skills_of(duties: Iterable[Duty]) -> set[str]:
    return {skill for duty in {duty.skill: duty for duty in duties}.values() for skill in duty.skills}


def with_lists_parted(duties: Sequence[Duty], held: Iterable[str]) -> tuple[Duty, ...]:
    """Such as "artic, school" is two skills, unless the tables only have it whole: "Class D, manual".

    `held` are the cells of the drivers' column of skills.
    """
    needed = skills_of(duties)
    of_drivers = {plain(skill) for text in held for skill in read_needs(_EXPIRY.sub("", text))}
    written = of_drivers.union(map(plain, needed))
    lists = {}
    for skill in needed:
        parts = _parts(skill, _SEPARATORS)
        elsewhere = {part for other in written - {plain(skill)} for part in _parts(other, _SEPARATORS)}
        if len(parts) > 1 and (plain(skill) not in of_drivers or elsewhere.intersection(map(plain, parts))):
            lists[skill] = parts
    if not lists:
        return tuple(duties)
    parted = {d.skill: {part for skill in d.skills for part in lists.get(skill, [skill])} for d in duties}
    return tuple(replace(duty, skill="|".join(sorted(parted[duty.skill]))) for duty in duties)


def expiries_in(text: str) -> list[str]:
    return [match[1].strip() for match in _EXPIRY.finditer(text)]


def _spelt(name: str, needed: Names) -> list[str]:
    """A driver's skill in each of the spellings that the duties have for it."""
    if found := [skill for skill in needed.all if plain(skill) == plain(needed.find(name) or name)]:
        return found
    if _DATE.search(name) and (skills := [s for s in needed.all if plain(name).startswith(f"{plain(s)} ")]):
        raise BadValue(f'has a date that is not understood. Write "{max(skills, key=len)} until 2027-03-14".')
    return [name]


def read_held(text: str, needed: Names, read_last_day: Callable[[str], int | None]) -> dict[str, int | None]:
    """Each skill, with its last day if it expires. Commas part skills too, unless a duty's skill has one."""
    held: dict[str, int | None] = {}
    pieces = _EXPIRY.split(read_name(text))
    for listed, date in zip(pieces[::2], [*pieces[1::2], ""], strict=True):
        parts = (part.strip(",; \n") for part in _parts(listed, r"\|"))
        names = [
            name for part in parts for name in ([part] if needed.find(part) else _parts(part, _SEPARATORS))
        ]
        for name in names:
            last_day = None
            if date and name is names[-1]:
                try:
                    last_day = read_last_day(date.strip())
                except BadValue as why:
                    if needed.find(name):
                        raise BadValue(f"holds {quoted(date.strip())}, which {why}") from None
            for skill in _spelt(name, needed):
                other = held.get(skill, last_day)  # one that is renewed may stand twice
                held[skill] = None if other is None or last_day is None else max(other, last_day)
    return held


def numbered_skill_columns(headings: Sequence[Heading], layout: Layout) -> dict[str, int]:
    """Such as "Skill 1" and "Skill 2"."""
    pattern = re.compile(rf"(?:{'|'.join(re.escape(heading_key(h)) for h in layout.headers['skill'])})(\d)")
    matches = (pattern.fullmatch(heading_key(heading.text)) for heading in headings)
    return {f"skill {match[1]}": index for index, match in enumerate(matches) if match}


def skill_columns(needed: Iterable[str]) -> Finder:
    """A staff list may have a column of ticks for each skill: "skill artic" is the one headed Artic."""
    by_key = {heading_key(part): part for skill in sorted(needed) for part in _parts(skill, _SEPARATORS)}
    usual = {heading_key(header) for headers in DRIVER_HEADERS.values() for header in headers}

    def find(headings: Sequence[Heading], layout: Layout) -> dict[str, int]:
        keys = ((index, heading_key(name)) for index, each in enumerate(headings) for name in each.names)
        return {f"skill {by_key[key]}": index for index, key in keys if key in by_key and key not in usual}

    return find
