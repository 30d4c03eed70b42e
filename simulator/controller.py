"""The controller's settings, and the pitch and rotor speed that follow from them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windvitals.methods.records.arrays import FloatArray
from windvitals.simulator.controller_faults import (
    PitchChange,
    PowerLimitChange,
    RotorSpeedChange,
    WindLimit,
)
from windvitals.simulator.faults import Fault
from windvitals.simulator.noise import Noise
from windvitals.simulator.orders import Sensed

# As on the Senvion MM82 of La Haute Borne: the lowest and highest speed while it generates, the
# share of rated power at which it would reach the highest at 1.225 kg/m³, and its speed at rest.
LOWEST_RPM = 9.2
TOP_RPM = 17.2
TOP_AT_SHARE = 0.36
DESIGN_DENSITY_KGM3 = 1.225
IDLING_RPM = 0.9
# Gusts round the corners of a 10-minute curve over about this much speed.
CORNER_RPM = 0.5
# Standard deviations, as shares of the speed between its limits: from record to record, over
# weeks, and from turbine to turbine. The counter's own noise is there at the limits too.
SPEED_SCATTER = 0.012
SPEED_WANDER = 0.001
SPEED_TUNING = 0.002
COUNTER_RPM = 0.015
PITCH_NOISE_DEG = 0.05


@dataclass(frozen=True)
class Settings:
    """Slot by slot. The speeds and the limit are shares of the design's values.

    `standing` is the share of the record for which a changed cut-in or cut-out stops the turbine.
    """

    fine_pitch_deg: FloatArray
    speed: FloatArray
    top_speed: FloatArray
    limit: FloatArray
    standing: FloatArray


def settings_of(faults: Sequence[Fault], sensed: Sensed) -> Settings:
    """The design's settings, as the faults change them."""
    fine_pitch_deg, standing = np.zeros((2, len(sensed.time)))
    speed, top_speed, limit = np.ones((3, len(sensed.time)))
    for fault in faults:
        rows = fault.active(sensed.time)
        if isinstance(fault, PitchChange):
            fine_pitch_deg[rows] += fault.by_deg
        elif isinstance(fault, RotorSpeedChange):
            speed[rows] *= 1 + fault.by_pct / 100
            top_speed[rows] *= 1 + fault.top_pct / 100
        elif isinstance(fault, PowerLimitChange):
            limit[rows] = fault.share_of_rated
        elif isinstance(fault, WindLimit):
            standing = np.maximum(standing, fault.standing(sensed))
    return Settings(fine_pitch_deg, speed, top_speed, limit, standing)


def pitch_deg(spilled: FloatArray, settings: Settings, noise: Noise) -> FloatArray:
    """The angle that spills a share of rated power, and the fine pitch where none is spilled."""
    spilling_deg = np.where(spilled > 0, 9 * np.sqrt(np.maximum(spilled, 0)), -np.inf)
    angle_deg = np.maximum(spilling_deg, settings.fine_pitch_deg)
    return angle_deg + PITCH_NOISE_DEG * noise.white("pitch")


def rotor_speed_rpm(
    share: FloatArray, density_kgm3: FloatArray, settings: Settings, noise: Noise
) -> FloatArray:
    """The speed at which the rotor makes a share of rated power.

    Between its limits the rotor holds its tip-speed ratio, so the speed goes with the wind, as the
    cube root of power over density. The same power takes more speed in summer.
    """
    tuning = SPEED_TUNING * noise.stream("speed tuning").standard_normal()
    scatter = SPEED_SCATTER * noise.red("speed", 0.3) + SPEED_WANDER * noise.slow("speed drift", 12)
    free_rpm = TOP_RPM * np.cbrt(share / TOP_AT_SHARE * DESIGN_DENSITY_KGM3 / density_kgm3)
    free_rpm *= settings.speed * (1 + tuning + scatter)
    held_rpm = LOWEST_RPM + _excess_rpm(free_rpm, LOWEST_RPM)
    held_rpm -= _excess_rpm(free_rpm, TOP_RPM * settings.top_speed)
    return np.where(share > 0, held_rpm, IDLING_RPM) + COUNTER_RPM * noise.white("counter")


def _excess_rpm(speed_rpm: FloatArray, limit_rpm: FloatArray | float) -> FloatArray:
    """max(speed - limit, 0), with a round corner."""
    return CORNER_RPM * np.logaddexp(0, (speed_rpm - limit_rpm) / CORNER_RPM)
