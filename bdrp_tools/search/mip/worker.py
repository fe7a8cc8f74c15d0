"""The solver's own process. It reads a program on standard input, and writes reports as lines of JSON.

So the parent can end it at any moment and lose nothing. When a line finds the parent gone, it ends too.
"""

import os
import sys
import threading
import time
from typing import IO

from bdrp_tools.search.mip.program import Program
from bdrp_tools.search.mip.solvers import SOLVE_WITH, Reporter, SolverOptions

SECONDS_BETWEEN_PULSES = 0.25


class _Parent:
    def __init__(self, stream: IO[str]) -> None:
        self._stream, self._writing = stream, threading.Lock()

    def write(self, line: str) -> None:
        try:
            with self._writing:
                print(line, file=self._stream, flush=True)
        except OSError:  # nobody reads any more
            os._exit(1)

    def pulse(self) -> None:
        """Writes empty lines for ever, as a solver may be silent for minutes.

        To wait on standard input instead would hang Windows, where a library that loads looks at that too.
        """
        while True:
            self.write("")
            time.sleep(SECONDS_BETWEEN_PULSES)


def main() -> None:
    parent = _Parent(os.fdopen(os.dup(sys.stdout.fileno()), "w"))
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # what a solver prints is no report
    program = Program.read(sys.stdin.buffer)
    threading.Thread(target=parent.pulse, daemon=True).start()
    solver, *options = sys.argv[1:]
    reporter = Reporter(lambda report: parent.write(report.as_line()))
    SOLVE_WITH[solver](program, SolverOptions.of(*map(int, options)), reporter)


if __name__ == "__main__":
    main()
