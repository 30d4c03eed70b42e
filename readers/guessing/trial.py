"""Trying a draft on some of its files, and adding what the reader turns out to need."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path

import pyarrow.compute as pc
import pyarrow.parquet as pq

from windvitals.config.errors import ConfigError, InputError
from windvitals.readers.guessing.drafts import Draft, Setting
from windvitals.readers.guessing.kinds import OF_THE_SITE
from windvitals.readers.sources.exports import read_tables
from windvitals.readers.sources.output import Reading
from windvitals.readers.sources.timeline import AmbiguousDatesError, NoZoneError
from windvitals.readers.sources.unit_checks import PowerUnitError

# Enough to find the date order and the units. `backfill` checks every file.
TRIED_FILES = 4
ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}

Span = tuple[datetime, datetime]


@dataclass(frozen=True)
class Trial:
    """What one file gave."""

    readings: list[Reading]
    span: Span | None
    turbines: set[str]


def try_draft(
    draft: Draft, ratings_kw: Sequence[float], scratch: Path, scada_span: Span | None
) -> tuple[list[Trial], list[InputError]]:
    """The files that were read, and the refusals of the others."""
    files = draft.files
    spread = sorted({round(n * (len(files) - 1) / (TRIED_FILES - 1)) for n in range(TRIED_FILES)})
    trials: list[Trial] = []
    refusals: list[InputError] = []
    doubtful: list[AmbiguousDatesError] = []
    for path in dict.fromkeys([*(files[n] for n in spread), *files]):
        # Beyond the first few, files are only searched for a date that settles the order.
        is_settled = not doubtful or "date_order" in draft.settings
        if len(trials) + len(refusals) + len(doubtful) >= TRIED_FILES and is_settled:
            break
        try:
            trials.append(_try_units(draft, path, ratings_kw, scratch, is_first=not trials))
        except AmbiguousDatesError as error:
            doubtful.append(error)
            continue
        except NoZoneError as error:
            raise ConfigError(
                f"{path}, {error.place}: {error.cause}. Say which clock wrote it with --timezone, "
                "such as UTC, Europe/Paris, or +01:00 for a clock without summer time."
            ) from None
        except InputError as error:
            refusals.append(error)
            continue
        for order in filter(None, (reading.date_order for reading in trials[-1].readings)):
            why = f"{ORDER_NAMES[order]}, as the dates in {path.name} show"
            draft.settings.setdefault("date_order", Setting(order, why))
    if doubtful and "date_order" not in draft.settings:
        trials.append(_by_overlap(draft, doubtful[0], ratings_kw, scratch, scada_span))
    return trials, refusals


def _read(draft: Draft, path: Path, ratings_kw: Sequence[float], scratch: Path) -> Trial:
    target = scratch / "trial.parquet"
    readings = read_tables(path, draft.source(), ratings_kw, target)
    time = "start_time" if draft.kind == "alarms" else "time"
    names = [time] if draft.kind in OF_THE_SITE else [time, "turbine"]
    stamps: list[datetime] = []
    turbines: set[str] = set()
    with pq.ParquetFile(target) as file:
        for batch in file.iter_batches(columns=names):
            stamps += pc.min_max(batch.column(time)).as_py().values()
            if "turbine" in names:
                turbines.update(batch.column("turbine").drop_null().unique().to_pylist())
    return Trial(readings, (min(stamps), max(stamps)) if stamps else None, turbines)


def _try_units(
    draft: Draft, path: Path, ratings_kw: Sequence[float], scratch: Path, is_first: bool
) -> Trial:
    try:
        return _read(draft, path, ratings_kw, scratch)
    except PowerUnitError as error:
        if not (error.fitting and is_first):
            raise
        why = "CHECK: from the size of the values against the rated power"
        draft.units["power_kw"] = Setting(error.fitting, why)
    return _read(draft, path, ratings_kw, scratch)


def _by_overlap(
    draft: Draft,
    doubt: AmbiguousDatesError,
    ratings_kw: Sequence[float],
    scratch: Path,
    scada_span: Span | None,
) -> Trial:
    """A log or mast that lies within the turbines' period in one order only is in that order."""
    fitting = []
    for order in ("dmy", "mdy") if scada_span else ():
        setting = Setting(order, f"{ORDER_NAMES[order]}: only so does it match the turbine data")
        tried = replace(draft, settings=draft.settings | {"date_order": setting})
        try:
            trial = _read(tried, Path(doubt.file), ratings_kw, scratch)
        except InputError:
            continue
        if scada_span and trial.span and _lies_within(trial.span, scada_span):
            fitting.append((setting, trial))
    if len(fitting) != 1:
        raise doubt
    draft.settings["date_order"], trial = fitting[0]
    return trial


def _lies_within(inner: Span, outer: Span) -> bool:
    day = timedelta(days=1)
    return outer[0] - day <= inner[0] and inner[1] <= outer[1] + day
