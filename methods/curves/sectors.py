"""A curve for each direction sector, with the sectors set on the turbine row."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from windvitals.methods.curves.conditions import Conditions, covers, sector_index
from windvitals.methods.curves.interface import Curve, Model, NotApplicable, Training
from windvitals.methods.fitting.bins import bin_index
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import BoolArray, FloatArray
from windvitals.methods.records.positions import offsets_m
from windvitals.methods.records.turbine import Turbine

# A day of records; fewer are one spell of weather, not a sector's curve.
MIN_SECTOR_RECORDS = 144
# With fewer, a bin's own noise outweighs the usual difference between sectors.
MIN_SECTOR_BIN_RECORDS = 10
# A turbine inside a row has one neighbour on either side.
ROW_NEIGHBOURS = 2


@stored("by_sector")
@dataclass(frozen=True)
class BySector:
    """Each sector's curve in the bins where `filled` says it had data; elsewhere the pooled one."""

    first_centre_deg: float
    curves: tuple[Curve | None, ...]
    filled: BoolArray
    pooled: Model

    def predict(self, conditions: Conditions) -> FloatArray:
        wind_ms = conditions.wind_speed_ms
        sector = sector_index(conditions.direction_deg, len(self.curves), self.first_centre_deg)
        own = self.filled[sector, np.minimum(bin_index(wind_ms), self.filled.shape[1] - 1)]
        power_kw = np.empty(wind_ms.size)
        rest = np.flatnonzero(~own)
        power_kw[rest] = self.pooled.predict(conditions[rest])
        for i, curve in enumerate(self.curves):
            if curve is not None:
                rows = np.flatnonzero(own & (sector == i))
                power_kw[rows] = curve.power_at(wind_ms[rows])
        return power_kw


def fit_by_sector(
    training: Training, fit_curve: Callable[[FloatArray, FloatArray], Curve], pooled: Model
) -> BySector:
    """Fit a curve to the wind speeds and powers of every sector that has enough of them."""
    if not covers(training.conditions.direction_deg):
        raise NotApplicable("most of the baseline has no wind direction")
    count, wind_ms = training.settings.sectors, training.wind_speed_ms
    sector = sector_index(training.conditions.direction_deg, count, training.row_direction_deg)
    bins = bin_index(wind_ms)
    # A last row for unknown directions and a last column for higher winds stay unfilled.
    width = bins.max() + 2
    records = np.bincount(sector * width + bins, minlength=(count + 1) * width).reshape(-1, width)
    filled = records >= MIN_SECTOR_BIN_RECORDS
    filled[records.sum(axis=1) < MIN_SECTOR_RECORDS] = False
    filled[count] = False
    curves = []
    for i in range(count):
        rows = np.flatnonzero(sector == i)
        curves.append(
            fit_curve(wind_ms[rows], training.power_kw[rows]) if filled[i].any() else None
        )
    return BySector(training.row_direction_deg, tuple(curves), filled, pooled)


def row_direction_deg(turbine: Turbine, fleet: Sequence[Turbine]) -> float:
    """The line through the nearest turbines, from 0° to 180°. North without positions."""
    east_m, north_m = offsets_m(turbine, fleet)
    offset_m = north_m + 1j * east_m
    offset_m = offset_m[np.abs(offset_m) > 0]
    offset_m = offset_m[np.argsort(np.abs(offset_m), kind="stable")[:ROW_NEIGHBOURS]]
    # Squaring doubles each bearing, so opposite ones agree; the nearer turbine weighs more.
    doubled = np.sum(offset_m**2 / np.abs(offset_m) ** 4)
    return float(np.degrees(np.angle(doubled)) / 2 % 180)
