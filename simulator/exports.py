"""A simulated farm as an operator would hold it: CSV exports and a site.toml."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import tomlkit
from numpy.typing import NDArray

from windvitals.config.errors import ConfigError
from windvitals.config.signals import REQUIRED_SIGNALS
from windvitals.methods.records.arrays import TimeArray
from windvitals.simulator.data_faults import Renamed
from windvitals.simulator.design import design_curve
from windvitals.simulator.farm import SimulatedFarm
from windvitals.simulator.journal import journal_of
from windvitals.simulator.orders import OperatingRule

# The first line of site.toml. It alone allows the folder to be written again.
SIGNATURE = "# Written by the windvitals simulator, which may overwrite this site."
SCADA_HEADERS = {
    "power_kw": "Active power (kW)",
    "wind_speed_ms": "Wind speed (m/s)",
    "wind_speed_std_ms": "Wind speed std (m/s)",
    "wind_direction_deg": "Wind direction (deg)",
    "nacelle_direction_deg": "Nacelle position (deg)",
    "temperature_c": "Ambient temperature (C)",
    "pitch_deg": "Pitch angle (deg)",
    "power_setpoint_kw": "Power set point (kW)",
    "rotor_speed_rpm": "Rotor speed (rpm)",
}
MAST_HEADERS = {
    "time": "Timestamp",
    "wind_speed_ms": "Wind speed (m/s)",
    "wind_direction_deg": "Wind direction (deg)",
}
ALARM_HEADERS = {
    name: name.capitalize() for name in ("turbine", "start", "end", "code", "message", "category")
}
WARRANTED_FILE = "warranted.csv"


def write_site(
    farm: SimulatedFarm,
    folder: Path | str,
    *,
    signals: Sequence[str] = tuple(SCADA_HEADERS),
    monthly_files: bool = True,
    mast: bool = True,
    alarms: bool = True,
    warranted: bool = False,
    price_per_mwh: float | None = None,
    elevation: bool = True,
) -> None:
    """Write site.toml and data/: scada-YYYY-MM.csv (or scada.csv), and mast and alarms likewise.

    `signals` are keys of `SCADA_HEADERS`; power and wind speed are always written. The warranted
    curve is written if asked for, or if the turbines carry one. Writing a longer run of the same
    farm again leaves the bytes of the earlier monthly files as they were. Without `elevation`,
    site.toml does not say how high the site lies.
    """
    folder = Path(folder)
    _refuse_foreign_site(folder)
    headers = {name: SCADA_HEADERS[name] for name in (*REQUIRED_SIGNALS, *signals)}
    warranted = warranted or farm.spec.warranted
    data = folder / "data"
    data.mkdir(parents=True, exist_ok=True)
    site = _site_facts(farm, warranted, price_per_mwh, elevation)
    site |= _sources(farm, headers, mast, alarms) | _operating_rules(farm)
    events, toggles = journal_of(farm)
    if events:
        site["events"] = events
    (folder / "site.toml").write_text(f"{SIGNATURE}\n\n{tomlkit.dumps(site)}", encoding="utf-8")
    for stale in [path for kind in ("scada", "mast", "alarms") for path in _exports(data, kind)]:
        stale.unlink()
    for stale in data.glob("toggle-*.csv"):
        stale.unlink()
    for path, periods_on in toggles.items():
        _write_csv(periods_on, folder / path)

    periods = _periods(farm.time, monthly_files)
    _write_scada(farm, headers, data, periods)
    if mast:
        _write_mast(farm, data, periods)
    if alarms:
        _write_alarms(farm, data, periods)
    if warranted:
        curve = design_curve(farm.spec.rated_power_kw)
        points = {"Wind speed (m/s)": curve.wind_speed_ms, "Power (kW)": curve.power_kw}
        _write_csv(pa.table(points), folder / WARRANTED_FILE)


def _refuse_foreign_site(folder: Path) -> None:
    site = folder / "site.toml"
    if folder.is_file():
        raise ConfigError(f"{folder} is a file. Name a new or empty folder.")
    if site.exists():
        foreign = [] if site.read_bytes().startswith(SIGNATURE.encode()) else [site]
    else:
        foreign = sorted([*folder.glob("data/*.csv"), *folder.glob(WARRANTED_FILE)])
    if foreign:
        raise ConfigError(
            f"{foreign[0]} was not written by the simulator. Name a new or empty folder."
        )


def _exports(data: Path, kind: str) -> list[Path]:
    return [*data.glob(f"{kind}.csv"), *data.glob(f"{kind}-????-??.csv")]


def _periods(time: TimeArray, monthly: bool) -> dict[str, slice]:
    """The slots that go into each file, by the end of its name."""
    if not monthly:
        return {".csv": slice(0, len(time))}
    months, first, n = np.unique(time.astype("M8[M]"), return_index=True, return_counts=True)
    return {f"-{month}.csv": slice(i, i + k) for month, i, k in zip(months, first, n, strict=True)}


def _write_scada(
    farm: SimulatedFarm, headers: dict[str, str], data: Path, periods: dict[str, slice]
) -> None:
    """One turbine at a time, so that memory does not grow with the farm."""
    for name in farm.spec.names:
        readings = farm.readings(name)
        called = _exported_names(farm, np.full(len(readings), name), readings.time)
        columns = {"Turbine": called, "Timestamp": readings.time}
        columns |= {header: getattr(readings, signal) for signal, header in headers.items()}
        table, recorded = pa.table(columns), np.isfinite(readings.power_kw)
        for ending, rows in periods.items():
            part = table[rows].filter(recorded[rows])
            _write_csv(part, data / f"scada{ending}", append=name != farm.spec.names[0])


def _write_mast(farm: SimulatedFarm, data: Path, periods: dict[str, slice]) -> None:
    columns = [farm.time, farm.weather.mast_wind_speed_ms, farm.weather.mast_direction_deg]
    table = pa.table(columns, names=list(MAST_HEADERS.values()))
    for ending, rows in periods.items():
        _write_csv(table[rows], data / f"mast{ending}")


def _write_alarms(farm: SimulatedFarm, data: Path, periods: dict[str, slice]) -> None:
    """An event is listed in the period in which it starts."""
    log = farm.alarms()
    log["turbine"] = _exported_names(
        farm, log["turbine"].to_numpy(str), log["start"].to_numpy("M8[s]")
    )
    slot = np.maximum(farm.time.searchsorted(log["start"].to_numpy("M8[s]"), side="right") - 1, 0)
    table = pa.Table.from_pandas(log.rename(columns=ALARM_HEADERS), preserve_index=False)
    for ending, rows in periods.items():
        started = table.filter((slot >= rows.start) & (slot < rows.stop))
        if started.num_rows:
            _write_csv(started, data / f"alarms{ending}")


def _exported_names(
    farm: SimulatedFarm, names: NDArray[np.str_], time: TimeArray
) -> NDArray[np.str_]:
    called = names
    for fault in farm.spec.faults:
        if isinstance(fault, Renamed):
            called = np.where((names == fault.turbine) & fault.active(time), fault.to, called)
    return called


def _write_csv(table: pa.Table, path: Path, append: bool = False) -> None:
    with path.open("ab" if append else "wb") as file:
        if not append:
            file.write(f"{','.join(table.column_names)}\n".encode())
        options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
        pyarrow.csv.write_csv(table, file, options)


def _site_facts(
    farm: SimulatedFarm, warranted: bool, price_per_mwh: float | None, elevation: bool
) -> dict[str, object]:
    model = farm.turbines[0]
    keys = ("rated_power_kw", "cut_in_ms", "cut_out_ms", "hub_height_m", "rotor_diameter_m")
    data_sheet = {key: getattr(model, key) for key in keys}
    site = {"name": farm.spec.name, "timezone": "UTC", "elevation_m": farm.spec.elevation_m}
    if not elevation:
        del site["elevation_m"]
    if warranted:
        data_sheet["warranted_curve"] = WARRANTED_FILE
    if price_per_mwh is not None:
        site["price_per_mwh"] = price_per_mwh
    return {
        "site": site,
        "turbine_types": {model.type: data_sheet},
        "turbines": {
            t.name: {"latitude": t.latitude, "longitude": t.longitude} for t in farm.turbines
        },
    }


def _sources(
    farm: SimulatedFarm, headers: dict[str, str], mast: bool, alarms: bool
) -> dict[str, object]:
    columns = {"scada": {"turbine": "Turbine", "time": "Timestamp", **headers}}
    if mast:
        columns["mast"] = MAST_HEADERS
    if alarms:
        columns["alarms"] = ALARM_HEADERS
    rename = {f.to: f.turbine for f in farm.spec.faults if isinstance(f, Renamed) and f.declared}
    return {
        kind: [
            {"files": f"data/{kind}*.csv", "timezone": "UTC", "columns": mapping}
            | ({"rename": rename} if rename and "turbine" in mapping else {})
        ]
        for kind, mapping in columns.items()
    }


def _operating_rules(farm: SimulatedFarm) -> dict[str, object]:
    rules = [f.entry() for f in farm.spec.faults if isinstance(f, OperatingRule) and f.declared]
    return {"operating_rules": rules} if rules else {}
