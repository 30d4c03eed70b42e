"""A meter's table as canonical rows: energy by interval, or the readings of a counter."""

import re

import numpy as np
import pyarrow as pa

from windvitals.config.notes import Note
from windvitals.config.plant_sources import MeterSource
from windvitals.config.units import UNITS, Unit
from windvitals.methods.records.arrays import FloatArray, IntArray
from windvitals.readers.formats.layout import plain, unaccented
from windvitals.readers.sources.output import Output
from windvitals.readers.sources.plant_rows import PlantRows
from windvitals.readers.values.sentinels import is_never_measured

REGISTERS = ("energy_kwh", "import_kwh")
# A counter's reading has no end_time.
METER_SCHEMA = pa.schema(
    [
        ("name", pa.string()),
        ("time", pa.timestamp("us")),
        ("end_time", pa.timestamp("us")),
        *((register, pa.float64()) for register in REGISTERS),
    ]
)
COUNTER_WORDS = re.compile(r"count|cumul|accum|lifetime|stand\b|reading|register|index|totali[sz]")
# The seasons make monthly energy rise for up to seven months in a row.
TELLING_RISES = 8
# Energy falls about as often as it rises. A net counter falls too, in calms, but only a little.
MAX_FALLEN_SHARE = 0.05
# A roll-over, a reset or a lost reading takes most of the value away, and is rarer than this.
MAX_DROPS_PER_RISE = 0.1


def write_meter(rows: PlantRows, source: MeterSource, output: Output) -> None:
    """Appends the rows that have a value, in kWh."""
    own = [value for value in source.missing_values if not isinstance(value, str)]
    values = {k: np.where(is_never_measured(v, own), np.nan, v) for k, v in rows.values.items()}
    known = np.isfinite(values["energy_kwh"])
    if len(known) and not known.any():
        raise rows.timeline.stage.table.error(
            f"'{rows.header('energy_kwh')}' has no values", "Check the export and the column."
        )
    if not len(known):
        return
    unit = rows.stated_unit("energy_kwh") or UNITS["energy_kwh"][0]
    if _is_counter(rows, source, values["energy_kwh"][known], unit):
        # Where a meter is swapped, its last reading and the new one's first share their stamp.
        start_us = _reading_times_us(rows)
        start_us = np.append(start_us, start_us[rows.time_us.searchsorted(rows.rivals.time_us)])
        values = {name: np.append(own, rows.rivals[name]) for name, own in values.items()}
        end, hours = pa.nulls(len(start_us), pa.int64()), np.ones(1)
    else:
        rows.pass_over_rivals()
        start_us, end_us = rows.intervals_us()
        end, hours = pa.array(end_us), (end_us - start_us) / 3.6e9
    columns = [pa.repeat(source.name, len(start_us)), pa.array(start_us), end]
    for register in REGISTERS:
        stated = rows.stated_unit(register) or unit if register in values else unit
        kwh = values.get(register, np.full(len(start_us), np.nan)) * stated.factor * source.factor
        kwh *= 1 if stated.is_energy else hours
        # Some exports give what the farm drew a minus sign.
        kwh = kwh if register == "energy_kwh" else np.abs(kwh)
        columns.append(pa.array(kwh.round(9), from_pandas=True))
    if unit != UNITS["energy_kwh"][0]:
        rows.notes.append(Note("units", "info", f"energy_kwh was converted from {unit.name}."))
    batch = pa.record_batch(columns, names=METER_SCHEMA.names).cast(METER_SCHEMA)
    output.write([batch.filter(np.isfinite(values["energy_kwh"]))])


def looks_like_counter(values: FloatArray, header: str = "") -> bool:
    """Whether values in the order of time keep rising, roll-overs and resets aside."""
    steps = np.diff(values)
    rises, falls = steps[steps > 0], -steps[steps < 0]
    is_named = bool(COUNTER_WORDS.search(unaccented(plain(header))))
    if len(rises) < TELLING_RISES:
        return is_named and falls.size == 0
    drops = falls > np.abs(values[:-1][steps < 0]) / 2
    if drops.sum() <= max(1, MAX_DROPS_PER_RISE * len(rises)):
        falls = falls[~drops]
    usual_rises = np.minimum(rises, np.quantile(rises, 0.9))
    return bool(falls.sum() <= MAX_FALLEN_SHARE * usual_rises.sum())


def _is_counter(rows: PlantRows, source: MeterSource, values: FloatArray, unit: Unit) -> bool:
    if source.counter and not unit.is_energy:
        raise rows.timeline.stage.table.error(
            f"a counter cannot be in {unit.name}", "Set units.energy_kwh, or remove counter."
        )
    if source.counter is not None or source.rollover_kwh:
        return source.counter is not False
    if unit.is_energy and looks_like_counter(values * source.factor, rows.header("energy_kwh")):
        message = "The values keep rising, so they were read as a counter. Set counter to change."
        rows.notes.append(Note("meter_counter", "info", message))
        return True
    return False


def _reading_times_us(rows: PlantRows) -> IntArray:
    """A reading is of its stamp's moment, but that of a month's last day is of the day's end."""
    if not rows.are_months:
        return rows.intervals_us()[1] if rows.are_month_ends else rows.time_us
    if not rows.source.stamp:
        raise rows.timeline.stage.table.error(
            "a counter's readings name only their months",
            'Set stamp = "end" if each was taken as its month ended, or else "start".',
        )
    return rows.intervals_us()[rows.source.stamp == "end"]
