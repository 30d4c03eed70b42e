"""Whether the sun is up."""

import numpy as np

from windvitals.methods.records.arrays import BoolArray, FloatArray, TimeArray

# At sunset the sun's centre is this far below the horizon: its radius, and refraction.
SUNSET_ELEVATION_DEG = -0.833


def sun_elevation_deg(time: TimeArray, latitude: float, longitude: float) -> FloatArray:
    """The sun's height at UTC times, by the Astronomical Almanac's low-precision formulae."""
    days = (time - np.datetime64("2000-01-01T12:00")) / np.timedelta64(1, "D")
    anomaly = np.radians(357.529 + 0.98560028 * days)
    mean_deg = 280.459 + 0.98564736 * days
    ecliptic = np.radians(mean_deg + 1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly))
    tilt = np.radians(23.439 - 3.6e-7 * days)
    declination = np.arcsin(np.sin(tilt) * np.sin(ecliptic))
    ascension = np.arctan2(np.cos(tilt) * np.sin(ecliptic), np.cos(ecliptic))
    hour_angle = np.radians(280.46062 + 360.98564737 * days + longitude) - ascension
    north = np.radians(latitude)
    sine = np.sin(north) * np.sin(declination)
    sine += np.cos(north) * np.cos(declination) * np.cos(hour_angle)
    return np.degrees(np.arcsin(np.clip(sine, -1, 1)))


def is_night(time: TimeArray, latitude: float, longitude: float) -> BoolArray:
    """Whether each UTC time lies between sunset and sunrise."""
    return sun_elevation_deg(time, latitude, longitude) < SUNSET_ELEVATION_DEG
