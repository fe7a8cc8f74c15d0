"""The names and the order of a table's lines. Where the numbers begin again, so does another rota."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, pairwise

from bdrp_tools.model.rota import MOST_LINES
from bdrp_tools.readers import limits
from bdrp_tools.readers.faults import Findings, quoted, some
from bdrp_tools.readers.grids.vocabulary import is_line_heading
from bdrp_tools.readers.rotas.written import Section, WrittenLine, WrittenRota
from bdrp_tools.readers.tables.layout import heading_key
from bdrp_tools.readers.values.cells import read_name

_NUMBERED = re.compile(r"(.*?)(\d{1,9})(?:[.,]0+|[.):])?")
_LINE = re.compile(
    r"(rota|roster|bid|bidline|ln|lines|semaine|semana|settimana|grille|escala|uke|uge|vecka|viikko|tydzien|tyden|linje)(no|nr|number)?"
)


def heads_lines(text: str) -> bool:
    """In a rota, more words head the lines than in a roster, where "Rota" may stand over the drivers."""
    return is_line_heading(text) or bool(_LINE.fullmatch(heading_key(text)))


def line_name(text: str) -> str:
    """The bare number of "Line 3" or "3.", or else the name as it is."""
    name = " ".join(read_name(text).split())
    match = _NUMBERED.fullmatch(name)
    return str(int(match[2])) if match and (not match[1] or heads_lines(match[1])) else name


def number_of(text: str) -> int | None:
    match = _NUMBERED.fullmatch(line_name(text))
    return int(match[2]) if match else None


def stem_of(text: str) -> str:
    """What stands before the number, as A does in A12."""
    match = _NUMBERED.fullmatch(line_name(text))
    return match[1] if match else text


def _follows(line: WrittenLine, before: WrittenLine) -> bool:
    number, last = number_of(line.name), number_of(before.name)
    return number is None or last is None or (stem_of(line.name), number) == (stem_of(before.name), last + 1)


def _begins_again(line: WrittenLine, run: list[WrittenLine]) -> bool:
    """Whether the line begins another rota, as 1 does after 12, B1 after A12, and 201 after 112."""
    number, first = number_of(line.name), number_of(run[0].name)
    if number is None or first is None or _follows(line, run[-1]):
        return False
    return (number - first) % 100 == 0 and (len(run) > 1 or line.name != run[0].name)


def _runs(section: Section) -> Iterator[Section]:
    run = replace(section, lines=[])
    for line in section.lines:
        if run.lines and _begins_again(line, run.lines):
            yield run
            run = replace(section, lines=[], title="")
        run.lines.append(line)
    yield run


def _in_order(section: Section, findings: Findings) -> Section:
    for name, count in Counter(line.name for line in section.lines if line.name).items():
        if count > 1:
            place = [line.place for line in section.lines if line.name == name][1]
            findings.fault(place, f"line {quoted(name)} is repeated. Give each line a number of its own.")
    if not all(line.name.isdecimal() for line in section.lines):
        return section
    lines = sorted(section.lines, key=lambda line: int(line.name))
    if lines != section.lines:
        findings.note(f"{section.place}: the lines are out of order, and are read by their numbers.")
    return replace(section, lines=lines)


def _cycles(sections: list[Section], findings: Findings) -> list[Section]:
    cycles: list[Section] = []
    for section in (_in_order(run, findings) for each in sections for run in _runs(each)):
        if not cycles or not _follows(section.lines[0], cycles[-1].lines[-1]):
            cycles.append(section)
            continue
        if not section.lines[0].name and not (section.title and section.title == cycles[-1].title):
            section.lines[0].is_set_apart = True
        elif section.title and section.title != cycles[-1].title:
            findings.note(
                f"{section.lines[0].place}: the lines under {quoted(section.title)} are read as following "
                "on from those before. If they are a rota with drivers of its own, number them from 1."
            )
        cycles[-1].lines += section.lines
    return cycles


def _note_gaps(cycle: Section, findings: Findings) -> None:
    gaps = [
        f"{line.name} follows {before.name}"
        for before, line in pairwise(cycle.lines)
        if not _follows(line, before) and line.name != before.name
    ]
    if gaps:
        findings.note(
            f"{cycle.place}: line {some(gaps)}. If a line is missing, give it a row. If another rota begins "
            "there, put a title above it."
        )


def _distinct_names(cycles: list[Section]) -> list[str]:
    """The lines' names. If rotas share numbers, a line is "Late 3" by its title, or else "B3"."""
    names = [line.name or str(at) for at, line in enumerate((x for each in cycles for x in each.lines), 1)]
    if len(set(names)) == len(names):
        return names
    titles = [f"{cycle.title} " for cycle in cycles if 0 < len(cycle.title) <= 16]
    if len(set(titles)) < len(cycles):
        titles = [chr(ord("A") + at) if len(cycles) <= 26 else f"{at + 1}/" for at in range(len(cycles))]
    prefixes = [title for title, cycle in zip(titles, cycles, strict=True) for _ in cycle.lines]
    return [prefix + name for prefix, name in zip(prefixes, names, strict=True)]


def _tell_of_odd_names(section: Section, findings: Findings) -> None:
    """In a list, a mistyped number would make a line of one day."""
    odd = [line for line in section.lines if line.name and not line.name.isdecimal()]
    for line in odd if 2 * len(odd) < len(section.lines) else ():
        if section.is_list and len(line.entries) == 1:
            findings.fault(line.place, f"{quoted(line.name)} is not the number of a line. Correct it.")
        else:
            findings.note(f"{line.place}: {quoted(line.name)} is no number, and is read as a line's name.")


def one_rota(sections: list[Section], place: str, findings: Findings) -> WrittenRota:
    limits.check_count(place, sum(len(section.lines) for section in sections), MOST_LINES, "lines")
    for section in sections:
        _tell_of_odd_names(section, findings)
    cycles = _cycles(sections, findings)
    for cycle in cycles:
        _note_gaps(cycle, findings)
    lines = [line for cycle in cycles for line in cycle.lines]
    lines = [replace(line, name=name) for line, name in zip(lines, _distinct_names(cycles), strict=True)]
    firsts = {section.first_weekday for section in sections}
    breaks = tuple(accumulate(len(cycle.lines) for cycle in cycles[:-1]))
    first = firsts.pop() if len(firsts) == 1 else None
    return WrittenRota(
        place, lines, first, breaks, lists_days_off=all(section.is_list for section in sections)
    )
