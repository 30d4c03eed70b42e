"""The [[scada]], [[alarms]], [[mast]] and [[high_frequency]] tables of site.toml."""

from typing import Literal

from windvitals.config.section import Section, Zone


class Source(Section):
    """A set of files that share one layout."""

    files: str | tuple[str, ...]
    timezone: Zone | None = None

    @property
    def patterns(self) -> tuple[str, ...]:
        """Paths or glob patterns, absolute or relative to the site's folder."""
        return (self.files,) if isinstance(self.files, str) else self.files


class ScadaColumns(Section):
    """The export's header for each canonical signal."""

    turbine: str | None = None
    time: str
    power_kw: str
    wind_speed_ms: str
    wind_speed_std_ms: str | None = None
    wind_direction_deg: str | None = None
    temperature_c: str | None = None
    pressure_hpa: str | None = None
    humidity_pct: str | None = None
    air_density_kgm3: str | None = None
    pitch_deg: str | None = None
    rotor_speed_rpm: str | None = None
    nacelle_direction_deg: str | None = None
    power_setpoint_kw: str | None = None
    downtime_s: str | None = None


class ScadaSource(Source):
    """10-minute turbine data, or finer."""

    stamp: Literal["start", "end"] = "start"
    turbine: str | None = None
    columns: ScadaColumns


class HighFrequencySource(ScadaSource):
    """Turbine data of about 1 Hz, which is kept as sampled."""


class MastSource(Source):
    """A met mast or lidar."""


class AlarmSource(Source):
    """An alarm or status log."""
