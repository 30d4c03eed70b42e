"""The monthly series on which a change was tested, in a form that gives its size again."""

from collections.abc import Sequence

import numpy as np

from windvitals.methods.changes.indices import Indices
from windvitals.methods.changes.noise import IndexSeries
from windvitals.methods.changes.sizes import Change, whitened_design
from windvitals.methods.findings.series import SeriesMonth, Tested
from windvitals.methods.records.arrays import FloatArray

ERRORS = ("fleet_error", "strong_error", "power_error", "wind_error", "own_error")


def tested_series(
    indices: Indices,
    tested: Tested | None = None,
    changes: Sequence[Change] = (),
    parts: Sequence[int] = (),
    began: int | None = None,
) -> tuple[SeriesMonth, ...]:
    """Every month of a turbine's indices, with the fit of the `changes` to the `tested` one.

    `parts` are the positions of the changes whose sizes add up to the finding's. `began` is that
    of the one that began it, by default the last. Without `tested` there is no fit.
    """
    columns = {name: indices.columns[name] for name in ERRORS if name in indices.columns}
    columns["own_ratio"] = _ratio(indices.own)
    # The farm's median turbine has no neighbours.
    if "fleet_ratio" in indices.columns:
        columns |= {
            "fleet_ratio": _ratio(indices.fleet),
            "strong_ratio": _ratio(indices.strong),
            "neighbour_power_ratio": _ratio(indices.power),
            "neighbour_wind_ratio": _ratio(indices.wind),
        }
    if tested:
        series = indices.fleet if tested == "fleet_ratio" else indices.own
        columns |= _fit(series, changes, parts, parts[-1] if began is None else began)
        columns["sized_on_kwh"] = indices.columns["own_energy_kwh"]
    return tuple(
        SeriesMonth(
            indices.date_of(place),
            tested=tested,
            **{name: float(values[place]) for name, values in columns.items()},
        )
        for place in range(indices.month.size)
    )


def _ratio(series: IndexSeries) -> FloatArray:
    return np.where(series.known, np.exp(series.value), np.nan)


def _fit(
    series: IndexSeries, changes: Sequence[Change], parts: Sequence[int], began: int
) -> dict[str, FloatArray]:
    """Generalised least squares is linear in the values: the coefficients are (XᵀX)⁻¹ Xᵀ W y.

    So the rows of (XᵀX)⁻¹ Xᵀ W that belong to `parts` add up to each month's weight in the size.
    """
    months = series.value.size
    design = whitened_design(series, changes, months)
    weights = np.linalg.pinv(design.T @ design, hermitian=True) @ design.T @ series.whitener
    level, *sizes = weights @ series.value
    progress = np.array([change.progress(months) for change in changes])
    fitted = level + sizes @ progress
    before = level + sum(sizes[n] for n in range(began) if n not in parts)
    return {
        "scatter": series.scale,
        "weight": np.where(series.known, weights[1:][list(parts)].sum(axis=0), 0),
        "level_before": np.full(months, np.exp(before)),
        "fitted_ratio": np.exp(fitted),
        "share": changes[began].progress(months),
    }
