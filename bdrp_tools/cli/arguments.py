"""The command line: docopt reads it, and its strings go no further than here."""

import difflib
import math
import re
import typing
from collections.abc import Collection, Sequence
from dataclasses import fields, replace
from pathlib import Path
from types import UnionType
from typing import Any, Literal, TypeVar

from docopt import DocoptExit, DocoptLanguageError, docopt

from bdrp_tools.support.errors import InputError
from bdrp_tools.support.text import either

Settings = TypeVar("Settings")

SOLVER_OPTIONS = """\
  --time-limit SECONDS    Work for this long, or until done, instead of the default stop.
  --iterations N          Stop after this much work, so that a seed repeats.
  --seed N                Seed of the random choices. Default: 0.
  --jobs N                Cores to use. Default: all."""

PRIVATE_OPTION = """\
  --private               Make the planner's copy of a page or a workbook, with pay, costs, drivers'
                          own limits, wishes and pins. Without it, anyone may see the file."""

COMMON_OPTIONS = """\
  -o FILE, --output FILE  Write here, whole or not at all, instead of to standard output.
  -q, --quiet             Show only warnings and errors.
  -h, --help              Show this help.
  --version               Show the version."""


class Arguments:
    """The flags of one call. A flag that is not given, or not in the usage, reads as None."""

    def __init__(self, usage: str, argv: Sequence[str]) -> None:
        try:
            self._values: dict[str, Any] = dict(docopt(usage, _without_dashes(argv), default_help=False))
        except (DocoptExit, DocoptLanguageError) as error:
            raise InputError(f"{_fault(usage, argv, str(error))}. See {program(usage)} --help") from None
        for flag, value in self._values.items():
            if value == "" or (isinstance(value, list) and "" in value):
                raise InputError(f"{flag} is empty. Give it a value, or leave it out")

    def flag(self, name: str) -> bool:
        return bool(self._values.get(name))

    def text(self, name: str) -> str | None:
        return self._values.get(name)

    def texts(self, name: str) -> list[str]:
        value = self._values.get(name) or []
        return [value] if isinstance(value, str) else list(value)

    def path(self, name: str) -> Path | None:
        text = self.text(name)
        return None if text is None else Path(text)

    def integer(self, name: str) -> int | None:
        text = self.text(name)
        try:
            return None if text is None else int(text)
        except ValueError:
            raise InputError(f"{name} must be a whole number, not '{text}'") from None

    def number(self, name: str) -> float | None:
        text = self.text(name)
        if text is None:
            return None
        try:
            number = float(text)
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise InputError(f"{name} must be a number, such as 10 or 0.5, not '{text}'")
        return number

    def choice(self, name: str, choices: Collection[str]) -> str | None:
        text = self.text(name)
        if text is not None and text not in choices:
            raise InputError(f"{name} must be {either(choices)}, not '{text}'")
        return text

    def settings(self, base: Settings, **given: Any) -> Settings:
        """The dataclass `base`, with each field changed whose flag was given.

        `--time-limit` sets `time_limit`, read by that field's type: bool, int, float, str or Literal.
        A keyword sets a field by hand instead, unless it is None.
        """
        template: Any = base
        hints = typing.get_type_hints(type(template))
        for field in fields(template):
            flag = "--" + field.name.replace("_", "-")
            if field.name not in given and self.flag(flag):
                given[field.name] = self._typed(flag, hints[field.name])
        return replace(template, **{name: value for name, value in given.items() if value is not None})

    def _typed(self, flag: str, hint: Any) -> Any:
        if typing.get_origin(hint) in (UnionType, typing.Union):
            hint = typing.get_args(hint)[0]
        if typing.get_origin(hint) is Literal:
            return self.choice(flag, typing.get_args(hint))
        return {bool: self.flag, int: self.integer, float: self.number, str: self.text}[hint](flag)


def program(usage: str) -> str:
    return re.findall(r"(?i)usage:\s*(\S+)", usage)[0]


def _without_dashes(argv: Sequence[str]) -> list[str]:
    """`--` ends the flags, but docopt would take it for a file."""
    end = argv.index("--") if "--" in argv else len(argv)
    return [*argv[:end], *(re.sub(r"^(?=-.)", "./", file) for file in argv[end + 1 :])]


def _fault(usage: str, argv: Sequence[str], complaint: str) -> str:
    """What is wrong, in words. docopt itself shows its own objects, or only the usage."""
    if lacking := re.match(r"(-\S+) (requires|must not have an) argument", complaint):
        return f"{lacking[1]} {'needs a' if lacking[2] == 'requires' else 'takes no'} value"
    known = set(re.findall(r"(?<![\w-])--?[a-z][a-z0-9-]*", re.split(r"(?im)^examples?:", usage)[0]))
    flags = [word.split("=")[0] for word in argv if re.match(r"--?[A-Za-z]", word)]
    for flag in flags:
        completions = sorted(name for name in known if name.startswith(flag))
        if flag not in known and flag[:2] not in known and len(completions) != 1:
            near = completions or difflib.get_close_matches(flag, known, n=1, cutoff=0.7)
            return f"unknown option {flag}" + (f" (did you mean {either(near)}?)" if near else "")
    for flag in flags:
        if flags.count(flag) > 1 and not re.search(rf"{re.escape(flag)}[ =]\S+\.\.\.", usage):
            return f"{flag} is given more than once"
    patterns = re.split(r"(?i)usage:", usage)[1].strip().split("\n\n")[0]
    forms = [f"{program(usage)} {' '.join(form.split())}" for form in patterns.split(program(usage))[1:]]
    problem = "these arguments do not fit together" if argv else "an argument is missing"
    return f"{problem}. Usage: {', or '.join(form for form in forms if '--help' not in form)}"
