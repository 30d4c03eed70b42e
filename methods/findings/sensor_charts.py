"""The exhibits of a sensor fault: the signal as it was exported, beside the other stations'."""

from datetime import date

import pandas as pd

from windvitals.methods.findings.exhibits import Exhibit, Style, Trace
from windvitals.methods.findings.finding import Finding
from windvitals.methods.findings.wording import day_text
from windvitals.methods.sensors.faults import POWER, TIME
from windvitals.methods.sensors.wording import NAMES

UNITS = {
    "kw": "kW",
    "ms": "m/s",
    "deg": "°",
    "c": "°C",
    "hpa": "hPa",
    "pct": "%",
    "kgm3": "kg/m³",
    "rpm": "rpm",
    "s": "s",
}
# Days before and after the onset: enough to see the sensor agree with the others first, and few
# enough to see each hour.
CLOSE_DAYS = (2, 4)


def shown_signal(finding: Finding) -> str | None:
    """The exported signal that shows the fault. A wrong clock shows in the power."""
    signal = (finding.signal or "").removeprefix("mast_")
    return POWER if signal == TIME else signal if signal in NAMES else None


def sensor_charts(finding: Finding, signal: str, onset: date, hours: pd.DataFrame) -> list[Exhibit]:
    """From `own` and `others`, the signal's hourly means by the site's time."""
    if hours["own"].isna().all():
        return []
    name, unit = NAMES[signal][0], UNITS[signal.rpartition("_")[2]]
    label = f"{name.capitalize()} ({unit})"
    who = "The mast" if (finding.signal or "").startswith("mast_") else "This turbine"
    who = who if finding.turbine or who == "The mast" else "The median turbine"
    beside = ", beside the median of other turbines" * bool(hours["others"].notna().any())

    def traces(x: list[date] | list[float], rows: pd.DataFrame) -> tuple[Trace, ...]:
        style: Style = "points" if unit == "°" else "line"
        own = Trace(who, "own", x, rows["own"].tolist(), style)
        others = Trace("The others", "reference", x, rows["others"].tolist(), style)
        return (others, own) if beside else (own,)

    since = (hours.index - pd.Timestamp(onset)) / pd.Timedelta(days=1)
    near = (since >= -CLOSE_DAYS[0]) & (since < CLOSE_DAYS[1])
    sign = " A wrong clock shows as the same gusts at another time." * (finding.signal == TIME)
    close = Exhibit(
        "signal_hours",
        f"The {name} when it began",
        f"Hourly means as exported{beside}. The shaded day is {day_text(onset)}.{sign}",
        "Time from the start of that day (days)",
        label,
        traces(since[near].tolist(), hours[near]),
        shaded=((0, 1),),
    )
    # A day's mean hides a wrong clock, and that of a direction says little.
    if finding.signal == TIME or signal.endswith("direction_deg"):
        return [close]
    days = hours.resample("D").mean()
    caption = f"Daily means as exported{beside}."
    daily = traces(list(days.index.date), days)
    return [close, Exhibit("signal_days", f"The {name} day by day", caption, "Day", label, daily)]
