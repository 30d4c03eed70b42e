"""The readings that are labelled, from the turbine's signals, the mast's and the log."""

import numpy as np

from windvitals.config.notes import Note
from windvitals.methods.records.air import AIR_SIGNALS, Climate, fit_climate, month_density
from windvitals.methods.records.alarms import overlap
from windvitals.methods.records.arrays import BoolArray, FloatArray
from windvitals.methods.records.readings import Readings
from windvitals.tasks.engine.records import READINGS
from windvitals.tasks.labels.job import LabelJob


def weather_of(job: LabelJob) -> dict[str, FloatArray]:
    """The turbine's weather signals, with the mast's where it has none."""
    weather = {"wind_speed_ms": job.signal(job.signals, "wind_speed_ms")}
    for name in AIR_SIGNALS:
        own = job.signal(job.signals, name)
        weather[name] = np.where(np.isnan(own), job.signal(job.mast, name), own)
    return weather


def climate_of(job: LabelJob, weather: dict[str, FloatArray]) -> Climate:
    """The baseline's air, at the height of the hub."""
    return fit_climate(
        weather, job.span.month_of_year, job.elevation_m + (job.turbine.hub_height_m or 0)
    )


def readings_of(job: LabelJob, weather: dict[str, FloatArray], climate: Climate) -> Readings:
    """The turbine's signals, with the air density, the mast's wind and the logged seconds."""
    time = job.span.time
    signals = {name: values for name, values in job.signals.items() if name in READINGS}
    signals["temperature_c"] = weather["temperature_c"]
    signals["air_density_kgm3"] = np.concatenate(
        [
            month_density({n: values[rows] for n, values in weather.items()}, month.month, climate)
            for month, rows in job.span.by_month()
        ]
    )
    signals["mast_wind_speed_ms"] = job.signal(job.mast, "wind_speed_ms")
    signals["mast_direction_deg"] = job.signal(job.mast, "wind_direction_deg")
    signals["alarm_s"] = job.signal(job.signals, "downtime_s")
    if job.events is not None:
        logged = overlap(job.events, time)
        signals["alarm_s"] = np.fmax(signals["alarm_s"], logged.per_slot(logged.events.stops))
        signals["curtailment_s"] = logged.per_slot(~logged.events.stops)
    return Readings.of(job.turbine, time, **signals)


def has_bad_value(job: LabelJob) -> BoolArray:
    """Wind speed or power was impossible, and neither was absent, since `missing` comes first."""
    bad = [np.isfinite(values) for values in job.impossible.values()]
    present = [np.isfinite(job.signal(job.signals, name)) for name in job.impossible]
    return np.any(bad, axis=0) & np.all(np.logical_or(bad, present), axis=0)


def climate_notes(climate: Climate) -> list[Note]:
    """Says so if nothing can be normalised."""
    if climate.leading_signal:
        return []
    message = (
        "The baseline has no temperature or air density, so nothing is normalised and the "
        "indices swing with the season. Map temperature_c, or add a mast."
    )
    return [Note("air_density", "info", message)]


def bridging_notes(weather: dict[str, FloatArray], rows: slice, climate: Climate) -> list[Note]:
    """Says how many of a month's records borrow their air density."""
    name = climate.leading_signal
    if name is None:
        return []
    count = int((np.isnan(weather[name][rows]) & np.isfinite(weather["wind_speed_ms"][rows])).sum())
    message = (
        f"{count} records lack {name}. They are normalised with the air density of the records "
        "around them, or of that month in the baseline if the whole month lacks it."
    )
    return [Note("air_density", "info", message, count)] if count else []
