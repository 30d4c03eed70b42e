"""The settings that are watched, and the least change of each that is reported."""

from dataclasses import dataclass, replace

import numpy as np

from windvitals.config.findings import FindingSettings
from windvitals.methods.findings.finding import Cause
from windvitals.methods.records.arrays import FloatArray


@dataclass(frozen=True)
class Setting:
    """One daily figure of the controller.

    Attributes:
        name: Its spelling in `control_days` and in a finding's id.
        is_relative: Whether it changes in per cent. If not, it changes in its `unit`.
        least: The least change against the neighbours.
        alone_factor: Times `least`, the least change against the turbine's own past alone.
        peer_factor: Times `least`, the least lasting difference from turbines of the same type.
            None if that is not tested.
        days: So many days with a figure, one after the other, must show a change.
        follows_weather: Whether the season or the anemometer moves it while nothing is changed.
        needs_wind: Whether only days of strong wind have a figure. The neighbours then lack one
            too often to be subtracted.
    """

    name: str
    title: str
    unit: str
    cause: Cause
    signal: str
    is_relative: bool
    least: float
    alone_factor: float = 1.0
    peer_factor: float | None = None
    days: int = 5
    follows_weather: bool = False
    needs_wind: bool = False

    def level(self, value: FloatArray) -> FloatArray:
        """The scale on which changes add up: 100 ln(value) if it is relative."""
        return 100 * np.log(np.where(value > 0, value, np.nan)) if self.is_relative else value

    def change(self, level: FloatArray | float) -> FloatArray | float:
        """A difference of levels, in per cent or in the setting's unit."""
        return 100 * np.expm1(np.divide(level, 100)) if self.is_relative else level


DEFAULTS = FindingSettings()
PITCH = Setting(
    name="pitch",
    title="pitch angle at part load",
    unit="°",
    cause="pitch",
    signal="pitch_deg",
    is_relative=False,
    least=DEFAULTS.min_pitch_change_deg,
    # Some controllers follow the air's density with their pitch, by a few tenths of a degree.
    alone_factor=5 / 3,
    peer_factor=5 / 3,
)
SPEED = Setting(
    name="rotor_speed",
    title="rotor speed at part load",
    unit=" rpm",
    cause="rotor_speed",
    signal="rotor_speed_rpm",
    is_relative=True,
    least=DEFAULTS.min_rotor_speed_change_pct,
    # The seasons move it by up to 3.5 %.
    alone_factor=4.0,
    peer_factor=2.0,
    follows_weather=True,
)
TOP_SPEED = replace(
    SPEED,
    name="top_rotor_speed",
    title="rotor speed near full load",
    alone_factor=1.0,
    peer_factor=1.5,
    days=3,
    follows_weather=False,
    needs_wind=True,
)
LIMIT = Setting(
    name="power_limit",
    title="highest power in full wind",
    unit=" kW",
    cause="power_limit",
    signal="power_kw",
    is_relative=True,
    least=DEFAULTS.min_power_limit_change_pct,
    peer_factor=1.5,
    days=3,
    needs_wind=True,
)
# No cause names the wind speeds between which a turbine runs, and a near one would mislead.
CUT_IN = Setting(
    name="cut_in",
    title="cut-in wind speed",
    unit=" m/s",
    cause="unknown",
    signal="wind_speed_ms",
    is_relative=False,
    # One bin of the power curve. An anemometer would have to shift by 14 % to feign it.
    least=0.5,
    alone_factor=1.6,
    follows_weather=True,
)
CUT_OUT = replace(
    CUT_IN,
    name="cut_out",
    title="cut-out wind speed",
    # Gusts trip the cut-out while the 10-minute mean is up to 2 m/s below it.
    least=2.5,
    alone_factor=1.0,
    days=3,
    needs_wind=True,
)


def watched(limits: FindingSettings = DEFAULTS) -> tuple[Setting, ...]:
    """All settings, with a site's limits. Where several change together, the first is the cause."""
    return (
        replace(PITCH, least=limits.min_pitch_change_deg),
        replace(SPEED, least=limits.min_rotor_speed_change_pct),
        replace(TOP_SPEED, least=limits.min_rotor_speed_change_pct),
        replace(LIMIT, least=limits.min_power_limit_change_pct),
        CUT_IN,
        CUT_OUT,
    )
