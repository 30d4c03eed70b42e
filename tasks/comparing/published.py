"""A site's published results as the input of a test. Nothing is written."""

import glob
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import duckdb
import numpy as np

from windvitals.config.errors import WindvitalsError
from windvitals.config.site import SiteConfig
from windvitals.config.states import State
from windvitals.methods.events.changes import Farm
from windvitals.methods.events.records import Reader, Records
from windvitals.methods.records.calendar import Span
from windvitals.methods.records.turbine import Turbine
from windvitals.report.additions import fill_in_additions
from windvitals.sql import literal, statement
from windvitals.tasks.comparing.inputs import READS_KEPT, SIGNALS, farm_of, records_of
from windvitals.warehouse.database import Warehouse

_SETTINGS: dict[str, Any] = {"autoinstall_known_extensions": False, "temp_directory": ""}


@contextmanager
def open_farm(folder: Path, config: SiteConfig) -> Iterator[tuple[Farm, Reader]]:
    """The farm as it was last published, and a reader of its records."""
    out = folder / "out"
    if not (file := out / "results.duckdb").is_file():
        raise WindvitalsError(f"{file} does not exist. Run `windvitals backfill` first.")
    try:
        with duckdb.connect(config=_SETTINGS) as connection:
            connection.execute(statement("report/open").format(file=literal(file.absolute())))
            fill_in_additions(connection)
            results = Warehouse(connection)
            [months] = results.rows("events/queries/site")
            if None in months:
                raise WindvitalsError(f"{out} has no 10-minute results, which a test needs.")
            fleet = [Turbine(**row) for row in results.table("events/queries/turbines").to_pylist()]
            findings = results.table("events/queries/findings", {"findings": "findings"})
            farm = farm_of(folder, config, fleet, months, findings.to_pylist())
            yield farm, lru_cache(READS_KEPT)(partial(_read, results, out / "parquet" / "records"))
    except duckdb.Error as error:
        raise WindvitalsError(
            f"The results in {out} cannot be read: {str(error).splitlines()[0]} Close any program "
            "that has them open for writing, or publish them again with `windvitals backfill`."
        ) from None


def _read(results: Warehouse, folder: Path, turbine: Turbine, span: Span) -> Records:
    files = [folder.absolute() / f"{month:%Y-%m}.parquet" for month in span.months]
    if missing := next((file for file in files if not file.is_file()), None):
        raise WindvitalsError(f"{missing} is gone. Publish it again with `windvitals backfill`.")
    rows = results.arrays(
        "events/queries/records",
        # DuckDB takes brackets and stars in a path for a pattern.
        files=[glob.escape(str(file)) for file in files],
        turbine=turbine.name,
        states=[state.label for state in State],
    )
    slots, count = span.slot_of(rows.pop("time")), len(span.time)
    inside = (slots >= 0) & (slots < count)
    columns: dict[str, np.ndarray] = {name: np.full(count, np.nan) for name in SIGNALS}
    columns["state"] = np.full(count, State.MISSING, np.int8)
    for name in columns.keys() & rows.keys():
        columns[name][slots[inside]] = rows[name][inside]
    return records_of(turbine, columns)
