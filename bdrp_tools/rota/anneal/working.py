"""The working rota. A move edits `now`, and is then kept in `saved` or undone from it."""

from typing import Any, NamedTuple

import numpy as np

from bdrp_tools.jit import lean_step
from bdrp_tools.model.compiled.forms import Bools, Ints
from bdrp_tools.model.compiled.rest_kernel import Longs
from bdrp_tools.model.compiled.rota.problem import RotaProblem
from bdrp_tools.model.rota import WEEK
from bdrp_tools.rota.line import NO_DUTY

_WHOLE = ("next", "previous", "state", "last", "days_since", "broken", "span_broken", "rest_broken")
# The two `span` fields are of the budgets that begin in the line and read later ones too.
LINE = np.dtype(
    [(name, np.int32) for name in _WHOLE]
    + [(name, float) for name in ("change_cost", "other_cost", "span_cost", "rest_cost")],
    align=True,
)
TALLY = np.dtype(
    [(name, np.int64) for name in ("touched", "wanted", "broken", "uncovered")]
    + [(name, float) for name in ("cost", "span_cost")]
    + [("span_broken", np.int64)]
)


class Lines(NamedTuple):
    cells: Ints  # [line, day]: a choice
    totals: Ints  # [line, measure]
    rests: Longs  # [line, rule, 3]: the state after it
    facts: Any  # [line], of the type LINE


class Working(NamedTuple):
    now: Lines
    saved: Lines
    tally: Any  # one TALLY: the lengths of two lists, and the sums of the saved rota
    touched: Ints  # the lines in which `now` may differ from `saved`
    is_touched: Bools  # [line]
    held: Ints  # [choice]: by how many lines
    holder: Ints  # [choice]: the line that took it last
    wanted: Ints  # the duties with an empty place


def _best_first_state(problem: RotaProblem, cells: Ints) -> int:
    """Where weeks have an order, the first line may be at any place in it."""
    steps, state = problem.week.steps, problem.first_states
    broken, cost = np.zeros((2, len(state)))
    for symbol in problem.week.choices.symbol[cells.ravel()] if len(state) > 1 else ():
        broken, cost = broken + steps.broken[state, symbol], cost + steps.cost[state, symbol]
        state = steps.next[state, symbol]
    return int(problem.first_states[np.lexsort((cost, broken))[0]])


def working_rota(problem: RotaProblem, cells: Ints) -> Working:
    """The kernel works out all the rest."""
    lines, choices = len(cells), len(problem.day_of)
    facts, step = np.zeros(lines, LINE), 0 if problem.is_fixed else 1
    facts["next"], facts["previous"] = ((np.arange(lines) + way * step) % lines for way in (1, -1))
    facts["last"], facts["state"] = NO_DUTY, _best_first_state(problem, cells)
    rests = np.zeros((lines, len(problem.week.rests.forms), 3), np.int64)
    now = Lines(
        np.array(cells, np.int32), np.zeros((lines, len(problem.week.sums.value)), np.int32), rests, facts
    )
    by_line, by_choice = np.zeros(lines, np.int32), np.zeros(choices, np.int32)
    return Working(
        now=now,
        saved=Lines(now.cells.copy(), now.totals.copy(), rests.copy(), facts.copy()),
        tally=np.zeros(1, TALLY),
        touched=by_line.copy(),
        is_touched=np.zeros(lines, bool),
        held=by_choice.copy(),
        holder=by_choice.copy(),
        wanted=by_choice.copy(),
    )


@lean_step
def touch(working: Working, line: int) -> None:
    if not working.is_touched[line]:
        tally = working.tally[0]
        working.is_touched[line] = True
        working.touched[tally.touched] = line
        tally.touched += 1


@lean_step
def copy_touched(working: Working, source: Lines, target: Lines) -> None:
    """Ends a move: keeps it or undoes it."""
    tally = working.tally[0]
    for index in range(tally.touched):
        line = working.touched[index]
        for day in range(WEEK):
            target.cells[line, day] = source.cells[line, day]
        for measure in range(source.totals.shape[1]):
            target.totals[line, measure] = source.totals[line, measure]
        for rule in range(source.rests.shape[1]):
            for part in range(3):
                target.rests[line, rule, part] = source.rests[line, rule, part]
        target.facts[line] = source.facts[line]
        working.is_touched[line] = False
    tally.touched = 0
