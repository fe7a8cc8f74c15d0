"""What the page asks for, as plain lists that can be kept and done again: a verb and its arguments."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

from bdrp_tools import api
from bdrp_tools.edit import lines
from bdrp_tools.edit.draft import Draft
from bdrp_tools.edit.outcome import Edit, Refused
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.locks import amended

Order = Sequence[Any]
Cells = Sequence[tuple[int, int, Sequence[int]]]  # a row, a day, and its duties


def _take(bundle: Bundle, cells: Cells, accept: str | None) -> Edit:
    what = "took the solver's proposal"
    if bundle.rota:
        rows = list(map(list, bundle.rota.lines))
        for row, day, duties in cells:
            rows[row][day] = duties[0] if duties else None
        return lines.finish(bundle, rows, what, accept, None)
    draft = Draft(bundle)
    for cell in cells:
        draft.put(*cell)
    return draft.finish(what, accept, None)


VERBS: dict[str, Callable[..., Edit]] = {
    "give": api.give,
    "swap": api.swap,
    "away": lambda bundle, *where, accept: api.away(bundle, *where[:-1], kind=where[-1], accept=accept),
    "back": api.back,
    "lock": lambda bundle, *where, accept: api.lock(bundle, *where),
    "unlock": lambda bundle, *where, accept: api.unlock(bundle, *where),
}
_OWN_VERBS: dict[str, Callable[..., Edit]] = {
    "take": _take,
    "publish": lambda bundle, accept: api.publish(bundle),
}


def _joined(first: Edit, second: Edit) -> Edit:
    return Edit(
        second.bundle,
        f"{first.what}; {second.what}",
        added_cost=first.added_cost + second.added_cost,
        change_cost=first.change_cost + second.change_cost,
        added_uncovered=first.added_uncovered + second.added_uncovered,
        opened=(*(duty for duty in first.opened if second.added_uncovered >= 0), *second.opened),
        **{
            key: getattr(first, key) + getattr(second, key)
            for key in ("cells", "broken", "mended", "notes", "found")
        },
    )


def carry_out(bundle: Bundle, orders: Sequence[Order], accept: str | None) -> Edit:
    """Several orders make one step, which is refused as a whole."""
    edits, is_refused = list[Edit](), False
    for verb, *arguments in orders:
        do, start = (VERBS | _OWN_VERBS)[verb], edits[-1].bundle if edits else bundle
        try:
            edit = do(start, *arguments, accept=accept)
        except Refused as refusal:
            if len(orders) == 1 or not refusal.can_be_accepted:
                raise
            edit, is_refused = do(start, *arguments, accept="to see what the others break"), True
        if edit.bundle is not start:
            edits.append(edit)
    whole = reduce(_joined, edits) if edits else edit
    if is_refused:
        raise Refused(replace(whole, bundle=bundle))
    return whole


def dated(edit: Edit, since: Bundle, time: str) -> Bundle:
    """The result, with the time at which its orders were first given."""
    instance, old = edit.bundle.instance, len(since.instance.log)
    log = (*instance.log[:old], *(replace(entry, time=time) for entry in instance.log[old:]))
    published = instance.published
    if published and published is not since.instance.published:
        published = replace(published, time=time)
    return replace(edit.bundle, instance=amended(instance, log=log, published=published))
