"""The exhibits of stops, caps, ice and gaps, from their hours and energy by day."""

from datetime import date

import pandas as pd

from windvitals.methods.findings.exhibits import Exhibit, Trace
from windvitals.methods.findings.finding import PATTERN_CAUSES, Finding
from windvitals.methods.findings.wording import day_text

# For each kind: the chart's title, and what its hours are.
HOURS = {
    "downtime": ("Standstill day by day", "at a standstill, with an alarm or in enough wind"),
    "derating": ("Limited power day by day", "held below its curve, with no order known"),
    "icing": ("Ice day by day", "in frost, short of its curve or at a standstill"),
    "data_gap": ("Missing data day by day", "without a usable wind speed and power"),
}
POWER = {
    "downtime": "What the wind would have given in those hours",
    "derating": "A cap shows as a level that the power keeps, whatever the wind would give",
    "icing": "With ice the power follows the wind, but stays far below what it would give",
}
# A chart with more bars than this shows none of them.
MAX_DAYS = 400
# A shorter time gives no steady mean power.
MIN_HOURS = 1.0


def spell_charts(finding: Finding, days: pd.DataFrame) -> list[Exhibit]:
    """From each day's `hours`, `lost_kwh`, `made_kwh` and `others_hours`."""
    cut = f" The first {MAX_DAYS} days are drawn." * (len(days) > MAX_DAYS)
    days = days[:MAX_DAYS]
    if not days["hours"].sum() > 0:
        return []
    title, meaning = HOURS[finding.kind]
    who = "This turbine" if finding.turbine else "The median turbine"
    traces = [Trace(who, "own", *_outline(days["hours"]), "bars")]
    caption = f"{who}'s hours {meaning}."
    if days["others_hours"].notna().any():
        traces.append(Trace("The others' median", "reference", *_outline(days["others_hours"])))
        during = days[pd.Timestamp(finding.onset_date or finding.first_month) :]
        during = during[: pd.Timestamp(finding.last_month) + pd.offsets.MonthEnd()]
        # A pattern counts its hours by its own window, and not by these labels.
        if len(during) and finding.cause not in PATTERN_CAUSES:
            caption += (
                f" From {day_text(during.index[0])} to {day_text(during.index[-1])} it had "
                f"{during['hours'].sum():,.0f} of them, and the others' median "
                f"{during['others_hours'].sum():,.0f}."
            )
    hours = Exhibit("daily_hours", title, caption + cut, "Day", "Time (h a day)", tuple(traces))
    return [hours, *_power_chart(finding, days)]


def _power_chart(finding: Finding, days: pd.DataFrame) -> list[Exhibit]:
    days = days[(days["hours"] >= MIN_HOURS) & (days["lost_kwh"] > 0)]
    if finding.kind not in POWER or days.empty:
        return []
    dates, made_kw = list(days.index.date), days["made_kwh"] / days["hours"]
    possible_kw = made_kw + days["lost_kwh"] / days["hours"]
    traces = (
        Trace("Possible", "reference", dates, possible_kw.tolist(), "points"),
        Trace("Made", "own", dates, made_kw.tolist(), "points"),
    )
    caption = f"{POWER[finding.kind]}. The gap, times the hours, is the energy lost."
    title = "Power in those hours"
    return [Exhibit("daily_power", title, caption, "Day", "Mean power (kW)", traces)]


def _outline(hours: pd.Series) -> tuple[list[date], list[float]]:
    """Without the days inside a run of zeros, which add nothing to a bar or a line."""
    kept = hours[(hours != 0) | (hours.shift() != 0) | (hours.shift(-1) != 0)]
    return list(kept.index.date), kept.tolist()
