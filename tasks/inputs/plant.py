"""The stored meters and reanalyses: which are in use, and what makes their results due."""

from collections.abc import Iterable
from dataclasses import replace

from windvitals.config.notes import Note
from windvitals.tasks.engine.plan import TurbinePlan, signature
from windvitals.tasks.engine.run import Run
from windvitals.warehouse.database import Arrays

# By kind: the signal in which overlapping files must agree, within what, and what to do if not.
COMPARED = {
    "meter": (
        "energy_kwh",
        1.0,
        "If they are of meters that run side by side, give each [[meter]] table a name of its own.",
    ),
    "reanalysis": (
        "wind_speed_ms",
        0.1,
        "If they are of another grid point, height or product, the wind's step and the long-term "
        "yield are wrong: download one point for all years.",
    ),
}


def plant_series(run: Run, kind: str, stage: str) -> dict[str, Arrays]:
    """The rows of each name under [[meter]] or [[reanalysis]]. Other stored names get a note."""
    names, table = dict.fromkeys(s.name for s in getattr(run.config, kind)), {"table": kind}
    for (name,) in run.warehouse.rows("metering/queries/names", table):
        if name not in names:
            message = (
                f"The stored {kind} '{name}' is not used, since no [[{kind}]] table has that name. "
                "To go on with its rows, give one that name."
            )
            run.note([Note(f"unused_{kind}", "info", message)], stage)
    for name in names:
        _note_conflicts(run, kind, name, stage)
    return {name: run.warehouse.arrays("metering/queries/rows", table, name=name) for name in names}


def _note_conflicts(run: Run, kind: str, name: str, stage: str) -> None:
    signal, rounding, remedy = COMPARED[kind]
    names = {"table": kind, "signal": signal}
    query = "metering/queries/conflicts"
    [(count, first)] = run.warehouse.rows(query, names, name=name, rounding=rounding)
    if count:
        message = (
            f"The files of '{name}' differ at {count:,} times, first at {first:%Y-%m-%d %H:%M} "
            f"UTC, and the newest counts. {remedy}"
        )
        run.note([Note(f"{kind}_overlap", "warning", message, count)], stage)


def fingerprint_of(run: Run, kind: str) -> str | None:
    """A hash of all stored rows of a kind. None without any."""
    [(content,)] = run.warehouse.rows("metering/queries/fingerprint", {"table": kind})
    return content and signature(content)


def due_with(parts: Iterable[TurbinePlan], *inputs: object) -> list[TurbinePlan]:
    """For tables that are made anew whole: a change of these inputs makes the last month due."""
    if not any(inputs):
        return list(parts)

    def signed(part: TurbinePlan) -> TurbinePlan:
        last = part.months[-1]
        changed = {last: signature(part.signatures[last], inputs)}
        return replace(part, signatures={**part.signatures, **changed})

    return [signed(part) for part in parts]
