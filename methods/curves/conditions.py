"""What a power-curve model may know of a record."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray, IntArray, Rows, columns_of
from windvitals.methods.records.density import normalise_wind_speed
from windvitals.methods.records.readings import Neighbours, Readings
from windvitals.methods.records.turbine import Turbine

WindSource = Literal["nacelle", "mast"]

# The signals that can give the direction, best first.
DIRECTION_SIGNALS: dict[WindSource, tuple[str, ...]] = {
    "nacelle": ("wind_direction_deg", "nacelle_direction_deg", "mast_direction_deg"),
    "mast": ("mast_direction_deg", "wind_direction_deg", "nacelle_direction_deg"),
}
# A signal that covers less of the baseline than this is not relied on.
MIN_SIGNAL_COVERAGE = 0.5


@dataclass(frozen=True)
class Conditions:
    """The weather at each record. Only the wind speed is always known; the rest may be NaN.

    The turbine's own power, pitch and rotor speed are left out on purpose: a model that saw them
    would explain a fault away. Wind speeds and powers hold at the reference density. The
    neighbours' arrays have a row per name, NaN where that turbine was not operating freely.
    """

    wind_speed_ms: FloatArray
    wind_speed_std_ms: FloatArray
    direction_deg: FloatArray
    temperature_c: FloatArray
    hour_utc: FloatArray
    neighbour_names: tuple[str, ...]
    neighbour_wind_ms: FloatArray
    neighbour_power_share: FloatArray
    # What the records before and after show, in the rows that `with_surroundings` gives.
    own_around: FloatArray | None = None
    farm_around: FloatArray | None = None

    def __len__(self) -> int:
        return len(self.wind_speed_ms)

    def __getitem__(self, rows: Rows) -> Self:
        return type(self)(
            self.wind_speed_ms[rows],
            self.wind_speed_std_ms[rows],
            self.direction_deg[rows],
            self.temperature_c[rows],
            self.hour_utc[rows],
            self.neighbour_names,
            columns_of(self.neighbour_wind_ms, rows),
            columns_of(self.neighbour_power_share, rows),
            *(a if a is None else columns_of(a, rows) for a in (self.own_around, self.farm_around)),
        )


@stored("sensors")
@dataclass(frozen=True)
class Sensors:
    """Which signals describe the weather. Fixed on the baseline, so that no batch can change it.

    A record without a density takes the baseline's typical one. If the baseline had none, that is
    None, and nothing is normalised later either.
    """

    wind_source: WindSource
    direction_signal: str | None
    typical_density_kgm3: float | None

    @classmethod
    def of(cls, baseline: Readings, wind_source: WindSource) -> Self:
        """The best signals that cover these records."""
        signals = DIRECTION_SIGNALS[wind_source]
        direction = next((name for name in signals if covers(getattr(baseline, name))), None)
        density = baseline.air_density_kgm3
        return cls(
            wind_source, direction, float(np.nanmedian(density)) if covers(density) else None
        )

    def conditions(
        self, readings: Readings, neighbours: Neighbours, turbine: Turbine
    ) -> Conditions:
        """The models' input for each record."""
        absent = np.full(len(readings), np.nan)
        wind_ms, std_ms = measured_wind_ms(readings, self.wind_source), readings.wind_speed_std_ms
        if self.wind_source == "mast":
            # A mast model is of use because it depends on no nacelle anemometer.
            neighbours, std_ms = Neighbours.none(len(readings)), absent
        if turbine.regulation == "pitch":
            density = self._density_kgm3(readings, turbine)
            wind_ms = normalise_wind_speed(wind_ms, density, turbine.reference_density_kgm3)
        # Where the density comes or goes, the neighbours' normalised speeds are on another scale.
        as_fitted = np.isnan(readings.air_density_kgm3) == (self.typical_density_kgm3 is None)
        usable = neighbours.usable & as_fitted
        usable &= np.isfinite(neighbours.normalised_wind_ms)
        usable &= np.isfinite(neighbours.normalised_power_kw)
        rated_kw = np.array([other.rated_power_kw for other in neighbours.turbines]).reshape(-1, 1)
        direction_deg = getattr(readings, self.direction_signal or "", absent)
        return Conditions(
            wind_speed_ms=wind_ms,
            wind_speed_std_ms=std_ms,
            direction_deg=direction_deg % 360,
            temperature_c=readings.temperature_c,
            hour_utc=readings.time.astype("datetime64[m]").astype(np.int64) % 1440 / 60,
            neighbour_names=tuple(other.name for other in neighbours.turbines),
            neighbour_wind_ms=np.where(usable, neighbours.normalised_wind_ms, np.nan),
            neighbour_power_share=np.where(usable, neighbours.normalised_power_kw, np.nan)
            / rated_kw,
        )

    def density_gain(self, readings: Readings, turbine: Turbine) -> FloatArray:
        """Power on the day over power at the reference density, at one normalised wind speed."""
        if turbine.regulation == "pitch":
            return np.ones(len(readings))
        return self._density_kgm3(readings, turbine) / turbine.reference_density_kgm3

    def _density_kgm3(self, readings: Readings, turbine: Turbine) -> FloatArray:
        if self.typical_density_kgm3 is None:
            return np.full(len(readings), turbine.reference_density_kgm3)
        density = readings.air_density_kgm3
        return np.where(np.isfinite(density), density, self.typical_density_kgm3)


def measured_wind_ms(readings: Readings, wind_source: WindSource) -> FloatArray:
    """The wind speed as that anemometer read it."""
    return readings.mast_wind_speed_ms if wind_source == "mast" else readings.wind_speed_ms


def covers(signal: FloatArray) -> bool:
    """Whether enough of the signal is known to rely on it."""
    return bool(signal.size and np.isfinite(signal).mean() >= MIN_SIGNAL_COVERAGE)


def sector_index(direction_deg: FloatArray, count: int, first_centre_deg: float = 0.0) -> IntArray:
    """The sector of each direction, clockwise from the first; `count` where it is unknown."""
    known = np.isfinite(direction_deg)
    turns = (np.where(known, direction_deg, 0.0) - first_centre_deg) * (count / 360) + 0.5
    sector = np.floor(turns).astype(np.intp)
    return np.where(known, sector % count, count)
