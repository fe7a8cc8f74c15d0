"""--set for an instance that is already parsed. Only the way in which its rosters are read can change."""

from collections.abc import Sequence
from dataclasses import replace

from bdrp_tools.model.instance import Instance
from bdrp_tools.model.notation import Notation
from bdrp_tools.readers.depot.entries import Entries, override
from bdrp_tools.readers.depot.settings import read_notation
from bdrp_tools.readers.faults import Findings


def with_notation(instance: Instance, overrides: Sequence[str]) -> Instance:
    findings, entries = Findings(), Entries()
    for assignment in overrides:
        override(entries, assignment, findings)
    old, new = instance.notation or Notation(), read_notation(entries, findings) or Notation()
    if not findings.faults:
        for key in (key for key in entries if not key.startswith(("files.", "grid.", "roster."))):
            findings.fault(
                "--set", f"{key} cannot change in a Parquet file. Name the depot's own files instead."
            )
    findings.raise_faults()
    columns = tuple((dict(old.columns) | dict(new.columns)).items())
    merged = Notation(
        new.off or old.off,
        new.standby or old.standby,
        columns,
        new.ignored or old.ignored,
        new.encoding or old.encoding,
    )
    return replace(instance, notation=merged)
