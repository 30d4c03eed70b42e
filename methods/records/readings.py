"""The arrays on which the methods work: a turbine's records, and its neighbours' beside them."""

from dataclasses import dataclass, field, fields
from typing import Self

import numpy as np

from windvitals.methods.records.arrays import BoolArray, FloatArray, Rows, TimeArray, columns_of
from windvitals.methods.records.density import normalise_wind_speed
from windvitals.methods.records.turbine import Turbine


@dataclass(frozen=True)
class Readings:
    """One turbine's 10-minute records in time order. What is absent or impossible is NaN.

    `time` is the UTC start of the slot. `alarm_s` and `curtailment_s` are the seconds that the
    logs show the turbine stopped or limited. A curve at the reference density gives the power on
    the day as `curve(normalised_wind_ms) * density_gain`, for either kind of regulation.
    """

    time: TimeArray
    wind_speed_ms: FloatArray
    power_kw: FloatArray
    wind_speed_std_ms: FloatArray
    wind_direction_deg: FloatArray
    nacelle_direction_deg: FloatArray
    temperature_c: FloatArray
    air_density_kgm3: FloatArray
    pitch_deg: FloatArray
    power_setpoint_kw: FloatArray
    alarm_s: FloatArray
    curtailment_s: FloatArray
    mast_wind_speed_ms: FloatArray
    mast_direction_deg: FloatArray
    normalised_wind_ms: FloatArray
    density_gain: FloatArray
    rotor_speed_rpm: FloatArray = field(default_factory=lambda: np.empty(0))

    def __post_init__(self) -> None:
        if not self.rotor_speed_rpm.size:
            object.__setattr__(self, "rotor_speed_rpm", np.full(len(self.time), np.nan))

    @classmethod
    def of(cls, turbine: Turbine, time: TimeArray, **signals: FloatArray) -> Self:
        """Readings from whichever signals exist, normalised where the density is known."""
        absent = np.full(len(time), np.nan)
        given = {f.name: absent for f in fields(cls) if f.name != "time"}
        given |= {name: np.asarray(values, dtype=float) for name, values in signals.items()}
        reference = turbine.reference_density_kgm3
        density = np.nan_to_num(given["air_density_kgm3"], nan=reference)
        wind_ms, gain = given["wind_speed_ms"], density / reference
        if turbine.regulation == "pitch":
            wind_ms, gain = normalise_wind_speed(wind_ms, density, reference), np.ones(len(time))
        given |= {"normalised_wind_ms": wind_ms, "density_gain": gain}
        return cls(time=time, **given)

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, rows: Rows) -> Self:
        return type(self)(**{f.name: getattr(self, f.name)[rows] for f in fields(self)})

    @property
    def normalised_power_kw(self) -> FloatArray:
        """The power that pairs with `normalised_wind_ms`."""
        return self.power_kw / self.density_gain

    @property
    def direction_deg(self) -> FloatArray:
        """The best direction at hand: the turbine's vane, its nacelle, or else the mast."""
        return best_direction(
            self.wind_direction_deg, self.nacelle_direction_deg, self.mast_direction_deg
        )


def best_direction(*sources_deg: FloatArray) -> FloatArray:
    """The first source that has any values, from 0 to 360°."""
    direction_deg = next((s for s in sources_deg if np.isfinite(s).any()), sources_deg[0])
    return direction_deg % 360


@dataclass(frozen=True)
class Neighbours:
    """Nearby turbines at the same time stamps: a row per neighbour, a column per record.

    `usable` marks operation without a known cause. Elsewhere the values may be anything.
    """

    turbines: tuple[Turbine, ...]
    normalised_wind_ms: FloatArray
    normalised_power_kw: FloatArray
    direction_deg: FloatArray
    usable: BoolArray

    @classmethod
    def none(cls, records: int) -> Self:
        """The neighbours of a lone turbine."""
        empty = np.empty((0, records))
        return cls((), empty, empty, empty, empty.astype(bool))

    def __getitem__(self, rows: Rows) -> Self:
        return type(self)(
            self.turbines,
            columns_of(self.normalised_wind_ms, rows),
            columns_of(self.normalised_power_kw, rows),
            columns_of(self.direction_deg, rows),
            columns_of(self.usable, rows),
        )
