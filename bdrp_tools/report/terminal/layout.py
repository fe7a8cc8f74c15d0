"""Plain text that fits a terminal, measured in its cells, where some characters take two."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from rich.cells import cell_len, chop_cells

from bdrp_tools.support.text import printable

NARROWEST = 20

Section = tuple[str, Iterable[str]]  # a heading, which may be empty, and the lines under it


def pad(text: str, width: int, *, right: bool = False) -> str:
    space = " " * (width - cell_len(text))
    return space + text if right else text + space


def wrap(text: str, width: int, first: str = "", rest: str | None = None) -> Iterator[str]:
    """Lines that begin with `first`, then with `rest`, by default as many spaces."""
    return flow(printable(text).split(" "), width, first, rest)


def flow(pieces: Sequence[str], width: int, first: str = "", rest: str | None = None) -> Iterator[str]:
    """Like `wrap`, but a piece is broken only if it is longer than a line."""
    rest = " " * cell_len(first) if rest is None else rest
    room = max(2, width - max(cell_len(first), cell_len(rest)))
    line, is_empty = first, True
    for piece in pieces:
        for part in chop_cells(piece, room) if cell_len(piece) > room else [piece]:
            if not is_empty and cell_len(line) + 1 + cell_len(part) > width:
                yield line
                line, is_empty = rest, True
            line, is_empty = line + ("" if is_empty else " ") + part, False
    yield line


def listing(items: Sequence[str], width: int, first: str) -> Iterator[str]:
    pieces = [f"{printable(item)}," for item in items[:-1]] + [printable(items[-1])]
    return flow(pieces, width, first, None if cell_len(first) <= width // 2 else "    ")


def labelled(rows: Sequence[tuple[str, str]], width: int, indent: str = "") -> Iterator[str]:
    label_width = max((cell_len(printable(label)) for label, _ in rows), default=0) + 2
    for label, value in rows:
        if len(indent) + label_width > width // 2:
            yield from wrap(f"{label}: {value}", width, indent, indent + "  ")
        else:
            yield from wrap(value, width, indent + pad(printable(label), label_width))


def table(rows: Sequence[Sequence[str]], width: int, right: Collection[int] = ()) -> Iterator[str]:
    """The first row is the header. A table that is too wide goes on below, under its first column again."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    parts = [[0]]
    for column in range(1, len(widths)):
        if len(parts[-1]) > 1 and sum(widths[shown] + 2 for shown in parts[-1]) + widths[column] > width:
            parts.append([0])
        parts[-1].append(column)
    for part in parts:
        if part is not parts[0]:
            yield ""
        for row in cells:
            line = "  ".join(pad(row[column], widths[column], right=column in right) for column in part)
            yield from chop_cells(line.rstrip(), width)


def indented_table(
    header: Sequence[str], rows: Sequence[Sequence[str]], width: int, right: Collection[int]
) -> Iterable[str]:
    return (line and f"  {line}" for line in table([header, *rows], width - 2, right)) if rows else ()


def bullets(sentences: list[str], width: int) -> Iterator[str]:
    for sentence in sentences:
        yield from wrap(sentence, width, "  - ")


def sections_as_text(sections: list[Section], width: int) -> str:
    """Each that has a line, under its heading."""
    filled = [(heading, lines) for heading, body in sections if (lines := list(body))]
    blocks = [[*(wrap(heading, width) if heading else ()), *lines] for heading, lines in filled]
    return "\n\n".join("\n".join(block) for block in blocks) + "\n"
