"""What an analyst would write with OpenOA 3.2: read, filter, and fit two curves per turbine.

The speed benchmark runs it in OpenOA's own interpreter, with the CSV as its argument.
"""

import sys

import pandas as pd
from openoa.utils import filters, power_curve

WIND, POWER, DIRECTION = "Wind speed (m/s)", "Active power (kW)", "Wind direction (deg)"
RATED_KW = 2050


def energy_ratios(rows: pd.DataFrame) -> list[pd.Series]:
    rows = rows.dropna(subset=[WIND, POWER, DIRECTION])
    rows = rows[~filters.range_flag(rows[WIND], 0, 40) & ~filters.unresponsive_flag(rows[WIND], 3)]
    rows = rows[~filters.window_range_flag(rows[WIND], 5, 40, rows[POWER], 20, 1.2 * RATED_KW)]
    rows = rows[
        ~filters.bin_filter(
            rows[POWER], rows[WIND], 100, 1.5, "median", 20, 0.9 * RATED_KW, "scalar", "all"
        )
    ]
    density = 96_800 / 287.05 / (rows["Ambient temperature (C)"] + 273.15)
    inputs = rows[WIND], rows[DIRECTION], density
    bins = power_curve.IEC(rows[WIND], rows[POWER])(rows[WIND])
    gam = power_curve.gam_3param(*inputs, rows[POWER])(*inputs)
    month = rows["Timestamp"].dt.to_period("M")
    made = rows[POWER].groupby(month).sum()
    return [made / pd.Series(kw, rows.index).groupby(month).sum() for kw in (bins, gam)]


if __name__ == "__main__":
    scada = pd.read_csv(sys.argv[1], parse_dates=["Timestamp"])
    for turbine, own in scada.groupby("Turbine"):
        print(turbine, *(f"{ratio.mean():.3f}" for ratio in energy_ratios(own)))
