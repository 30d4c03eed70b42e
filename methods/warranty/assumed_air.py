"""How far the real air may be from the air that was assumed for lack of a signal or a setting.

Against its own baseline a turbine hardly feels such an error. Against a warranted curve it is
all there: at 1,800 m the air is 16 % thinner than at the sea, and so is the power below rated.
"""

from dataclasses import dataclass

import numpy as np

from windvitals.config.notes import Note
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.air import Climate
from windvitals.methods.records.density import (
    ASSUMED_HUMIDITY_PCT,
    air_density,
    standard_pressure_hpa,
)

# No wind farm stands higher.
HIGHEST_SITE_M = 5500.0
# The yearly mean temperature of nearly every wind farm lies between these.
WARMEST_C, COLDEST_C = 30.0, 0.0


@stored("assumed_air")
@dataclass(frozen=True)
class AssumedAir:
    """What was assumed, and the least and most that the real density may be of the one used."""

    elevation: bool = False
    temperature: bool = False
    thinnest: float = 1.0
    densest: float = 1.0

    @property
    def words(self) -> str | None:
        """Such as "elevation and temperature". None if nothing was assumed."""
        return " and ".join(n for n in ("elevation", "temperature") if getattr(self, n)) or None

    def notes(self) -> list[Note]:
        """Warnings that ask for what is lacking."""
        notes = []
        if self.elevation:
            message = (
                "The site's elevation is not given and no barometer is used, so sea level is "
                "assumed, and no warranty fails where thinner air could explain it. Set "
                "elevation_m under [site] in site.toml, in metres: 0 at the sea."
            )
            notes.append(Note("elevation", "warning", message))
        if self.temperature:
            message = (
                "The baseline has no temperature or air density, so a warranty is inconclusive "
                "where warmer or colder air could overturn the verdict. Map temperature_c in "
                "site.toml, or add a [[mast]]."
            )
            notes.append(Note("warranty_temperature", "warning", message))
        return notes


MEASURED_AIR = AssumedAir()


def assumed_air(climate: Climate, has_elevation: bool, reference_kgm3: float) -> AssumedAir:
    """From the signals that the baseline had. With no temperature, the reference density served."""
    if climate.leading_signal == "air_density_kgm3":
        return MEASURED_AIR
    measured_hpa = climate.monthly_means.get("pressure_hpa")
    elevation = measured_hpa is None and not has_elevation
    used_hpa = (
        standard_pressure_hpa(climate.height_m) if measured_hpa is None else measured_hpa.mean()
    )
    lowest_hpa = standard_pressure_hpa(HIGHEST_SITE_M) if elevation else used_hpa
    if climate.leading_signal:
        return AssumedAir(elevation, thinnest=float(lowest_hpa / used_hpa))
    thinnest_kgm3, densest_kgm3 = air_density(
        np.array([WARMEST_C, COLDEST_C]),
        np.array([lowest_hpa, used_hpa]),
        np.array(ASSUMED_HUMIDITY_PCT),
    ).tolist()
    # The range holds the density used, so that no verdict contradicts the published interval.
    thinnest, densest = thinnest_kgm3 / reference_kgm3, densest_kgm3 / reference_kgm3
    return AssumedAir(elevation, True, min(thinnest, 1.0), max(densest, 1.0))
