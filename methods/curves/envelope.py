"""What keeps every model sane where the baseline has nothing to say."""

from dataclasses import dataclass

import numpy as np

from windvitals.methods.curves.interface import Training
from windvitals.methods.fitting.bins import BIN_WIDTH_MS, PointCurve, bin_index
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray
from windvitals.methods.records.turbine import Turbine

# A curve that ends below this share of rated power may not have reached its top...
TOP_SHARE = 0.97
# ...unless it gained less than this share over its last stretch, as under a standing limit.
LEVEL_GAIN_SHARE = 0.03
LAST_STRETCH_MS = 2.0
EXTENSION_STEP_MS = BIN_WIDTH_MS / 2


@stored("envelope")
@dataclass(frozen=True)
class Envelope:
    """A model holds between two wind speeds and up to a ceiling; `outer` applies beyond them."""

    lowest_ms: float
    highest_ms: float
    ceiling_kw: float
    outer: PointCurve
    still_rising: bool

    def apply(self, wind_speed_ms: FloatArray, predicted_kw: FloatArray) -> FloatArray:
        """A model's predictions at these normalised wind speeds, held inside the envelope."""
        power_kw = np.clip(predicted_kw, 0, self.ceiling_kw)
        beyond = (wind_speed_ms < self.lowest_ms) | (wind_speed_ms > self.highest_ms)
        power_kw[beyond] = self.outer.power_at(wind_speed_ms[beyond])
        return power_kw


def fit_envelope(training: Training) -> Envelope:
    """The range of the filled bins, and the bin curve continued to cut-in and to rated power."""
    bins, turbine, wind_ms = training.bins, training.turbine, training.wind_speed_ms
    first, last = bin_index(bins.wind_speed_ms[[0, -1]])
    index = bin_index(wind_ms)
    covered_ms = wind_ms[(index >= first) & (index <= last)]
    still_rising = _is_still_rising(bins, turbine)
    grid_ms = np.arange(turbine.cut_in_ms, turbine.cut_out_ms, EXTENSION_STEP_MS)
    below_ms = grid_ms[grid_ms < bins.wind_speed_ms[0]]
    above_ms = grid_ms[(grid_ms > bins.wind_speed_ms[-1]) & still_rising]
    power_kw = (
        _continued_kw(below_ms, bins.wind_speed_ms[0], bins.power_kw[0], turbine),
        bins.power_kw,
        _continued_kw(above_ms, bins.wind_speed_ms[-1], bins.power_kw[-1], turbine),
    )
    outer = PointCurve(
        np.concatenate((below_ms, bins.wind_speed_ms, above_ms)),
        np.maximum(np.concatenate(power_kw), 0),
    )
    ceiling_kw = float(training.power_kw.max())
    return Envelope(
        float(covered_ms.min()), float(covered_ms.max()), ceiling_kw, outer, still_rising
    )


def _is_still_rising(bins: PointCurve, turbine: Turbine) -> bool:
    end_kw = bins.power_kw[-1]
    earlier_kw = bins.power_at(bins.wind_speed_ms[-1:] - LAST_STRETCH_MS)[0]
    unfinished = bins.power_kw.max() < TOP_SHARE * turbine.rated_power_kw
    return bool(unfinished and end_kw - earlier_kw > LEVEL_GAIN_SHARE * end_kw)


def _continued_kw(
    wind_speed_ms: FloatArray, end_ms: float, end_kw: float, turbine: Turbine
) -> FloatArray:
    """From one end of the measured curve, along the warranted curve or else the cube law."""
    speeds_ms = np.append(wind_speed_ms, end_ms)
    shape = speeds_ms**3 - (turbine.cut_in_ms - BIN_WIDTH_MS) ** 3
    if turbine.warranted is not None:
        shape = turbine.warranted.power_at(speeds_ms)
    if not shape[-1] > 0:
        return np.full(wind_speed_ms.size, end_kw)
    rise_kw, room_kw = end_kw * (shape[:-1] / shape[-1] - 1), turbine.rated_power_kw - end_kw
    if turbine.warranted is None and room_kw > 0:
        # The cube law knows no knee, so it is eased into rated power.
        rise_kw = np.minimum(rise_kw, room_kw * np.tanh(np.abs(rise_kw) / room_kw))
    return end_kw + np.minimum(rise_kw, max(room_kw, 0))
