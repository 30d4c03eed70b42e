"""Figures and names as the report writes them."""

from collections.abc import Sequence
from datetime import date

UNKNOWN = "–"
# Keeps a figure and its unit on one line.
JOIN = "\N{NO-BREAK SPACE}"
# Not strftime's names, which follow the machine's language.
MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
# More names than this in a sentence are no longer read.
MAX_NAMES = 4

CAUSES = {
    "alarm": "Logged stops",
    "stopped": "Stops without an alarm",
    "curtailed": "Curtailment",
    "derated": "Derating",
    "icing": "Icing",
    "high_wind": "Storm shutdown",
}
STATES = {
    "normal": "Running as usual",
    "outlier": "Far from the curve for no known cause",
    "low_wind": "Too little wind to run",
    "high_wind": "Too much wind to run",
    "missing": "No record, or one without wind speed or power",
    "bad_value": "An impossible value",
    "frozen": "A sensor repeats one value",
    "excluded": "In a period excluded in site.toml",
    "alarm": "Stopped, with an alarm",
    "stopped": "Stopped in enough wind, without an alarm",
    "curtailed": "Limited by an order from outside",
    "derated": "Limited, with no order on record",
    "icing": "Signs of ice",
    "out_of_sector": "Wind from an excluded direction",
}
SIGNALS = {
    "power_kw": "power",
    "power_setpoint_kw": "set point",
    "wind_speed_ms": "wind speed",
    "wind_speed_std_ms": "turbulence",
    "wind_direction_deg": "wind direction",
    "nacelle_direction_deg": "nacelle direction",
    "pitch_deg": "pitch",
    "temperature_c": "temperature",
    "pressure_hpa": "air pressure",
    "humidity_pct": "humidity",
    "air_density_kgm3": "air density",
}
STATUSES = {
    "no_data": "no operation to judge",
    "too_few_hours": "too few hours of operation",
    "too_few_bins": "too narrow a range of wind",
    "no_reference": "no reference curve",
}


def number(value: float | None, decimals: int = 0, signed: bool = False) -> str:
    """With thousands marked, a true minus sign, and no sign on what rounds to zero."""
    if value is None:
        return UNKNOWN
    value = round(value, decimals) + 0.0
    return f"{value:{'+' if signed and value else ''},.{decimals}f}".replace("-", "−")


def mwh(energy_kwh: float | None) -> str:
    """The figure of an energy in MWh, with a decimal only while it is small."""
    if energy_kwh is None:
        return UNKNOWN
    return number(energy_kwh / 1000, 1 if abs(energy_kwh) < 9950 else 0)


def energy(energy_kwh: float | None) -> str:
    """Such as "1,204 MWh"."""
    return UNKNOWN if energy_kwh is None else f"{mwh(energy_kwh)}{JOIN}MWh"


def share(ratio: float | None) -> str:
    """0.987 as "98.7 %"."""
    return UNKNOWN if ratio is None else f"{number(100 * ratio, 1)}{JOIN}%"


def deviation(ratio: float | None) -> str:
    """0.95 as "−5.0 %"."""
    return UNKNOWN if ratio is None else f"{number(100 * (ratio - 1), 1, signed=True)}{JOIN}%"


def counted(count: float, noun: str) -> str:
    """Such as "1 turbine" or "1,200 hours"."""
    return f"{number(count)}{JOIN}{noun}{'' if round(count) == 1 else 's'}"


def month_name(month: date) -> str:
    """Such as "March 2024"."""
    return f"{MONTHS[month.month - 1]}{JOIN}{month.year}"


def day_name(day: date) -> str:
    """Such as "5 March 2024"."""
    return f"{day.day}{JOIN}{month_name(day)}"


def months_name(first: date, last: date) -> str:
    """Such as "March 2024", "March to May 2024" or "March 2023 to May 2024"."""
    if first == last:
        return month_name(last)
    start = MONTHS[first.month - 1] if first.year == last.year else month_name(first)
    return f"{start} to {month_name(last)}"


def listed(names: Sequence[str]) -> str:
    """Such as "T1, T2 and T3", or the first few "and 12 more"."""
    if len(names) > MAX_NAMES:
        names = [*names[: MAX_NAMES - 1], f"{len(names) - MAX_NAMES + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def words(code: str | None) -> str:
    """A code of the tables, such as too_few_hours, as plain words."""
    return (code or "").replace("_", " ")


def cause_name(cause: str) -> str:
    """A cause of `energy_loss` as a label."""
    return CAUSES.get(cause, words(cause).capitalize())


def sensor_fault_name(signal: str | None) -> str:
    """Such as "faulty temperature readings". The mast's signals are named like a turbine's."""
    signal = (signal or "sensor").removeprefix("mast_")
    return (
        "a wrong clock"
        if signal == "time"
        else f"faulty {SIGNALS.get(signal, words(signal))} readings"
    )


def status_name(status: str | None) -> str:
    """Why a month has no index. A turbine without a status has no row for that month."""
    return STATUSES.get(status, words(status)) if status else "no records"
