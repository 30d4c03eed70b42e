"""A made-up turbine with a straight power curve, and losses to plant in its records."""

from dataclasses import replace
from datetime import date
from functools import cache

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from windvitals.config.states import State
from windvitals.methods.losses.energy import NO_CAUSE, Losses
from windvitals.methods.patterns.episodes import Searched, find_episodes
from windvitals.methods.patterns.recurring import month_signs, sample_of
from windvitals.methods.patterns.samples import Operation, at_same_times
from windvitals.methods.records.calendar import Span
from windvitals.methods.records.readings import Readings
from windvitals.methods.records.turbine import Turbine

RATED_KW = 2000.0
FIRST, LAST = date(2021, 5, 1), date(2021, 7, 1)


def wander(rng, records, hours):
    """Standard normal values that forget their past in so many hours."""
    kept = np.exp(-1 / (6 * hours))
    return lfilter([np.sqrt(1 - kept**2)], [1, -kept], rng.normal(size=records))


@cache
def sound(name="T1", zone="UTC", first=FIRST, last=LAST, seed=0):
    """Turbines of one seed share the weather, and each has its own 3 % of scatter."""
    time, rng = Span(first, last, zone).time, np.random.default_rng(seed)
    afternoon = np.cos(2 * np.pi * (pd.DatetimeIndex(time).hour.to_numpy() - 14) / 24)
    wind_ms = 6.2 * np.hypot(wander(rng, len(time), 10), wander(rng, len(time), 10))
    direction_deg = 150 * wander(rng, len(time), 40) % 360
    temperature_c = 17 + 3 * afternoon + 4 * wander(rng, len(time), 30)
    curve_kw = np.interp(wind_ms, [3, 12], [0, RATED_KW])
    scatter = np.random.default_rng([seed, *name.encode()]).normal(1, 0.03, len(time))
    turbine = Turbine(name, RATED_KW, latitude=52.0, longitude=10.0)
    readings = Readings.of(
        turbine,
        time,
        wind_speed_ms=wind_ms,
        power_kw=curve_kw * scatter,
        wind_direction_deg=direction_deg,
        temperature_c=temperature_c,
    )
    state = np.where(curve_kw > 0, State.NORMAL, State.LOW_WIND)
    return Operation(turbine, readings, state, curve_kw, np.zeros(len(time), bool), zone, turbine)


def clock(operation):
    return pd.DatetimeIndex(operation.readings.time, tz="UTC").tz_convert(operation.zone)


def since(operation, day):
    return clock(operation).tz_localize(None) >= pd.Timestamp(day)


def in_hours(operation, first, end):
    return (clock(operation).hour.to_numpy() - first) % 24 < (end - first) % 24


def in_sector(operation, first_deg, end_deg):
    return (operation.readings.direction_deg - first_deg) % 360 < (end_deg - first_deg) % 360


def with_power(operation, rows, power_kw):
    power_kw = np.where(rows, power_kw, operation.readings.power_kw)
    return replace(operation, readings=replace(operation.readings, power_kw=power_kw))


def weakened(operation, rows, loss):
    return with_power(operation, rows, operation.readings.power_kw * (1 - loss))


def capped(operation, rows, share):
    return with_power(operation, rows, np.minimum(operation.readings.power_kw, share * RATED_KW))


def stopped(operation, rows, logged=False):
    rows = rows & (operation.curve_kw > 0)
    state = np.where(rows, State.ALARM if logged else State.STOPPED, operation.state)
    return replace(with_power(operation, rows, 0), state=state, fault=rows & logged)


def planted_kwh(before, after):
    return (before.readings.power_kw - after.readings.power_kw).sum() / 6


def episodes(operation, loss, neighbours=()):
    """What the pipeline finds: the signs of each month, and then all months together."""
    local = clock(operation)
    span = Span(local[0].date(), local[-1].date().replace(day=1), operation.zone)
    signs = tuple(
        (month, sign.cause)
        for month, rows in span.by_month()
        for sign in month_signs(_part(operation, rows))
        if sign.loss == loss
    )
    stood = np.isin(operation.state, (State.STOPPED, State.ALARM))
    losses = Losses(np.where(stood, operation.state, NO_CAUSE), stood * operation.curve_kw)
    beside = at_same_times(operation, [sample_of(other, loss) for other in neighbours])
    searched = Searched(span, operation, loss, beside, signs, (span.first, span.last))
    return [episode for episode, _ in find_episodes(searched, losses)]


def _part(operation, rows):
    columns = ("readings", "state", "curve_kw", "fault")
    return replace(operation, **{name: getattr(operation, name)[rows] for name in columns})
