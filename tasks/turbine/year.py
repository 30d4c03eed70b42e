"""One turbine's yearly curves, health indices and verification."""

from dataclasses import dataclass

from windvitals.config.findings import FindingSettings
from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.records.arrays import FloatArray, IntArray
from windvitals.methods.records.turbine import Turbine
from windvitals.methods.warranty.verification import verify
from windvitals.tasks.engine.tables import Tables
from windvitals.tasks.turbine.period import add_curves, health_row


@dataclass(frozen=True)
class Year:
    """A calendar year's records of operation without a known cause, so far."""

    year: int
    in_baseline: bool
    day: IntArray
    normalised_wind_ms: FloatArray
    power_kw: FloatArray
    density_gain: FloatArray


def add_year(
    tables: Tables,
    year: Year,
    turbine: Turbine,
    baseline_curve: PointCurve,
    knn_k: int,
    settings: FindingSettings,
) -> None:
    """Adds the year's rows of every yearly table."""
    wind_ms, normalised_kw = year.normalised_wind_ms, year.power_kw / year.density_gain
    add_curves(tables, turbine, wind_ms, normalised_kw, knn_k, str(year.year))
    row = health_row(turbine, baseline_curve, wind_ms, year.power_kw, year.density_gain)
    period = {"year": year.year, "in_baseline": year.in_baseline}
    tables.add_rows("results.health_index_yearly", [row | period])
    if turbine.warranted:
        verification = verify(wind_ms, normalised_kw, year.day, turbine, settings)
        tables.add_rows(
            "results.verification", [verification], year=year.year, turbine=turbine.name
        )
