"""Weather signals against those of the other stations, and what stands in for a bad one."""

from collections.abc import Mapping

import numpy as np

from windvitals.methods.filters.runs import long_runs
from windvitals.methods.records.arrays import FloatArray
from windvitals.methods.records.turbine import Turbine
from windvitals.methods.sensors.faults import (
    DIRECTION,
    POWER,
    TEMPERATURE,
    WIND,
    Fault,
    Signals,
    Symptom,
    records_in,
)
from windvitals.methods.sensors.scale import follows_closely, implied_wind_ms
from windvitals.methods.sensors.usual import TOLERANCE, Usual
from windvitals.methods.sensors.votes import daily_means, day_of_slot, lasting, median_of, outvoted

Stations = Mapping[str, Signals]

# Two stations alone, such as a low mast and a nacelle, part further without a fault.
TIED_FACTOR = 1.5
# In a tie, the thermometer is blamed that is this much further from the baseline's same month.
CLEARLY_FURTHER_K = 4.0
# No month is this much warmer than the same month of another year, and no three days twice that.
OUT_OF_SEASON_K = 14.0
# A smaller error of the anemometer, as a logarithm, is sized by the fleet comparison.
MISREADING = 0.18
# A cap leaves the power flat, and a misreading anemometer leaves it following the wind.
MIN_CORRELATION = 0.6
# A shorter gap in a weather signal is bridged by the records around it.
SILENT_H = 24


def offsets(own: Signals, others: Stations, usual: Usual, month_of_year: int) -> list[Fault]:
    """Days on which a signal has jumped or drifted away from the other stations'."""
    faults = []
    for name in (name for name in TOLERANCE if name in own):
        theirs = _as_own(name, others, usual, len(own[name]))
        departure, day = daily_means(own[name] - theirs), day_of_slot(len(own[name]))
        for found in outvoted(departure, TOLERANCE[name]):
            rows, certain = found.days[day] & np.isfinite(own[name]), not found.tied
            if found.tied and abs(found.size) < TIED_FACTOR * TOLERANCE[name]:
                continue
            if found.tied and name == TEMPERATURE:
                anomaly = own[name][rows].mean() - usual.temperature_c[month_of_year - 1]
                if abs(anomaly - found.size) - abs(anomaly) > CLEARLY_FURTHER_K:
                    continue
                certain = bool(abs(anomaly) - abs(anomaly - found.size) > CLEARLY_FURTHER_K)
            faults.append(Fault(name, Symptom.OFFSET, rows, found.size, certain))
    return faults


def out_of_season(own: Signals, usual: Usual, month_of_year: int) -> list[Fault]:
    """A thermometer that is far above its baseline's same month, as in degrees Fahrenheit.

    It needs no neighbour, and so also sees a change to all the turbines at once.
    """
    if TEMPERATURE not in own:
        return []
    anomaly = daily_means(own[TEMPERATURE]) - usual.temperature_c[month_of_year - 1]
    judged, warm = np.isfinite(anomaly), anomaly > OUT_OF_SEASON_K
    clear = warm if warm[judged].all() else anomaly > 2 * OUT_OF_SEASON_K
    day, known = day_of_slot(len(own[TEMPERATURE])), np.isfinite(own[TEMPERATURE])
    return [
        Fault(TEMPERATURE, Symptom.OUT_OF_SEASON, days[day] & known, np.nanmedian(anomaly[days]))
        for days in lasting(clear, warm, judged)
    ]


def misreading(own: Signals, others: Stations, usual: Usual, turbine: Turbine) -> list[Fault]:
    """Days on which the turbine's power and the other stations agree against its anemometer.

    A wake lowers the wind and the power, and ice the power alone: neither has both against it.
    """
    if not (WIND in own and POWER in own):
        return []
    wind_ms = own[WIND]
    implied_ms = implied_wind_ms(own[POWER], usual.curve, turbine.rated_power_kw)
    around_ms = stand_in(WIND, others, usual, len(wind_ms))
    common = np.where(np.isfinite(wind_ms + implied_ms) & (around_ms > 0), 1, np.nan)
    read, implied, around = (daily_means(ms * common) for ms in (wind_ms, implied_ms, around_ms))
    by_power, by_others = (np.log(np.maximum(read / ms, 0.01)) for ms in (implied, around))
    # The smaller of the two, where they point the same way.
    error = np.where(by_power * by_others > 0, np.fmin(np.abs(by_power), np.abs(by_others)), 0)
    faults, day = [], day_of_slot(len(wind_ms))
    for days in lasting(error > MISREADING, error > MISREADING / 2, np.isfinite(by_power)):
        rows, factor = days[day] & np.isfinite(common), np.exp(np.nanmedian(by_power[days]))
        if factor < 1 or follows_closely(wind_ms[rows], implied_ms[rows], MIN_CORRELATION):
            faults.append(Fault(WIND, Symptom.MISREADS, days[day] & np.isfinite(wind_ms), factor))
    return faults


def silences(as_read: Signals, usual: Usual, slots: int) -> list[Fault]:
    """Days on end in which records arrive, without a weather signal that the baseline had."""
    absent, faults = np.full(slots, np.nan), []
    arriving = np.flatnonzero(np.isfinite(as_read.get(WIND, absent)))
    for name in usual.weather:
        rows = np.zeros(slots, bool)
        lacking = np.isnan(as_read.get(name, absent)[arriving])
        rows[arriving] = long_runs(lacking, records_in(SILENT_H))
        faults += [Fault(name, Symptom.SILENT, rows)] if rows.any() else []
    return faults


def stand_in(name: str, others: Stations, usual: Usual, slots: int) -> FloatArray:
    """The median of the other stations, each plus the usual lead; of directions, the first."""
    theirs = _as_own(name, others, usual, slots)
    if name == DIRECTION:
        return theirs[np.isfinite(theirs).argmax(axis=0), np.arange(slots)] % 360
    return median_of(theirs)


def _as_own(name: str, others: Stations, usual: Usual, slots: int) -> FloatArray:
    """A row per station that has the signal, or one row of NaN."""
    leads = {s: usual.lead(name, s) for s, signals in others.items() if name in signals}
    rows = [
        others[station][name] * np.exp(lead) if name == WIND else others[station][name] + lead
        for station, lead in leads.items()
    ]
    return np.array(rows or [np.full(slots, np.nan)])
