"""The curves and health indices of one period, be it the baseline, a month or a year."""

from datetime import date
from typing import Any

from windvitals.methods.fitting.bins import PointCurve, bin_curve
from windvitals.methods.fitting.knn import knn_curve
from windvitals.methods.health.indices import health, with_empty_bins
from windvitals.methods.records.arrays import FloatArray
from windvitals.methods.records.turbine import Turbine
from windvitals.tasks.engine.tables import Tables

CURVES = "results.power_curves"


def add_curves(
    tables: Tables,
    turbine: Turbine,
    normalised_wind_ms: FloatArray,
    normalised_power_kw: FloatArray,
    knn_k: int,
    period: str,
    month: date | None = None,
) -> None:
    """Adds the period's binned and k-nearest-neighbour curves."""
    curves = {
        "iec_bins": with_empty_bins(bin_curve(normalised_wind_ms, normalised_power_kw)),
        "knn": knn_curve(normalised_wind_ms, normalised_power_kw, knn_k),
    }
    for method, curve in curves.items():
        shared = {"turbine": turbine.name, "period": period, "month": month, "method": method}
        tables.add(CURVES, curve.columns(), **shared)


def health_row(
    turbine: Turbine,
    baseline_curve: PointCurve,
    normalised_wind_ms: FloatArray,
    power_kw: FloatArray,
    density_gain: FloatArray,
) -> dict[str, Any]:
    """The indices against the warranted curve if there is one, and otherwise the baseline."""
    indices = health(
        normalised_wind_ms, power_kw, density_gain, turbine.warranted or baseline_curve
    )
    reference = "warranted" if turbine.warranted else "baseline"
    return vars(indices) | {"turbine": turbine.name, "reference": reference}
