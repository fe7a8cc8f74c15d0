"""What all commands share: flags, errors, input and output. A command is its usage and one function:

    def _work(command: Command) -> None:
        bundle = command.read(command.arguments.text("FILE"))
        command.write(f"{bundle.instance.name}\\n")

    def main(argv: Sequence[str] | None = None) -> int:
        return run(USAGE, _work, argv)

The usage lists `COMMON_OPTIONS` under "Options:". Solvers build on `cli/solving.py`. Nothing here
imports a heavy library before it is needed, so that `--help` answers at once.
"""

import os
import sys
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import bdrp_tools
from bdrp_tools.cli import streams
from bdrp_tools.cli.arguments import Arguments, program
from bdrp_tools.cli.console import Console
from bdrp_tools.cli.interrupts import Interrupts
from bdrp_tools.model.bundle import Bundle, Kind
from bdrp_tools.support.atomic import check_writable, write_atomically
from bdrp_tools.support.errors import BdrpError, InputError

DONE, CHECK_FAILED, BAD_INPUT, FAILED, INTERRUPTED = 0, 1, 2, 3, 130
REPORT_SUFFIXES = (".txt", ".csv", ".json", ".html", ".xlsx", ".ics")
INPUTS = ("SOURCE", "--previous", "--repair", "--roster", "--rota", "--pattern")  # no output replaces these


class Command:
    """One call of a command. `console.say` is for news, which `--quiet` hides; `console.warn` is not."""

    def __init__(self, arguments: Arguments, console: Console, interrupts: Interrupts) -> None:
        self.arguments = arguments
        self.console = console
        self.interrupts = interrupts
        self.output = None if arguments.text("--output") == "-" else arguments.path("--output")
        self.inputs: Sequence[str] = INPUTS
        self._stdin_is_spent = False

    @property
    def width(self) -> int:
        """The width for a text result."""
        return streams.terminal_width()

    @property
    def writes_to_terminal(self) -> bool:
        return self.output is None and streams.stdout_is_terminal()

    def check_output(self, path: str | Path | None = None, *, keeps_file: bool = False) -> None:
        """Before any work: the path, by default that of `-o`, can be written, and is none of the inputs.

        A solver may replace its own `FILE`, as its result holds all that was in it. Others set `keeps_file`.
        """
        from bdrp_tools.readers.depot.own_files import refuse_to_replace

        path = path or self.arguments.text("--output") or ""  # as typed, as a last slash means a folder
        flags = (*self.inputs, "FILE") if keeps_file else self.inputs
        inputs = [Path(name) for flag in flags for name in self.arguments.texts(flag)]
        refuse_to_replace(Path(path), inputs, self.arguments.texts("--set"))
        check_writable(path)

    def source(self, file: str | None) -> Path | bytes:
        """The path of a file, or with none or `-` the bytes of standard input."""
        if file is not None and file != "-":
            return Path(file)
        if self._stdin_is_spent:
            raise InputError("standard input (-) can be read only once. Name a file")
        self._stdin_is_spent = True
        # Ctrl-C makes the stage before this one write its best so far, which must not be lost.
        was_patient, self.interrupts.patient = self.interrupts.patient, True
        data = streams.read_stdin()
        self.interrupts.patient = was_patient
        if not data and self.interrupts.event.is_set():
            raise KeyboardInterrupt
        return data

    def read(self, file: str | None, kinds: Collection[Kind] | None = None) -> Bundle:
        """The Parquet file of that name, or standard input. It must be one of `kinds`, if given."""
        from bdrp_tools.exchange.files import read_bundle

        return read_bundle(self.source(file), kinds=kinds)

    def read_depot(self, source: str, **options: Any) -> Bundle:
        """A depot's own files, under `--set`. The options are those of `read_instance`."""
        from bdrp_tools.readers.source import read_instance

        say, warn, overrides = self.console.say, self.console.warn, self.arguments.texts("--set")
        instance = read_instance(source, overrides=overrides, on_message=say, on_warning=warn, **options)
        return Bundle("instance", instance)

    def write(self, data: bytes | str) -> None:
        """Sends the result to `-o`, or else to standard output."""
        self.console.stop_progress()
        if self.output is None:
            streams.write_stdout(data)
        else:
            with suppress(BrokenPipeError):
                write_atomically(self.output, data.encode() if isinstance(data, str) else data)

    def write_bundle(self, bundle: Bundle) -> None:
        """Sends a Parquet file as the result, or on a terminal its description."""
        if self.writes_to_terminal:
            from bdrp_tools.report.formats import render
            from bdrp_tools.report.rotas.view import view_of

            self.write(render([view_of(bundle)], "text", self.width))
            return
        from bdrp_tools.exchange.files import bundle_bytes

        self.write(bundle_bytes(bundle))
        if self.output and (suffix := self.output.suffix.lower()) in REPORT_SUFFIXES:
            self.console.warn(f"{self.output} is a Parquet file. bdrp-report makes {suffix} from it")


def run(
    usage: str,
    work: Callable[[Command], int | None],
    argv: Sequence[str] | None = None,
    *,
    checks_output: bool = True,
    patient: bool = False,
) -> int:
    """Runs `work`, and returns the exit status: its own if it gives one, or that of its failure.

    A command whose `-o` may be a folder turns `checks_output` off, and calls `check_output` itself.
    """
    argv = sys.argv[1:] if argv is None else argv
    console, interrupts = Console(program(usage)), Interrupts(patient=patient)
    try:
        with interrupts.handled():
            if answer := _answer(usage, argv):
                streams.write_stdout(answer)
                return DONE
            command = Command(Arguments(usage, argv), console, interrupts)
            console.quiet = command.arguments.flag("--quiet")
            if checks_output and command.output:
                command.check_output()
            _keep_blas_to_one_thread()
            return work(command) or DONE
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        if os.environ.get("BDRP_DEBUG"):
            raise
        console.fail(_explain(error))
        return BAD_INPUT if isinstance(error, InputError) else FAILED
    finally:
        console.stop_progress()


def _answer(usage: str, argv: Sequence[str]) -> str:
    """The help or the version, which need no other argument to be right."""
    if "--help" in argv or "-h" in argv:
        return usage.strip("\n") + "\n"
    return f"{program(usage)} {bdrp_tools.__version__}\n" if "--version" in argv else ""


def _keep_blas_to_one_thread() -> None:
    """The matrices are small, and idle BLAS threads spin on cores that the searches need."""
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")


def _explain(error: Exception) -> str:
    if isinstance(error, BdrpError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}" if error.filename else str(error)
    return f"internal fault ({type(error).__name__}: {error}). Set BDRP_DEBUG=1 to see where"
