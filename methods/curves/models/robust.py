"""Llombart's two least-median-of-squares curves, as models."""

from collections.abc import Callable

import numpy as np

from windvitals.methods.curves.interface import Curve, NotApplicable, SpeedOnly, Training
from windvitals.methods.fitting.bins import bin_index
from windvitals.methods.fitting.lmeds import fit_lmeds_cubics as lmeds_cubics
from windvitals.methods.fitting.lmeds import fit_lmeds_polygon as lmeds_polygon
from windvitals.methods.records.arrays import FloatArray

# Fixes a bin to a twentieth of its scatter; the crowded bins' other records only cost time.
RECORDS_PER_BIN = 400


def fit_lmeds_cubics(training: Training) -> SpeedOnly:
    """A robust cubic for each wind-speed range."""
    return _fit(lmeds_cubics, training)


def fit_lmeds_polygon(training: Training) -> SpeedOnly:
    """A robust line in each bin, joined into one polygon."""
    return _fit(lmeds_polygon, training)


def _fit(lmeds: Callable[[FloatArray, FloatArray, float], Curve], training: Training) -> SpeedOnly:
    index = bin_index(training.wind_speed_ms)
    draw = np.random.default_rng(0).random(index.size)
    rows = np.flatnonzero(draw * np.bincount(index)[index] < RECORDS_PER_BIN)
    wind_ms = training.wind_speed_ms[rows]
    curve = lmeds(wind_ms, training.power_kw[rows], training.turbine.rated_power_kw)
    if np.isnan(curve.power_at(wind_ms[:1])).any():
        raise NotApplicable("no bin has enough records for a median")
    return SpeedOnly(curve)
