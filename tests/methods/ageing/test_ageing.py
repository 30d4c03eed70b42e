import math
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windvitals.methods.ageing.seasons import Operation, fit_seasons
from windvitals.methods.ageing.years import rolling_years
from windvitals.methods.findings.ageing import with_falls
from windvitals.methods.findings.finding import Finding, FindingMonth

RATED_KW = 2000


def operation(months, share, temperature_c=10.0):
    wind_ms = np.tile(np.linspace(4, 14, 3000), len(months))
    power_kw = share * np.minimum(RATED_KW, wind_ms**3)
    warmth = np.full(wind_ms.size, temperature_c)
    return Operation(wind_ms, power_kw, warmth, np.repeat(months, 3000))


def joined(*parts):
    return Operation(*map(np.concatenate, zip(*(vars(p).values() for p in parts), strict=True)))


def ratio(model, month):
    sums = model.month_sums(month)
    return sums.energy_kwh / sums.expected_kwh


def years(**ratios):
    rows = [
        (name, pd.Timestamp("2021-01") + pd.DateOffset(months=n), 1000 * value, 1000.0)
        for name, values in ratios.items()
        for n, value in enumerate(values)
    ]
    columns = ["turbine", "month", "energy_kwh", "expected_kwh"]
    return rolling_years(pd.DataFrame(rows, columns=columns))


def alike(values):
    return years(**dict.fromkeys("ABCD", values))


def test_a_weak_season_is_held_against_its_like():
    model = fit_seasons(joined(operation([1], 1.0), operation([7], 0.9)), RATED_KW)
    assert ratio(model, operation([8], 0.9)) == pytest.approx(1, abs=0.003)
    assert ratio(model, operation([12], 0.9)) == pytest.approx(0.9, abs=0.003)


def test_a_mild_winter_is_held_against_the_mild_days_of_the_baseline():
    model = fit_seasons(joined(operation([1], 1.0, -3), operation([2], 0.94, 8)), RATED_KW)
    assert ratio(model, operation([1], 0.94, 7)) == pytest.approx(1, abs=0.002)


def test_without_a_thermometer_the_season_decides():
    model = fit_seasons(operation([1], 1.0), RATED_KW)
    assert ratio(model, operation([1], 0.95, math.nan)) == pytest.approx(0.95, abs=0.002)


def test_a_season_that_the_baseline_lacks_has_no_figure():
    assert fit_seasons(operation([1, 2], 1.0), RATED_KW).month_sums(operation([7], 1.0)) is None


def test_the_interval_worked_by_hand():
    """Twelve months at ±2 %: the error is 0.02 / √11, and Student's t for 11 is 2.201."""
    last = years(A=[0.98, 1.02] * 6).iloc[11]
    margin = math.hypot(2.201 * 0.02 / math.sqrt(11), 0.02)
    assert (last.months, last.ratio) == (12, pytest.approx(1))
    assert (last.ratio_low, last.ratio_high) == pytest.approx(np.exp([-margin, margin]), abs=1e-5)


@given(st.lists(st.floats(0.8, 1.2), min_size=7, max_size=30))
def test_a_later_month_changes_no_earlier_row(values):
    whole = years(A=values)
    earlier = whole[whole.month < whole.month.max()].reset_index(drop=True)
    pd.testing.assert_frame_equal(years(A=values[:-1]), earlier)


def test_a_shared_fall_is_one_unconfirmed_finding_from_its_first_month():
    [fall] = with_falls(alike([1.0] * 12 + [0.95] * 12), [], 2)
    assert (fall.turbine, fall.certainty, fall.ongoing) == (None, "unconfirmed", True)
    assert fall.first_month == date(2022, 1, 1)
    assert (fall.size_pct, fall.lost_kwh) == pytest.approx((-5, 4 * 12 * 50))


def test_a_fall_keeps_its_id_and_ends_with_the_repair():
    values = [0.95] * 10 + [1.0] * 14
    found = [with_falls(alike(values[:count]), [], 2) for count in (6, 12, 24)]
    assert [fall.finding_id for [fall] in found] == ["farm/ageing/2021-06"] * 3
    assert (found[-1][0].ongoing, found[-1][0].last_month) == (False, date(2021, 10, 1))


def test_slow_erosion_is_raised_once_it_leaves_the_interval():
    [fall] = with_falls(alike(1 - 0.001 * np.arange(60)), [], 2)
    # At 1.2 % a year, the twelve months to April 2023 average 2.15 %.
    assert date(2023, 2, 1) <= fall.detected_month <= date(2023, 5, 1)


@pytest.mark.parametrize("weak", ["A", "AB"])
def test_a_fall_of_some_turbines_is_not_the_farms(weak):
    ageing = years(**{name: [0.9 if name in weak else 1.0] * 12 for name in "ABCD"})
    assert with_falls(ageing, [], 2) == []


def own_loss(turbine, detected):
    months = tuple(FindingMonth(date(2021, n, 1), -5, 50) for n in range(1, 13))
    period = (months[0].month, months[-1].month, detected, True)
    name = f"{turbine or 'farm'}/performance/{detected:%Y-%m}"
    return Finding(name, turbine, "underperformance", *period, "", months=months)


def test_losses_that_the_turbines_findings_tell_are_not_told_again():
    own = [own_loss(name, date(2021, 3, 1)) for name in "ABC"]
    assert with_falls(alike([0.95] * 12), own, 2) == own


@pytest.mark.parametrize(
    ("month", "kept"), [(3, "farm/performance/2021-03"), (9, "farm/ageing/2021-06")]
)
def test_the_detectors_finding_of_the_same_fall_keeps_the_earlier_id(month, kept):
    told = replace(own_loss(None, date(2021, month, 1)), evidence="The detector's.")
    [fall] = with_falls(alike([0.95] * 12), [told], 2)
    assert (fall.finding_id, fall.evidence) == (kept, told.evidence)


def first_month_only(**changes):
    january = date(2021, 1, 1)
    return replace(own_loss(None, january), last_month=january, ongoing=False, **changes)


def test_a_fall_goes_on_when_the_detector_has_called_it_over():
    [fall] = with_falls(alike([0.95] * 12), [first_month_only()], 2)
    assert (fall.finding_id, fall.ongoing) == ("farm/performance/2021-01", True)
    assert fall.lost_kwh == pytest.approx(4 * 12 * 50)


def test_a_brief_cap_of_the_farm_does_not_hide_a_fall():
    cap = first_month_only(kind="derating", cause="power_limit", finding_id="farm/derating/2021-01")
    found = with_falls(alike([0.95] * 12), [cap], 2)
    assert [finding.finding_id for finding in found] == [cap.finding_id, "farm/ageing/2021-06"]


def test_a_lone_turbines_fall_is_its_own():
    [fall] = with_falls(years(A=[0.95] * 12), [], 2)
    assert (fall.turbine, fall.certainty) == ("A", "unconfirmed")
