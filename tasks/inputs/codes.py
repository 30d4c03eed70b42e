"""Tells of the entries of `[alarms.codes]` that apply to nothing."""

from windvitals.config.notes import Note
from windvitals.readers.values.categories import unmatched_keys
from windvitals.tasks.engine.run import Run
from windvitals.tasks.inputs.periods import listed

# Enough to find a slip of the pen, without printing a maker's whole list.
MAX_CODES = 20


def note_unused_codes(run: Run) -> None:
    """No warning, since a code may be set before it first occurs."""
    mapping = {key: value for source in run.config.alarms for key, value in source.codes.items()}
    if not mapping:
        return
    stored = [code for (code,) in run.warehouse.rows("load/codes")]
    if unused := unmatched_keys(mapping, stored):
        message = (
            f"Under [alarms.codes], no stored event of any log matches "
            f"{listed([repr(key) for key in unused], MAX_CODES)}. If it should, write the code as "
            "the log does; otherwise it applies once that code occurs."
        )
        run.note([Note("unused_codes", "info", message)])
