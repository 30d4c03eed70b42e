"""The calendar and the time of day at the simulated site, whose zone is UTC."""

import re

import numpy as np

from windvitals.config.signals import SLOT_S
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray, TimeArray

# Latitude and longitude of the first turbine.
ORIGIN_DEG = (52.0, 9.0)
NIGHT = "sunset-sunrise"
# At sunset the sun's centre is this high, for its radius and the refraction of the air.
SUNSET_DEG = -0.833


def day_number(time: TimeArray) -> IntArray:
    """Days since 1970."""
    return time.astype("M8[D]").astype(np.int64)


def weekday(time: TimeArray) -> IntArray:
    """Monday is 0. 1970 began on a Thursday."""
    return (day_number(time) + 3) % 7


def month_number(time: TimeArray) -> IntArray:
    """January is 1."""
    return time.astype("M8[M]").astype(np.int64) % 12 + 1


def in_hours(time: TimeArray, hours: str) -> BoolArray:
    """The slots whose middle lies in hours such as "20:00-05:00" or "sunset-sunrise"."""
    minute = (time - time.astype("M8[D]")) / np.timedelta64(1, "m") + SLOT_S / 120
    if hours == NIGHT:
        return _sun_height_deg(time, minute) < SUNSET_DEG
    if not (given := re.fullmatch(r"(\d\d):(\d\d)-(\d\d):(\d\d)", hours)):
        raise ValueError(f"'{hours}' are not hours. Write 20:00-05:00 or {NIGHT}.")
    start, end = 60 * int(given[1]) + int(given[2]), 60 * int(given[3]) + int(given[4])
    if start < end:
        return (minute >= start) & (minute < end)
    return (minute >= start) | (minute < end)


def _sun_height_deg(time: TimeArray, minute: FloatArray) -> FloatArray:
    """From the sun's place on the ecliptic, to the first order of the orbit's eccentricity."""
    days = (time - np.datetime64("2000-01-01T12:00")) / np.timedelta64(1, "D")
    mean_longitude = np.radians(280.46 + 0.9856474 * days)
    longitude = mean_longitude + np.radians(1.915) * np.sin(np.radians(357.53 + 0.9856003 * days))
    tilt, latitude = np.radians(23.44), np.radians(ORIGIN_DEG[0])
    declination = np.arcsin(np.sin(tilt) * np.sin(longitude))
    ascension = np.arctan2(np.cos(tilt) * np.sin(longitude), np.cos(longitude))
    hour_angle = np.radians(minute / 4 + ORIGIN_DEG[1] - 180) + mean_longitude - ascension
    overhead = np.cos(latitude) * np.cos(declination) * np.cos(hour_angle)
    return np.degrees(np.arcsin(np.sin(latitude) * np.sin(declination) + overhead))
