"""Measured power as it would have been in the turbulence of the warranted curve."""

import math
from dataclasses import dataclass

import numpy as np

from windvitals.config.notes import Note
from windvitals.methods.filters.sectors import diameter_m
from windvitals.methods.records.arrays import FloatArray
from windvitals.methods.records.turbine import Turbine
from windvitals.methods.turbulence import GustTable

# No site's median intensity lies outside these. The signal is then something else.
LEAST_INTENSITY, MOST_INTENSITY = 0.03, 0.35
# With fewer records moved than this, the user is told.
MIN_SHARE = 0.9


@dataclass(frozen=True)
class Turbulence:
    """The columns of `verification`."""

    warranted_turbulence: float = math.nan
    measured_turbulence: float = math.nan
    normalised_share: float = math.nan

    def notes(self) -> list[Note]:
        """A warning if a stated turbulence was not used for nearly all records."""
        if not self.normalised_share < MIN_SHARE:
            return []
        if self.normalised_share or math.isnan(self.measured_turbulence):
            why = (
                f"{1 - self.normalised_share:.0%} of the records have no wind_speed_std_ms. Map "
                "it under [scada.columns]; a mast's is not used"
            )
        else:
            why = (
                f"wind_speed_std_ms gives a median intensity of {self.measured_turbulence:.1%}, "
                "which no wind has. Map the standard deviation in m/s, and not the intensity"
            )
        message = f"Records are verified as they were, and not at warranted_turbulence: {why}."
        return [Note("warranted_turbulence", "warning", message.replace("%", " %"))]


def in_warranted_turbulence(
    wind_speed_ms: FloatArray, power_kw: FloatArray, intensity: FloatArray, turbine: Turbine
) -> tuple[FloatArray, Turbulence]:
    """P - (S(v, I) - S(v, I_ref)) for each record that has an intensity, and what was used."""
    judged = intensity[np.isfinite(power_kw)]
    known = judged[np.isfinite(judged)]
    measured = float(np.median(known)) if known.size else math.nan
    reference = turbine.warranted_turbulence
    if reference is None or turbine.warranted is None or not judged.size:
        return power_kw, Turbulence(measured_turbulence=measured)
    if not LEAST_INTENSITY <= measured <= MOST_INTENSITY:
        return power_kw, Turbulence(reference, measured, 0.0)
    table = GustTable.of(turbine.warranted, reference, diameter_m(turbine))
    moved_kw = power_kw - table.change_kw(wind_speed_ms, intensity, reference)
    return moved_kw, Turbulence(reference, measured, known.size / judged.size)
