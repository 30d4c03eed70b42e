"""The canonical signals, with their units and physically possible ranges."""

from dataclasses import dataclass

SLOT_S = 600
SLOT_H = SLOT_S / 3600
SLOTS_PER_DAY = 144


@dataclass(frozen=True)
class Signal:
    """A measured quantity. The range of a power signal is in shares of rated power."""

    name: str
    unit: str
    low: float
    high: float
    of_rated_power: bool = False
    circular: bool = False

    def limits(self, rated_power_kw: float) -> tuple[float, float]:
        """The lowest and highest possible value on a turbine of this size."""
        scale = rated_power_kw if self.of_rated_power else 1.0
        return self.low * scale, self.high * scale


SIGNALS: dict[str, Signal] = {
    signal.name: signal
    for signal in (
        # A standing turbine draws a few per cent; stall machines overshoot in cold air.
        Signal("power_kw", "kW", -0.1, 1.25, of_rated_power=True),
        Signal("wind_speed_ms", "m/s", 0, 60),
        Signal("wind_speed_std_ms", "m/s", 0, 20),
        Signal("wind_direction_deg", "°", -360, 720, circular=True),
        Signal("temperature_c", "°C", -40, 60),
        Signal("pressure_hpa", "hPa", 500, 1100),
        Signal("humidity_pct", "%", 0, 105),
        Signal("air_density_kgm3", "kg/m³", 0.6, 1.6),
        Signal("pitch_deg", "°", -100, 120),
        Signal("rotor_speed_rpm", "rpm", -1, 500),
        # A nacelle may count up to three turns either way before it unwinds its cable.
        Signal("nacelle_direction_deg", "°", -1080, 1080, circular=True),
        Signal("power_setpoint_kw", "kW", -0.1, 2.0, of_rated_power=True),
        Signal("downtime_s", "s", 0, SLOT_S),
    )
}

REQUIRED_SIGNALS = ("wind_speed_ms", "power_kw")
MAST_SIGNALS = (
    "wind_speed_ms",
    "wind_speed_std_ms",
    "wind_direction_deg",
    "temperature_c",
    "pressure_hpa",
    "humidity_pct",
    "air_density_kgm3",
)
