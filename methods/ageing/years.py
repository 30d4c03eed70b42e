"""Each turbine's and the farm's last twelve months against the baseline, with an interval."""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from windvitals.methods.fitting.bootstrap import coverage_factor
from windvitals.methods.records.arrays import FloatArray

WINDOW_MONTHS = 12
# Fewer months give no usable scatter, and may all have had one kind of weather.
MIN_MONTHS = 6
# The 95 % margin for what a whole year shares: its weather, and the creep of sound anemometers.
YEAR_MARGIN = 0.02
COLUMNS = (
    "turbine",
    "month",
    "energy_kwh",
    "expected_kwh",
    "months",
    "ratio",
    "ratio_low",
    "ratio_high",
)


def rolling_years(sums: pd.DataFrame) -> pd.DataFrame:
    """The rows of `ageing` and `farm_ageing`, from both energies by `turbine` and `month`.

    The farm's rows have no turbine. Its month is the turbines' summed energy at the median of
    their ratios, so that one turbine's fault or anemometer does not move it.
    """
    if sums.empty:
        return pd.DataFrame(columns=COLUMNS)
    months = pd.date_range(sums["month"].min(), sums["month"].max(), freq="MS", name="month")
    made, expected = (
        sums.pivot(index="month", columns="turbine", values=name).reindex(months).astype(float)
        for name in ("energy_kwh", "expected_kwh")
    )
    farm_kwh = made.sum(axis=1, min_count=1)
    series = [(name, made[name], expected[name]) for name in made]
    series.append((None, farm_kwh, farm_kwh / (made / expected).median(axis=1)))
    rows = pd.concat(
        pd.DataFrame({"turbine": name, "month": months} | _windows(a.to_numpy(), b.to_numpy()))
        for name, a, b in series
    )
    return rows.dropna(subset="energy_kwh").reset_index(drop=True)


def _windows(made_kwh: FloatArray, expected_kwh: FloatArray) -> dict[str, FloatArray]:
    """The ratio R = Σ made / Σ expected over the n known months of each window, and its interval.

    The standard error of ln R is √(n / (n − 1) × Σ (made − R × expected)²) / Σ made. The interval
    is R × exp(±√((t × error)² + YEAR_MARGIN²)), with Student's t for n − 1 degrees of freedom.
    """
    made, expected = (
        sliding_window_view(np.pad(np.nan_to_num(kwh), (WINDOW_MONTHS - 1, 0)), WINDOW_MONTHS)
        for kwh in (made_kwh, expected_kwh)
    )
    count = (expected > 0).sum(axis=1)
    total_kwh = np.where(count >= MIN_MONTHS, made.sum(axis=1), np.nan)
    ratio = total_kwh / expected.sum(axis=1)
    squares = ((made - ratio[:, None] * expected) ** 2).sum(axis=1)
    error = np.sqrt(squares * count / np.maximum(count - 1, 1)) / total_kwh
    margin = np.hypot(coverage_factor(count) * error, YEAR_MARGIN)
    return {
        "energy_kwh": made_kwh,
        "expected_kwh": expected_kwh,
        "months": count,
        "ratio": ratio,
        "ratio_low": ratio * np.exp(-margin),
        "ratio_high": ratio * np.exp(margin),
    }
