"""The rows of dynamic_power_curves and dynamic_fields."""

from collections.abc import Mapping
from dataclasses import astuple

import numpy as np
import pandas as pd

from windvitals.methods.dynamics.langevin import Langevin
from windvitals.methods.fitting.bins import BinnedCurve
from windvitals.methods.records.turbine import Turbine

CURVE_COLUMNS = {
    "method": "str",
    "bin_ms": "float64",
    "point": "int64",
    "wind_speed_ms": "float64",
    "power_kw": "float64",
    "uncertainty_kw": "float64",
    "n": "int64",
    "relaxation_per_s": "float64",
}
FIELD_COLUMNS = {
    "bin_ms": "float64",
    "power_kw": "float64",
    "n": "int64",
    "drift_kw_per_s": "float64",
    "drift_error_kw_per_s": "float64",
    "diffusion_kw2_per_s": "float64",
    "diffusion_error_kw2_per_s": "float64",
}


def curve_table(
    langevin: Langevin, others: Mapping[str, BinnedCurve], turbine: Turbine
) -> pd.DataFrame:
    """Every method's points between cut-in and cut-out. An error that is unknown is NaN."""
    rows: list[tuple[object, ...]] = [
        ("langevin", point.bin_ms, rank, *astuple(point)[1:])
        for found in langevin.points
        for rank, point in enumerate(found, start=1)
    ]
    for method, c in others.items():
        points = zip(c.bin_ms, c.wind_speed_ms, c.power_kw, c.uncertainty_kw, c.n, strict=True)
        rows += [
            (method, bin_ms, 1, *values, np.nan)
            for bin_ms, *values in points
            if turbine.cut_in_ms <= bin_ms <= turbine.cut_out_ms
        ]
    return _table(rows, CURVE_COLUMNS).replace(np.inf, np.nan)


def field_table(langevin: Langevin) -> pd.DataFrame:
    """Every cell's drift and diffusion."""
    rows = [
        (bin_ms, *cell)
        for bin_ms, field in langevin.fields
        for cell in zip(*(getattr(field, name) for name in list(FIELD_COLUMNS)[1:]), strict=True)
    ]
    key = ["bin_ms", "power_kw"]
    return _table(rows, FIELD_COLUMNS).drop_duplicates(key).sort_values(key, ignore_index=True)


def _table(rows: list[tuple[object, ...]], columns: Mapping[str, str]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=list(columns)).astype(columns)
