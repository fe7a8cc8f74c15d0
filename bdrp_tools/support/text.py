"""Text for messages and for the terminal."""

import re
from collections.abc import Collection

# Control characters, line separators, overrides of the writing direction, and bytes that were no text.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """One line of text in which each character that would steer a terminal is spelt out, as `\\x1b`."""
    return _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], text)


def counted(number: int, noun: str, plural: str = "") -> str:
    """Such as "1 duty" or "2,480 duties"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def either(words: Collection[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} or {last}" if others else last
