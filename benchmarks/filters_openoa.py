"""OpenOA's filters over a grid of settings. Runs in OpenOA's environment, without windvitals.

python filters_openoa.py RECORDS.npz FLAGS.npz

It reads a row of wind speed and of power per case, and writes the same shape for each setting.
"""

import sys
from collections.abc import Iterator

import numpy as np
import pandas as pd
from openoa.utils import filters


def settings(wind: pd.Series, power: pd.Series, rated_kw: float) -> Iterator[tuple[str, pd.Series]]:
    """Stuck sensors and stops go first, as in OpenOA's examples; then one of the bin filters."""
    stuck = filters.unresponsive_flag(wind, threshold=3)
    stopped = filters.window_range_flag(wind, 5.0, 40, power, 0.01 * rated_kw, 1.2 * rated_kw)
    first = stuck | stopped
    wind, power = wind[~first], power[~first]

    def after(flag: pd.Series) -> pd.Series:
        return first | flag.reindex(first.index, fill_value=False)

    by_power = {"bin_min": 0.01 * rated_kw, "bin_max": 0.9 * rated_kw, "center_type": "median"}
    for kind, thresholds in (("scalar", (0.75, 1, 1.5)), ("mad", (3, 4, 5, 7)), ("std", (2,))):
        for threshold in thresholds:
            flag = filters.bin_filter(
                power, wind, 0.05 * rated_kw, threshold, threshold_type=kind, **by_power
            )
            yield f"power bins, {threshold} {kind}", after(flag)
    for threshold in (3, 4, 5, 7):
        flag = filters.bin_filter(wind, power, 0.5, threshold, "median", threshold_type="mad")
        yield f"wind bins, {threshold} mad", after(flag)


def main(source: str, target: str) -> None:
    """Flag every case."""
    given = np.load(source)
    wind_ms, power_kw = given["wind_ms"], given["power_kw"]
    flags: dict[str, np.ndarray] = {}
    for case, (wind, power) in enumerate(zip(wind_ms, power_kw, strict=True)):
        known = pd.DataFrame({"wind": wind, "power": power}).dropna()
        for name, flag in settings(known["wind"], known["power"], float(given["rated_kw"])):
            flags.setdefault(name, np.zeros(wind_ms.shape, dtype=bool))[case, flag.index] = flag
    np.savez(target, **flags)


if __name__ == "__main__":
    main(*sys.argv[1:])
