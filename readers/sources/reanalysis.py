"""A reanalysis table as canonical rows."""

import numpy as np
import pyarrow as pa

from windvitals.config.notes import Note
from windvitals.config.plant_sources import ReanalysisSource
from windvitals.config.signals import SIGNALS, SLOT_S
from windvitals.config.units import UNITS
from windvitals.methods.records.arrays import FloatArray
from windvitals.readers.sources.output import Output
from windvitals.readers.sources.plant_rows import PlantRows
from windvitals.readers.values.sentinels import may_be_sentinel
from windvitals.readers.values.units import convert, evident_unit

WEATHER = ("wind_speed_ms", "temperature_c", "pressure_hpa", "air_density_kgm3")
REANALYSIS_SCHEMA = pa.schema(
    [
        ("name", pa.string()),
        ("time", pa.timestamp("us")),
        ("end_time", pa.timestamp("us")),
        *((signal, pa.float64()) for signal in WEATHER),
    ]
)
# With more impossible wind speeds than this, the column is another than was thought.
MAX_IMPOSSIBLE_SHARE = 0.05


def write_reanalysis(rows: PlantRows, source: ReanalysisSource, output: Output) -> None:
    """Appends the rows that have a possible wind speed."""
    if not len(rows.time_us):
        return
    rows.pass_over_rivals()
    values = {signal: _canonical(rows, signal) for signal in rows.values}
    if "wind_u_ms" in values:
        values["wind_speed_ms"] = np.hypot(values["wind_u_ms"], values["wind_v_ms"])
    weather = {
        s: _possible(rows, s, values.get(s, np.full(len(rows.time_us), np.nan))) for s in WEATHER
    }
    known, given = np.isfinite(weather["wind_speed_ms"]), np.isfinite(values["wind_speed_ms"])
    if known.sum() <= (1 - MAX_IMPOSSIBLE_SHARE) * given.sum():
        raise rows.timeline.stage.table.error(
            f"only {known.sum():,} of its {len(known):,} rows have a possible wind speed",
            "Check the column and its unit. Map components as wind_u_ms and wind_v_ms.",
        )
    columns = [pa.repeat(source.name or "reanalysis", len(known)), *rows.intervals_us()]
    columns += [pa.array(weather[signal], from_pandas=True) for signal in WEATHER]
    batch = pa.record_batch(columns, names=REANALYSIS_SCHEMA.names)
    output.write([batch.cast(REANALYSIS_SCHEMA).filter(known)])


def _canonical(rows: PlantRows, signal: str) -> FloatArray:
    own = [value for value in rows.source.missing_values if not isinstance(value, str)]
    raw = rows.values[signal]
    # 999 hPa is a pressure.
    marks = may_be_sentinel(raw, own) & ((signal != "pressure_hpa") | (raw < 0) | np.isin(raw, own))
    raw = np.where(marks, np.nan, raw)
    unit = evident_unit(signal, raw[np.isfinite(raw)], rows.stated_unit(signal))
    if unit != UNITS[signal][0]:
        rows.notes.append(Note("units", "info", f"{signal} was converted from {unit.name}."))
    return convert(raw, unit, SLOT_S, 0)


def _possible(rows: PlantRows, signal: str, values: FloatArray) -> FloatArray:
    low, high = SIGNALS[signal].limits(0)
    impossible = (values < low) | (values > high)
    if count := int(impossible.sum()):
        message = f"{count} values of {signal} are outside {low:g} to {high:g}, and are not used."
        rows.notes.append(Note(f"range_{signal}", "warning", message, count))
    return np.where(impossible, np.nan, values)
