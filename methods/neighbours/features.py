"""Signs of the state of the air, which sets how deep wakes are and how much terrain matters.

Stable air, as on a clear night, is smooth: wakes reach far and turbines differ much. In the
turbulent air of a sunny afternoon they differ little. None of the signs needs an anemometer.
"""

import numpy as np

from windvitals.methods.fleet.vanes import wrap_deg
from windvitals.methods.records.arrays import FloatArray, TimeArray

# Half-widths of running means: the air's state lasts a few hours, and a spell of wind half a day.
SHORT = np.timedelta64(1, "h")
LONG = np.timedelta64(6, "h")
HALF_DAY = np.timedelta64(12, "h")
# Below this share of rated power, a ratio of powers is all noise.
LEAST_LOAD = 0.02


class Windows:
    """Running means over records at these times. They leave out NaN, and stop at either end."""

    def __init__(self, time: TimeArray, half_width: np.timedelta64) -> None:
        self._first = np.searchsorted(time, time - half_width)
        self._end = np.searchsorted(time, time + half_width, side="right")

    def mean(self, values: FloatArray) -> FloatArray:
        """Along the last axis. NaN where the window has no value."""
        known = np.isfinite(values)
        return quotient(self._sum(np.where(known, values, 0)), self._sum(known))

    def _sum(self, values: np.ndarray) -> FloatArray:
        total = np.zeros((*values.shape[:-1], values.shape[-1] + 1))
        np.cumsum(values, axis=-1, out=total[..., 1:])
        return total.take(self._end, axis=-1) - total.take(self._first, axis=-1)


def shared_features(
    time: TimeArray, load: FloatArray, vanes_deg: FloatArray, temperature_c: FloatArray | None
) -> FloatArray:
    """A row for each sign that all neighbours share. `load` and `vanes_deg` have one for each.

    The rows are the time of day (UTC, as cosine and sine), the temperature less the mean of the
    24 hours around, and the mean step from record to record of the direction and of ∛load, the
    latter over ∛load itself. Power goes with the cube of wind speed, so that is like turbulence.
    """
    short = Windows(time, SHORT)
    angle = 2 * np.pi * ((time - time.astype("datetime64[D]")) / np.timedelta64(1, "D"))
    celsius = np.full(time.size, np.nan) if temperature_c is None else temperature_c
    speed = np.cbrt(np.maximum(load, LEAST_LOAD))
    gusts = column_means(np.abs(np.diff(speed, prepend=np.nan)))
    turns = column_means(np.abs(wrap_deg(np.diff(vanes_deg, prepend=np.nan))))
    return np.array(
        [
            np.cos(angle),
            np.sin(angle),
            celsius - Windows(time, HALF_DAY).mean(celsius),
            short.mean(turns),
            short.mean(gusts) / short.mean(column_means(speed)),
        ]
    )


def disagreement(time: TimeArray, estimates: FloatArray) -> tuple[FloatArray, FloatArray]:
    """How the neighbours' estimates of one turbine's load differ, over the hours around.

    Returns each one's departure from their mean, and their standard deviation, both as shares of
    the mean. NaN where fewer than two have a value.
    """
    mean = np.where(np.isfinite(estimates).sum(axis=0) > 1, column_means(estimates), np.nan)
    departure = (estimates - mean) / np.maximum(mean, LEAST_LOAD)
    short = Windows(time, SHORT)
    return short.mean(departure), short.mean(np.sqrt(column_means(departure**2)))


def column_means(values: FloatArray) -> FloatArray:
    """The mean of each column without its NaN; NaN if that is all it has."""
    return quotient(np.nansum(values, axis=0), np.isfinite(values).sum(axis=0))


def quotient(top: FloatArray, bottom: np.ndarray) -> FloatArray:
    """NaN where the divisor is not positive."""
    return top / np.where(bottom > 0, bottom, np.nan)
