"""What is known around a turbine when its own anemometer is left out."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from windvitals.methods.records.arrays import FloatArray, TimeArray
from windvitals.methods.records.readings import Neighbours, Readings


@dataclass(frozen=True)
class Surroundings:
    """Records in time order, which may have gaps. A table has a row for each of `names`.

    Attributes:
        power_kw: The neighbours' power. NaN where one is absent, stopped or limited.
        direction_deg: Their wind directions, each with a north of its own. NaN where unknown.
        temperature_c: From any one thermometer; only its swing within a day is used.
        curve_kw: What each neighbour's baseline curve gives at that neighbour's wind speed. With
            it, one neighbour's loss is kept out of the estimates from the others.
        witness_deg: A further vane, such as the turbine's own. It only helps to tell which of the
            neighbours' vanes has jumped, and is never part of the direction.
    """

    time: TimeArray
    names: tuple[str, ...]
    rated_power_kw: FloatArray
    power_kw: FloatArray
    direction_deg: FloatArray | None = None
    temperature_c: FloatArray | None = None
    curve_kw: FloatArray | None = None
    witness_deg: FloatArray | None = None

    @classmethod
    def of(cls, readings: Readings, neighbours: Neighbours) -> Self:
        """From a turbine's records, of which it takes only the time and the temperature."""
        return cls(
            readings.time,
            tuple(turbine.name for turbine in neighbours.turbines),
            np.array([turbine.rated_power_kw for turbine in neighbours.turbines], dtype=float),
            np.where(neighbours.usable, neighbours.normalised_power_kw, np.nan),
            np.where(neighbours.usable, neighbours.direction_deg, np.nan),
            readings.temperature_c,
        )

    @property
    def load(self) -> FloatArray:
        """Each neighbour's power as a share of its rated power."""
        return self.power_kw / self.rated_power_kw[:, None]

    @property
    def vanes_deg(self) -> FloatArray:
        """The neighbours' directions, and the witness's as the last row."""
        vanes_deg = np.full((len(self.names) + 1, self.time.size), np.nan)
        if self.direction_deg is not None:
            vanes_deg[:-1] = self.direction_deg
        if self.witness_deg is not None:
            vanes_deg[-1] = self.witness_deg
        return vanes_deg
