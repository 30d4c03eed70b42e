"""What a turbine could produce without a cap, even if its baseline was calm or mostly capped."""

import numpy as np

from windvitals.methods.filters.band import Band
from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.records.arrays import FloatArray
from windvitals.methods.records.turbine import Turbine

GRID_MS = np.arange(0, 45, 0.25)
# Up to the second share of full power a curve is near straight; then it bends over.
STRAIGHT_SHARES = (0.3, 0.7)
# This part of a curve is clear of cut-in, and of most caps.
LOWER_SLOPE_SHARES = (0.15, 0.45)
# The last fifth of a measured curve that stops short of full power may be bent by a cap.
TRUSTED_SHARE = 0.8
# Below the bend, power grows at least with the square of the wind speed.
GROWTH_EXPONENT = 2.0
# The bend takes this many times the wind that a straight line would: more than on real curves.
BEND_STRETCH = 2.3
# A curve that levels out this close to the nameplate, and this tightly, shows the true full power.
FULL_POWER_SHARE = 0.95
FULL_POWER_SIGMA_SHARE = 0.012
# A free turbine scatters as if its wind were this uncertain, and by the share above at the least.
FREE_SIGMA_MS = 0.45
# A curve that ends lower than this share of rated power says too little about the rest.
MIN_REACH_SHARE = 0.05
# Where this share of full power is expected, the output no longer depends on the wind.
FULL_WIND_SHARE = 0.95
# Storm control may lower the output from this far below cut-out, to this share at cut-out.
STORM_RAMP_MS = 6.0
STORM_RAMP_SHARE = 0.6


def capability_curve(band: Band, turbine: Turbine) -> PointCurve:
    """The measured curve, raised to a cautious continuation that ends at full power.

    A stall-regulated rotor has no set full power, so its curve stays as measured.
    """
    measured_kw = band.centre.power_at(GRID_MS)
    if not band.fitted or measured_kw.max() < MIN_REACH_SHARE * turbine.rated_power_kw:
        return PointCurve(np.empty(0), np.empty(0))
    if turbine.regulation == "stall":
        return PointCurve(GRID_MS, measured_kw)
    below_data = np.minimum(GRID_MS / max(band.scale.wind_speed_ms[0], GRID_MS[1]), 1) ** 3
    rising_kw = np.maximum.accumulate(measured_kw * below_data)
    reached_kw = rising_kw[-1]
    rated_kw = turbine.rated_power_kw
    tight = band.scale.power_at(GRID_MS)[measured_kw.argmax()] <= FULL_POWER_SIGMA_SHARE * rated_kw
    shown = tight and reached_kw >= FULL_POWER_SHARE * rated_kw
    full_kw = (
        reached_kw if shown else max(rated_kw * _share_of_warranted(band, turbine), reached_kw)
    )
    low_kw, bend_kw = np.multiply(STRAIGHT_SHARES, full_kw)
    trusted_kw = min(bend_kw, TRUSTED_SHARE * reached_kw)
    # A baseline of strong winds alone does not say where the slope lies.
    if measured_kw[0] >= trusted_kw:
        return PointCurve(np.empty(0), np.empty(0))
    trusted_ms = np.interp(trusted_kw, rising_kw, GRID_MS)
    grown_kw = trusted_kw * (GRID_MS / trusted_ms) ** GROWTH_EXPONENT
    slope_kw = np.where(trusted_ms > GRID_MS, rising_kw, grown_kw)
    low_ms, bend_ms = np.interp([low_kw, bend_kw], slope_kw, GRID_MS)
    straight_ms = (bend_ms - low_ms) * (full_kw - bend_kw) / (bend_kw - low_kw)
    left = 1 - np.clip((GRID_MS - bend_ms) / max(BEND_STRETCH * straight_ms, 1), 0, 1)
    continued_kw = np.where(bend_ms > GRID_MS, slope_kw, full_kw - (full_kw - bend_kw) * left**2)
    return PointCurve(GRID_MS, np.maximum(rising_kw, continued_kw))


def _share_of_warranted(band: Band, turbine: Turbine) -> float:
    """What the lower slope yields of the warranted curve, at most 1.

    A turbine that was short at every wind speed throughout its baseline was not capped there.
    """
    if turbine.warranted is None:
        return 1.0
    warranted_kw = turbine.warranted.power_at(GRID_MS)
    rising = np.maximum.accumulate(warranted_kw) / turbine.rated_power_kw
    slope = (rising > LOWER_SLOPE_SHARES[0]) & (rising < LOWER_SLOPE_SHARES[1])
    if not slope.any():
        return 1.0
    return min(float(band.centre.power_at(GRID_MS[slope]).sum() / warranted_kw[slope].sum()), 1)


def free_scale(band: Band, capability: PointCurve) -> PointCurve:
    """σ by wind speed: as measured, but no wider than a turbine without a wandering cap has it."""
    slope = np.gradient(capability.power_kw, GRID_MS)
    widest_kw = np.hypot(FREE_SIGMA_MS * slope, FULL_POWER_SIGMA_SHARE * capability.power_kw.max())
    return PointCurve(GRID_MS, np.minimum(band.scale.power_at(GRID_MS), widest_kw))


def storm_share(wind_speed_ms: FloatArray, turbine: Turbine) -> FloatArray:
    """The lowest share of full power that storm control explains at each wind speed."""
    ramp_ms = (turbine.cut_out_ms - STORM_RAMP_MS, turbine.cut_out_ms)
    return np.interp(wind_speed_ms, ramp_ms, (1, STORM_RAMP_SHARE))
