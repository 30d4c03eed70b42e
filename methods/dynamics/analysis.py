"""One turbine-month of high-frequency data, from samples to curves or to a stated refusal."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windvitals.config.dynamics import DynamicsSettings
from windvitals.config.notes import Note
from windvitals.methods.dynamics import checks
from windvitals.methods.dynamics.averages import raw_curves, ten_minute_curve
from windvitals.methods.dynamics.increments import unbroken_starts
from windvitals.methods.dynamics.langevin import Langevin, langevin_curve
from windvitals.methods.dynamics.samples import (
    Samples,
    frozen,
    held_samples,
    plausible_samples,
    sampling_interval_s,
    stopped,
)
from windvitals.methods.dynamics.tables import curve_table, field_table
from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.records.arrays import FloatArray, TimeArray
from windvitals.methods.records.turbine import Turbine

NO_CURVE = Langevin((), (), math.nan)


@dataclass(frozen=True)
class Dynamics:
    """A turbine-month's results. Unless `status` is ok, they are empty and `notes` say why."""

    status: str
    curves: pd.DataFrame
    fields: pd.DataFrame
    langevin: PointCurve
    relaxation_per_s: float
    hours: float
    notes: tuple[Note, ...]


def analyse(
    time: TimeArray,
    wind_speed_ms: FloatArray,
    power_kw: FloatArray,
    turbine: Turbine,
    settings: DynamicsSettings,
) -> Dynamics:
    """Four power curves, the drift and diffusion fields, and the relaxation rate.

    The stamps are sorted and unique. Gaps, stops and NaN may lie anywhere.
    """
    samples = plausible_samples(time, wind_speed_ms, power_kw, turbine)
    notes = checks.unreadable(time.size - len(samples))
    if len(samples) < 2:
        return _refused(checks.too_short(0, time.size, settings), 0, notes, turbine)
    interval_s = sampling_interval_s(samples.time_us)
    held = held_samples(samples, turbine)
    if refusal := checks.slow_logger(interval_s, held, time.size, settings):
        return _refused(refusal, 0, notes, turbine)

    stops = stopped(samples, interval_s, turbine, settings.stop_margin_s)
    stuck = frozen(samples, interval_s, turbine) & ~stops
    notes += checks.set_aside(int(stops.sum()), int(stuck.sum()), settings)
    samples = samples.take(~(stops | stuck))
    hours = len(samples) * interval_s / 3600
    if hours < settings.min_hours:
        return _refused(checks.too_short(hours, time.size, settings), hours, notes, turbine)

    stride = max(round(settings.step_s / interval_s), held)
    langevin, refusal, covered = _reconstruct(samples, interval_s, stride, turbine, settings)
    if refusal and refusal.status == checks.TOO_SLOW and stride > held:
        # A small turbine can be too quick for the usual step, and yet not for its logger.
        stride = held
        langevin, refusal, covered = _reconstruct(samples, interval_s, stride, turbine, settings)
    if refusal:
        return _refused(refusal, hours, notes, turbine)
    notes += checks.remarks(langevin, interval_s, held, covered, len(samples))

    bin_average, max_density = raw_curves(
        samples,
        settings.bin_width_ms,
        settings.power_cell_pct / 100 * turbine.rated_power_kw,
        settings.min_bin_minutes * 60 / interval_s,
    )
    others = {
        "max_density": max_density,
        "bin_average": bin_average,
        "iec_bins": ten_minute_curve(samples, interval_s, settings.bin_width_ms),
    }
    return Dynamics(
        status="ok",
        curves=curve_table(langevin, others, turbine),
        fields=field_table(langevin),
        langevin=_main_points(langevin),
        relaxation_per_s=langevin.relaxation_per_s,
        hours=hours,
        notes=notes,
    )


def _reconstruct(
    samples: Samples, interval_s: float, stride: int, turbine: Turbine, settings: DynamicsSettings
) -> tuple[Langevin, checks.Refusal | None, float]:
    """The dynamics of every `stride`-th sample, any objection, and the share between no gaps."""
    thinned, step_s = samples.take(slice(None, None, stride)), stride * interval_s
    starts = unbroken_starts(thinned.time_us, step_s, settings)
    covered = starts.size * (settings.last_lag - settings.first_lag) / len(thinned)
    if refusal := checks.too_broken(covered, len(samples), interval_s, settings):
        return NO_CURVE, refusal, covered
    if refusal := checks.interpolated(thinned, starts, len(samples), turbine):
        return NO_CURVE, refusal, covered
    if refusal := checks.no_memory(thinned, starts, step_s, len(samples), settings):
        return NO_CURVE, refusal, covered
    langevin = langevin_curve(thinned, starts, turbine, settings)
    return langevin, checks.unresolved(langevin, step_s, len(samples)), covered


def _main_points(langevin: Langevin) -> PointCurve:
    return PointCurve(
        np.array([found[0].wind_speed_ms for found in langevin.points], float),
        np.array([found[0].power_kw for found in langevin.points], float),
    )


def _refused(
    refusal: checks.Refusal, hours: float, notes: tuple[Note, ...], turbine: Turbine
) -> Dynamics:
    return Dynamics(
        status=refusal.status,
        curves=curve_table(NO_CURVE, {}, turbine),
        fields=field_table(NO_CURVE),
        langevin=_main_points(NO_CURVE),
        relaxation_per_s=math.nan,
        hours=hours,
        notes=(refusal.note, *notes),
    )
