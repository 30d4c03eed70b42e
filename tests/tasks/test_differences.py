"""What counts as a restatement."""

from dataclasses import replace
from datetime import date, datetime

from windvitals.tasks.outputs.differences import (
    finding_differences,
    month_differences,
    stated_months,
)
from windvitals.warehouse.figures import Figures, FindingFigures, MonthFigures

JAN, FEB, MAR = (date(2024, month, 1) for month in (1, 2, 3))
FULL = MonthFigures(500_000, 0.97, 0.98, 700)
LOSS = FindingFigures("T1", "underperformance", "confirmed", JAN, JAN, JAN, 20_000)


def figures(months, **findings):
    return Figures(1, datetime(2024, 6, 1), months, findings)


def test_noise_and_a_new_month_are_none_but_a_late_turbine_is_one():
    old = figures({("T1", JAN): FULL})
    noisy = replace(FULL, energy_kwh=500_000.01, time_availability=0.96)
    new = figures({("T1", JAN): noisy, ("T2", JAN): MonthFigures(9), ("T1", FEB): FULL})
    found = [(d.subject, d.figure, d.old_value) for d in month_differences(old, new, {JAN})]
    assert found == [("T1", "time_availability", 0.97), ("T2", "energy_kwh", None)]


def test_a_stub_or_a_running_month_that_fills_up_was_never_stated():
    new = figures({("T1", JAN): FULL, ("T1", FEB): FULL})
    for hours, running, stated in ((1, MAR, {JAN}), (300, FEB, {JAN}), (300, MAR, {JAN, FEB})):
        old = figures({("T1", JAN): FULL, ("T1", FEB): replace(FULL, covered_hours=hours)})
        assert stated_months(old, new, running) == stated


def test_a_finding_is_restated_only_for_the_months_that_were_published():
    old = figures({("T1", JAN): FULL}, grows=LOSS, resized=LOSS, gone=LOSS, doubted=LOSS)
    new = figures(
        {("T1", JAN): FULL, ("T1", FEB): FULL},
        grows=replace(LOSS, last_month=FEB, lost_kwh=35_000),
        resized=replace(LOSS, last_month=FEB, lost_kwh=25_000),
        doubted=replace(LOSS, certainty="unconfirmed"),
        news=replace(LOSS, last_month=FEB, detected_month=FEB),
        late=LOSS,
    )
    found = finding_differences(old, new, {JAN}, {"grows": 15_000, "resized": 15_000})
    assert [(d.subject, d.figure, d.old_value, d.new_value) for d in found] == [
        ("doubted", "finding", 20_000, 20_000),
        ("gone", "finding", 20_000, None),
        ("late", "finding", None, 20_000),
        ("resized", "finding_lost_kwh", 20_000, 10_000),
    ]
