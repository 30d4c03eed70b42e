"""High-frequency data from the relaxation model, with its truth.

dP/dt = -α (P - P_stat(u)) + √D2 Γ(t), where Γ has variance 2δ: equation 2 of Gottschall and
Peinke, How to improve the estimation of power curves for wind turbines.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.records.arrays import FloatArray, TimeArray
from windvitals.methods.records.turbine import Turbine

START = np.datetime64("2024-01-01T00:00:00", "us")
RATED_WIND_MS = 11.0
# The mean wind sweeps this range and back, so that half a day covers the whole curve.
SWEEP_MS = (4.0, 16.0)
SWEEP_PERIOD_S = 12 * 3600
# The paper's stepped diffusion falls to a tenth behind the step.
STEP_FACTOR = 0.1
# The integration resolves the wind's path and the diffusion step between two samples.
SUBSTEPS = 5
# After this many relaxation times, a path has forgotten where it began.
FORGETTING_TIMES = 30
DEMO_SAMPLES = 86_400


@dataclass(frozen=True)
class Relaxation:
    """What the logger recorded, and the truth behind it."""

    time: TimeArray
    wind_speed_ms: FloatArray
    power_kw: FloatArray
    true_power_kw: FloatArray
    curve: PointCurve
    relaxation_per_s: float
    diffusion_kw2_per_s: float
    step_kw: float | None


def cubic_curve(rated_power_kw: float, rated_wind_ms: float = RATED_WIND_MS) -> PointCurve:
    """Power that rises with the cube of the wind speed, then turns sharply level."""
    wind_speed_ms = np.linspace(0, rated_wind_ms, 221)
    return PointCurve(wind_speed_ms, rated_power_kw * (wind_speed_ms / rated_wind_ms) ** 3)


def simulate_relaxation(
    samples: int,
    *,
    rated_power_kw: float = 2000.0,
    curve: PointCurve | None = None,
    interval_s: float = 1.0,
    turbulence: float = 0.1,
    gust_time_s: float = 30.0,
    relaxation_per_s: float = 0.2,
    diffusion_kw2_per_s: float | None = None,
    step_kw: float | None = None,
    power_noise_kw: float = 0.0,
    wind_noise_ms: float = 0.0,
    start: np.datetime64 = START,
    seed: int = 0,
) -> Relaxation:
    """Power that relaxes towards `curve`, by default a cubic one, in turbulent wind.

    The default diffusion scatters power by 3 % of rated in steady wind. Above `step_kw` it falls
    to a tenth. Measurement noise is white, and changes nothing else for a given seed.
    """
    curve = curve or cubic_curve(rated_power_kw)
    if diffusion_kw2_per_s is None:
        diffusion_kw2_per_s = relaxation_per_s * (0.03 * rated_power_kw) ** 2
    gusts, kicks, meter, anemometer = np.random.default_rng(seed).spawn(4)
    elapsed_s = np.arange(samples) * interval_s
    phase = np.abs(2 * (elapsed_s / SWEEP_PERIOD_S % 1) - 1)
    mean_ms = np.interp(phase, (0, 1), SWEEP_MS[::-1])
    gust = _red_noise(samples, interval_s / gust_time_s, gusts)
    wind_speed_ms = np.maximum(mean_ms * (1 + turbulence * gust), 0)

    decay = relaxation_per_s * interval_s
    scatter_kw = math.sqrt(diffusion_kw2_per_s / relaxation_per_s)
    power_kw = _follow(curve, wind_speed_ms, decay)
    if step_kw is None:
        power_kw += scatter_kw * _red_noise(samples, decay, kicks)
    else:
        power_kw += _stepped_noise(step_kw - power_kw, scatter_kw, decay, kicks)
    return Relaxation(
        time=start.astype("datetime64[us]") + np.rint(elapsed_s * 1e6).astype("timedelta64[us]"),
        wind_speed_ms=np.maximum(wind_speed_ms + anemometer.normal(0, wind_noise_ms, samples), 0),
        power_kw=power_kw + meter.normal(0, power_noise_kw, samples),
        true_power_kw=power_kw,
        curve=curve,
        relaxation_per_s=relaxation_per_s,
        diffusion_kw2_per_s=diffusion_kw2_per_s,
        step_kw=step_kw,
    )


def demo_stretch(turbine: Turbine, start: np.datetime64, seed: int = 0) -> pd.DataFrame:
    """A day at 1 Hz that covers the turbine's warranted curve, or else a cubic one."""
    run = simulate_relaxation(
        DEMO_SAMPLES,
        rated_power_kw=turbine.rated_power_kw,
        curve=turbine.warranted,
        turbulence=0.14,
        diffusion_kw2_per_s=0.2 * (0.015 * turbine.rated_power_kw) ** 2,
        power_noise_kw=0.003 * turbine.rated_power_kw,
        start=start,
        seed=seed,
    )
    return pd.DataFrame(
        {
            "turbine": turbine.name,
            "time": run.time,
            "wind_speed_ms": run.wind_speed_ms.round(2),
            "power_kw": run.power_kw.round(1),
        }
    )


def _red_noise(samples: int, decay: float, rng: np.random.Generator) -> FloatArray:
    """An exact Ornstein-Uhlenbeck path of unit variance that keeps exp(-decay) per sample."""
    kept = math.exp(-decay)
    kicks = rng.standard_normal(samples)
    kicks[1:] *= math.sqrt(1 - kept**2)
    return lfilter([1.0], [1.0, -kept], kicks)


def _follow(curve: PointCurve, wind_speed_ms: FloatArray, decay: float) -> FloatArray:
    """Power without dynamical noise, in a wind that runs straight from sample to sample."""
    kept = math.exp(-decay / SUBSTEPS)
    change_ms = np.diff(wind_speed_ms)
    pull_kw = np.zeros(wind_speed_ms.size)
    pull_kw[:1] = curve.power_at(wind_speed_ms[:1])
    for part in (np.arange(SUBSTEPS) + 0.5) / SUBSTEPS:
        target_kw = curve.power_at(wind_speed_ms[:-1] + part * change_ms)
        pull_kw[1:] = kept * pull_kw[1:] + (1 - kept) * target_kw
    return lfilter([1.0], [1.0, -math.exp(-decay)], pull_kw)


def _stepped_noise(
    headroom_kw: FloatArray, scatter_kw: float, decay: float, rng: np.random.Generator
) -> FloatArray:
    """Dynamical noise whose diffusion drops while it exceeds `headroom_kw` (Itô).

    No linear filter gives this, so the series is cut into lanes that advance side by side. A
    second pass, with the same kicks, starts each lane where the one before it ended.
    """
    length = max(math.ceil(FORGETTING_TIMES / decay), math.isqrt(headroom_kw.size) // 4)
    lanes = math.ceil(headroom_kw.size / length)
    headroom = np.resize(headroom_kw, (lanes, length)).T.copy()
    kept = math.exp(-decay / SUBSTEPS)
    kicks_kw = rng.standard_normal((length, SUBSTEPS, lanes), dtype=np.float32)
    kicks_kw *= scatter_kw * math.sqrt(1 - kept**2)
    path_kw = np.zeros((length, lanes))
    state_kw = np.zeros(lanes)
    for _ in range(2):
        state_kw = np.roll(state_kw, 1)
        for row in range(length):
            path_kw[row] = state_kw
            for kick_kw in kicks_kw[row]:
                damping = np.where(state_kw > headroom[row], math.sqrt(STEP_FACTOR), 1.0)
                state_kw = kept * state_kw + damping * kick_kw
    return path_kw.T.ravel()[: headroom_kw.size]
