"""The skills that duties need and drivers hold."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from bdrp_tools.model.instance import Duty
from bdrp_tools.readers.tables.layout import Finder, Heading, Layout, heading_key
from bdrp_tools.readers.values.cells import Names, plain, read_name

_SEPARATORS = "[,;\n]"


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
    needed, of_drivers = skills_of(duties), {plain(skill) for text in held for skill in read_needs(text)}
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


def read_held(text: str, needed: Names) -> frozenset[str]:
    """Spelt as the duties spell them. Commas part skills too, unless a duty's skill has one."""
    names: set[str] = set()
    for part in read_needs(text):
        names.update([part] if needed.find(part) else _parts(part, _SEPARATORS))
    held = {needed.find(name) or name for name in names}
    # The duties may spell one skill in two ways.
    spellings = {skill for skill in needed.all if plain(skill) in set(map(plain, held))}
    return frozenset(spellings.union(name for name in held if plain(name) not in map(plain, spellings)))


def numbered_skill_columns(headings: Sequence[Heading], layout: Layout) -> dict[str, int]:
    """Such as "Skill 1" and "Skill 2"."""
    pattern = re.compile(rf"(?:{'|'.join(re.escape(heading_key(h)) for h in layout.headers['skill'])})(\d)")
    matches = (pattern.fullmatch(heading_key(heading.text)) for heading in headings)
    return {f"skill {match[1]}": index for index, match in enumerate(matches) if match}


def skill_columns(needed: Iterable[str]) -> Finder:
    """A staff list may have a column of ticks for each skill: "skill artic" is the one headed Artic."""
    by_key = {heading_key(part): part for skill in sorted(needed) for part in _parts(skill, _SEPARATORS)}

    def find(headings: Sequence[Heading], layout: Layout) -> dict[str, int]:
        usual = {heading_key(header) for headers in layout.headers.values() for header in headers}
        keys = ((index, heading_key(name)) for index, each in enumerate(headings) for name in each.names)
        return {f"skill {by_key[key]}": index for index, key in keys if key in by_key and key not in usual}

    return find if by_key else lambda headings, layout: {}
