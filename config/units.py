"""The units in which an export may state each signal."""

import math
import unicodedata
from dataclasses import dataclass


@dataclass(frozen=True)
class Unit:
    """canonical = value × factor + offset. An energy is also divided by its interval in hours."""

    name: str
    factor: float = 1.0
    offset: float = 0.0
    spellings: tuple[str, ...] = ()
    is_energy: bool = False


POWER = (
    Unit("kW", spellings=("kilowatt", "kilowatts", "квт")),
    Unit("W", 1e-3, spellings=("watt", "watts")),
    Unit("MW", 1e3, spellings=("megawatt", "megawatts", "мвт")),
    Unit("kWh", is_energy=True),
    Unit("Wh", 1e-3, is_energy=True),
    Unit("MWh", 1e3, is_energy=True),
)
# A meter may also give the mean power of each interval.
ENERGY = (*POWER[3:], Unit("GWh", 1e6, is_energy=True), *POWER[:3])
SPEED = (
    Unit("m/s", spellings=("mps", "ms", "ms-1", "m/sec", "metres/second", "meters/second", "м/с")),
    Unit("km/h", 1 / 3.6, spellings=("kmh", "kph")),
    Unit("mph", 0.44704),
    Unit("kn", 1852 / 3600, spellings=("kt", "kts", "knots")),
)
ANGLE = (
    Unit("deg", spellings=("°", "degree", "degrees", "grad")),
    Unit("rad", 180 / math.pi, spellings=("radians",)),
)
TEMPERATURE = (
    Unit("°C", spellings=("c", "degc", "celsius", "celcius")),
    Unit("K", offset=-273.15, spellings=("kelvin", "°k", "degk")),
    Unit("°F", 5 / 9, -160 / 9, spellings=("f", "degf", "fahrenheit")),
)
PRESSURE = (
    Unit("hPa", spellings=("mbar", "mb", "millibar", "millibars")),
    Unit("Pa", 0.01),
    Unit("kPa", 10),
    Unit("bar", 1000),
    Unit("inHg", 33.8639),
    Unit("mmHg", 1.33322),
)
DURATION = (
    Unit("s", spellings=("sec", "secs", "second", "seconds")),
    Unit("min", 60, spellings=("mins", "minute", "minutes")),
    Unit("h", 3600, spellings=("hr", "hrs", "hour", "hours")),
    Unit("d", 86400, spellings=("day", "days")),
    Unit("ms", 1e-3),
)

# The first unit of each signal is the canonical one.
UNITS: dict[str, tuple[Unit, ...]] = {
    "power_kw": POWER,
    "wind_speed_ms": SPEED,
    "wind_speed_std_ms": SPEED,
    "wind_direction_deg": ANGLE,
    "temperature_c": TEMPERATURE,
    "pressure_hpa": PRESSURE,
    "humidity_pct": (Unit("%", spellings=("pct", "percent", "%rh")), Unit("fraction", 100)),
    "air_density_kgm3": (Unit("kg/m3", spellings=("kgm3", "kg/m^3")), Unit("g/m3", 1e-3)),
    "pitch_deg": ANGLE,
    "rotor_speed_rpm": (
        Unit("rpm", spellings=("1/min", "u/min", "tr/min", "r/min", "min-1")),
        Unit("rad/s", 30 / math.pi),
    ),
    "nacelle_direction_deg": ANGLE,
    "power_setpoint_kw": (*POWER[:3], Unit("%")),
    "downtime_s": DURATION,
    "duration": DURATION,
    "energy_kwh": ENERGY,
    "import_kwh": ENERGY,
    "wind_u_ms": SPEED,
    "wind_v_ms": SPEED,
}


def find_unit(signal: str, text: str) -> Unit | None:
    """The signal's unit that is spelled like this, if there is one."""
    plain = unicodedata.normalize("NFKC", text.replace("º", "°")).casefold()
    plain = "".join(letter for letter in plain if letter not in " _()[]")
    return next((u for u in UNITS[signal] if plain in (u.name.casefold(), *u.spellings)), None)
