"""The figures that can be restated: as last published, and as they stand now."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

import duckdb

from windvitals.sql import literal
from windvitals.warehouse.database import Warehouse
from windvitals.warehouse.publishing import RESULTS_FILE, newest

COPIED = ("availability", "findings", "runs")


@dataclass(frozen=True)
class MonthFigures:
    """Of one turbine. A month that it does not have knows none."""

    energy_kwh: float | None = None
    time_availability: float | None = None
    production_availability: float | None = None
    covered_hours: float | None = None


@dataclass(frozen=True)
class FindingFigures:
    turbine: str | None
    kind: str
    certainty: str | None
    first_month: date
    last_month: date
    detected_month: date
    lost_kwh: float | None


@dataclass(frozen=True)
class Figures:
    """Those of one run: by turbine and month, and by `finding_id`."""

    run_id: int
    started_at: datetime
    months: dict[tuple[str, date], MonthFigures]
    findings: dict[str, FindingFigures]


def present_figures(warehouse: Warehouse) -> Figures:
    """What is about to be published."""
    return _read(warehouse, "results")


def published_figures(warehouse: Warehouse, out: Path) -> Figures | None:
    """What users last got. The file is asked first, since a run may die just after writing it."""
    if (file := newest(out / RESULTS_FILE)).is_file():
        warehouse.execute("publish/detach")
        with suppress(duckdb.Error):
            try:
                warehouse.execute("restatements/queries/attach", {"file": literal(file)})
                return _read(warehouse, "published.main")
            finally:
                warehouse.execute("publish/detach")
    with suppress(duckdb.CatalogException):
        return _read(warehouse, "last_published")
    return None


def mark_published(warehouse: Warehouse, run_id: int) -> None:
    """Remembers that a run's results are out, and what they said."""
    with warehouse.transaction():
        for table in COPIED:
            warehouse.execute("restatements/queries/copy", {"table": table})
        warehouse.remember("published_run", str(run_id))


def _read(warehouse: Warehouse, schema: str) -> Figures:
    names = {"schema": schema}
    [(run_id, started_at)] = warehouse.rows("restatements/queries/last_run", names)
    months = warehouse.rows("restatements/queries/availability", names)
    findings = warehouse.rows("restatements/queries/findings", names)
    return Figures(
        run_id,
        started_at,
        {(turbine, month): MonthFigures(*rest) for turbine, month, *rest in months},
        {finding_id: FindingFigures(*rest) for finding_id, *rest in findings},
    )
