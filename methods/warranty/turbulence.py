"""Measured power as it would have been in the turbulence of the warranted curve."""

import math
from dataclasses import dataclass

import numpy as np

from windvitals.config.notes import Note
from windvitals.methods.filters.sectors import diameter_m
from windvitals.methods.records.arrays import FloatArray
from windvitals.methods.records.turbine import Turbine
from windvitals.methods.turbulence import GustTable

NO_DEVIATION = Note(
    "warranted_turbulence",
    "warning",
    "warranted_turbulence is set, but most records have no wind_speed_std_ms, so they are verified "
    "in the turbulence that they had. Map that signal.",
)


@dataclass(frozen=True)
class Turbulence:
    """The columns of `verification`. The warranted one is NaN unless most records were moved."""

    warranted_turbulence: float = math.nan
    measured_turbulence: float = math.nan


def in_warranted_turbulence(
    wind_speed_ms: FloatArray, power_kw: FloatArray, intensity: FloatArray, turbine: Turbine
) -> tuple[FloatArray, Turbulence]:
    """P - (S(v, I) - S(v, I_ref)) for each record that has an intensity, and what was used."""
    judged = intensity[np.isfinite(power_kw)]
    known = judged[np.isfinite(judged)]
    measured = float(np.median(known)) if known.size else math.nan
    reference = turbine.warranted_turbulence
    if reference is None or turbine.warranted is None or not known.size:
        return power_kw, Turbulence(math.nan, measured)
    table = GustTable.of(turbine.warranted, reference, diameter_m(turbine))
    used = Turbulence(reference if 2 * known.size >= judged.size else math.nan, measured)
    return power_kw - table.change_kw(wind_speed_ms, intensity, reference), used
