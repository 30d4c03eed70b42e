"""A historian's table, with a row for each tag and stamp, as one selection per signal."""

from collections.abc import Sequence
from dataclasses import replace

from windvitals.config.notes import Note
from windvitals.config.sources import TURBINE_MARK, ScadaSource
from windvitals.readers.formats.layout import plain
from windvitals.readers.formats.scanning import Scanner, text_of
from windvitals.readers.sources.columns import (
    MissingColumnError,
    Selection,
    nearest_name,
    per_turbine,
    wide_turbines,
)
from windvitals.sql import statement


def select_tags(
    scanner: Scanner, selection: Selection, source: ScadaSource
) -> tuple[dict[str, Selection], list[Note]]:
    """Each signal's rows. Tags are stamped and sampled each in its own way, so are read apart."""
    table, mapped = scanner.table, source.columns.mapped
    tags = _distinct_tags(scanner, selection)
    # Tags that differ only in case or spacing are one.
    spellings = list({plain(tag): tag for tag in tags}.values())
    signals = source.columns.signals
    wide = {
        s: per_turbine(table, mapped[s], spellings) for s in signals if TURBINE_MARK in mapped[s]
    }
    turbines, notes = wide_turbines(wide, source.required)
    names = {plain(name): name for name in turbines}
    selections = {}
    for signal in signals:
        if signal in wide:
            found = wide[signal].items()
            wanted = {plain(spellings[n]): names[key] for key, (n, _) in found if key in names}
        else:
            wanted = {plain(mapped[signal]): ""} if turbines or not wide else {}
        if own := {tag: wanted[plain(tag)] for tag in tags if plain(tag) in wanted}:
            columns = {key: n for key, n in selection.columns.items() if key != "value"}
            selections[signal] = replace(
                selection,
                columns=columns | {signal: selection.columns["value"]},
                wide_turbines=() if signal in wide else turbines,
                tags=own,
            )
    for signal in sorted(set(signals) - selections.keys(), key=lambda s: (bool(wide.get(s)), s)):
        cause = f"there is no tag '{mapped[signal]}' for {signal}"
        if signal in source.required or not selections:
            raise MissingColumnError(
                table.part.file,
                cause,
                f"{nearest_name(mapped[signal], tags)} Correct the source's columns in site.toml, "
                "or set partial = true if other files hold it.",
                table.inside,
            )
        if not source.partial:
            notes.append(Note("missing_column", "warning", f"In this file {cause}."))
    return selections, notes


def _distinct_tags(scanner: Scanner, selection: Selection) -> Sequence[str]:
    def fetch(relation: str) -> list[str]:
        tag = text_of(scanner.table, selection.of("tag")[0])
        query = statement("readers/tags").format(table=relation, tag=tag)
        return [tag for (tag,) in scanner.connection.execute(query).fetchall()]

    return scanner.run(fetch)
