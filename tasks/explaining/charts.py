"""Reads what the exhibits need that every finding of a kind has."""

from collections.abc import Sequence
from datetime import date, timedelta

import pandas as pd

from windvitals.methods.findings import change_charts
from windvitals.methods.findings.exhibits import Exhibit
from windvitals.methods.findings.finding import Finding
from windvitals.methods.findings.sensor_charts import CLOSE_DAYS, sensor_charts, shown_signal
from windvitals.methods.findings.spell_charts import spell_charts
from windvitals.methods.findings.wording import month_text, period_text
from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.records.calendar import add_months, months_between
from windvitals.tasks.explaining.days import SPELLS, Days, stretch_around
from windvitals.tasks.explaining.inquiry import Inquiry

# A year has every season, and more months would only blur what changed later.
CURVE_MONTHS = 12
# Fewer months may have had no strong wind, and would give half a curve.
MIN_SEASON_MONTHS = 3
# Three hours in a bin make its mean steady enough to show a few per cent.
MIN_BIN_RECORDS = 18
# The days of a faulty signal that are read, before and after its onset.
SIGNAL_DAYS = (30, 60)
MAST_ID = 0
TEMPERATURE = "temperature_c"


def usual_exhibits(inquiry: Inquiry, days: Days, finding: Finding) -> list[Exhibit]:
    """Those of the finding's kind, the most telling first."""
    if finding.kind in SPELLS:
        exhibits = spell_charts(finding, days.spells(finding))
        if finding.kind == "icing":
            exhibits[1:1] = _of_signal(inquiry, finding, TEMPERATURE, CLOSE_DAYS)[:1]
        return exhibits
    if finding.kind == "sensor_fault":
        signal = None if finding.exhibits else shown_signal(finding)
        return _of_signal(inquiry, finding, signal, SIGNAL_DAYS) if signal else []
    part = inquiry.plan.turbines.get(finding.turbine or "")
    is_first = finding.first_month <= (part.months if part else inquiry.plan.months)[0]
    is_level = finding.finding_id.removeprefix(finding.turbine or "").startswith(
        ("/first_day", "/warranty/")
    )
    if is_first or is_level:
        return _of_level(inquiry, finding) if part else []
    if not finding.series and any(exhibit.key == "ageing" for exhibit in finding.exhibits):
        # Days before and after are of different seasons, which its own chart takes out.
        return list(_curves(inquiry, days, finding))
    stretch = stretch_around(finding)
    daily = change_charts.daily_chart(finding, stretch, *days.ratios(finding))
    cause = None
    if finding.kind != "setting_change":
        cause = change_charts.power_and_wind_chart(finding, stretch)
    curves, monthly = _curves(inquiry, days, finding), change_charts.monthly_chart(finding.series)
    return [exhibit for exhibit in (daily, cause, *curves, monthly) if exhibit]


def _curves(inquiry: Inquiry, days: Days, finding: Finding) -> list[Exhibit]:
    """The months after the change against the same months a year before, or else the latest."""
    stretch, first = stretch_around(finding), finding.first_month
    start = first if finding.onset_date == first else add_months(first, 1)
    start = start if finding.onset_date and not stretch.is_gradual else max(start, stretch.full)
    end = min(stretch.steady_to, finding.last_month)
    after = months_between(min(start, end), end)[:CURVE_MONTHS]
    steady = [m for m in inquiry.plan.months if stretch.steady_from <= m < first]
    before = [add_months(month, -12) for month in after]
    if len(before) < MIN_SEASON_MONTHS or not set(before) <= set(steady):
        before = steady[-CURVE_MONTHS:]
    if not before:
        return []
    names = list(inquiry.plan.turbines)
    if finding.turbine:
        names = [finding.turbine, *days.neighbours(finding, before[0], after[-1])]
    old, new = _pooled(inquiry, names, before), _pooled(inquiry, names, after)
    return change_charts.curve_charts(finding.turbine, old, new, (_named(before), _named(after)))


def _of_level(inquiry: Inquiry, finding: Finding) -> list[Exhibit]:
    """Beside the warranted curve if the finding is about that, or else the turbine's peers."""
    name, turbines = finding.turbine or "", inquiry.plan.turbines
    own = turbines[name].turbine
    peers = [n for n in turbines[name].neighbours if turbines[n].turbine.type == own.type]
    months = months_between(finding.first_month, finding.last_month)[:CURVE_MONTHS]
    curves, period = _pooled(inquiry, [name, *peers], months), period_text(months[0], months[-1])
    if (curve := curves.pop(name, None)) is None:
        return []
    if own.warranted and "warranted curve" in finding.evidence:
        return change_charts.level_charts(curve, [own.warranted], "The warranted curve", period)
    references = list(curves.values())
    return change_charts.level_charts(curve, references, "Its neighbours", period) if curves else []


def _of_signal(
    inquiry: Inquiry, finding: Finding, signal: str, around_days: tuple[int, int]
) -> list[Exhibit]:
    """The signal as it was exported, for so many days before and after the onset."""
    onset, turbines = finding.onset_date, inquiry.plan.turbines
    if onset is None:
        return []
    own, others = [part.id for part in turbines.values()], []
    if finding.turbine in turbines:
        part = turbines[finding.turbine]
        own, others = [part.id], [turbines[name].id for name in part.neighbours]
    elif (finding.signal or "").startswith("mast_"):
        own, others = [MAST_ID], own
    # Rows may be loaded beyond the last month that the run was asked for.
    end = min(onset + timedelta(days=around_days[1]), add_months(inquiry.plan.months[-1], 1))
    start, end = (
        pd.Timestamp(day)
        .tz_localize(inquiry.run.zone, ambiguous=True, nonexistent="shift_forward")
        .tz_convert(None)
        for day in (onset - timedelta(days=around_days[0]), end)
    )
    hours = inquiry.run.warehouse.frame(
        "findings/queries/signal_hours",
        {"signal": signal},
        own=own,
        others=others,
        start=start,
        end=end,
        is_angle=signal.endswith("direction_deg"),
    )
    time = hours.pop("time").dt.tz_localize("UTC").dt.tz_convert(inquiry.run.zone)
    hours = hours.astype(float).set_index(time.dt.tz_localize(None))
    return sensor_charts(finding, signal, onset, hours)


def _pooled(inquiry: Inquiry, names: list[str], months: list[date]) -> dict[str, PointCurve]:
    bins = inquiry.run.warehouse.frame(
        "findings/queries/pooled_curves", turbines=names, months=months, min_records=MIN_BIN_RECORDS
    )
    return {
        name: PointCurve(own["wind_speed_ms"].to_numpy(float), own["power_kw"].to_numpy(float))
        for name, own in bins.groupby("turbine")
    }


def _named(months: Sequence[date]) -> str:
    return " to ".join(dict.fromkeys(month_text(month) for month in (months[0], months[-1])))
