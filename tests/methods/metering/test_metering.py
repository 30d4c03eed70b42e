"""Counters, and a meter of any step against the turbines' sum."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windvitals.methods.metering.balance import farm_months
from windvitals.methods.metering.intervals import Intervals, counter_intervals, net_intervals
from windvitals.methods.metering.records import FarmRecords
from windvitals.methods.metering.slots import added_up, on_slots
from windvitals.methods.records.calendar import SLOT, Span

RATED_KW = 4000.0
SPAN = Span(date(2024, 1, 1), date(2024, 2, 1), "UTC")
TIME, JANUARY = SPAN.time, 31 * 144
MADE_KW = 1500 + 1200 * np.sin(np.arange(len(TIME)) / 100)
ONES = np.ones(len(TIME))
FARM = FarmRecords(TIME, RATED_KW * ONES, MADE_KW, MADE_KW, 0 * ONES, MADE_KW, ONES, ONES)
TRUE_KWH = [0.98 * MADE_KW[rows].sum() / 6 for _, rows in SPAN.by_month()]


def steps(readings, **options):
    time = TIME[::6][: len(readings)]
    found = counter_intervals(time, np.array(readings, float), RATED_KW, **options)
    return list(zip(found.hours.tolist(), np.nan_to_num(found.energy_kwh, nan=-1), strict=True))


@pytest.mark.parametrize(
    ("readings", "options", "expected"),
    [
        ([999_000, 999_800, 700, 1000], {}, [(1, 800), (1, 900), (1, 300)]),
        ([2**32 - 100, 400], {}, [(1, 500)]),
        ([49_900, 400], {"rollover_kwh": 50_000}, [(1, 500)]),
        ([345_000, 345_600, 200, 900], {}, [(1, 600), (1, -1), (1, 700)]),
        ([345_000, 0, 0, 346_000, 346_100], {}, [(3, 1000), (1, 100)]),
        ([345_000, 345_000, 345_000, 356_000], {}, [(3, 11_000)]),
        ([345_000, np.nan, 344_990], {}, [(2, -10)]),
    ],
)
def test_counters_roll_over_are_reset_lose_readings_and_catch_up(readings, options, expected):
    assert steps(readings, **options) == expected


@given(st.lists(st.integers(0, 4000), min_size=2, max_size=60), st.integers(900_000, 999_999))
def test_a_counter_that_rolls_over_loses_no_energy(energies, start):
    readings = (start + np.cumsum([0, *energies])) % 10**6
    assert sum(kwh for _, kwh in steps(readings)) == sum(energies)


def test_what_was_drawn_is_taken_off_a_counter():
    net = net_intervals(TIME[:3], np.array([0, 100, 100.0]), np.array([50, 50, 57.0]), RATED_KW)
    assert net.energy_kwh.tolist() == [100, -7]


@pytest.mark.parametrize("at_swap", [(99_650_000, 20), (20, 99_650_000)])
def test_a_swapped_meter_loses_nothing_and_a_corrected_reading_is_no_swap(at_swap):
    time = TIME[[0, 0, 60, 60, 120]]
    readings = np.array([99_640_000, 99_640_007, *at_swap, 5020], float)
    net = net_intervals(time, readings, np.nan * readings, RATED_KW)
    assert (net.hours.tolist(), net.energy_kwh.tolist()) == ([10, 10], [10_000, 5000])


def meter(step_minutes, share=0.98, first=TIME[0]):
    """The truth from `first` on, which is nought outside the two months."""
    end = TIME[-1] + SLOT
    edges = np.append(np.arange(first, end, np.timedelta64(step_minutes, "m")), end)
    so_far = np.append(0, np.cumsum(MADE_KW / 6))
    kwh = np.diff(np.interp((edges - TIME[0]) / SLOT, np.arange(len(so_far)), so_far))
    return Intervals(edges[:-1], edges[1:], share * kwh)


def months(*series, farm=FARM):
    rows, notes = zip(*farm_months(farm, on_slots(series, farm), SPAN), strict=True)
    return rows, [note.check for own in notes for note in own]


@pytest.mark.parametrize("step_minutes", [5, 10, 15, 60, 1440, 25 * 1440])
def test_any_step_gives_each_month_its_energy_and_the_loss(step_minutes):
    rows, checks = months(meter(step_minutes))
    assert [row.actual_kwh for row in rows] == pytest.approx(TRUE_KWH)
    assert [row.electrical_loss for row in rows] == pytest.approx([0.02, 0.02])
    assert ({row.measured_at for row in rows}, checks) == ({"meter"}, [])


def test_a_statement_that_overlaps_the_log_is_not_added_to_it():
    log, statement = meter(15)[:1000], meter(31 * 1440)
    both = Intervals(*(np.append(vars(log)[n], vars(statement)[n]) for n in vars(log)))
    rows, _ = months(both[np.argsort(both.start, kind="stable")])
    assert [row.actual_kwh for row in rows] == pytest.approx(TRUE_KWH)


def test_two_meters_are_added_up():
    metered = added_up([on_slots([meter(60, share)], FARM, False) for share in (0.97, 0.01)])
    assert metered.energy_kwh.sum() == pytest.approx(sum(TRUE_KWH))


@pytest.mark.parametrize("gap_kwh", [np.nan, 0, 1e9])
def test_the_turbines_stand_in_where_the_meter_is_missing_dead_or_impossible(gap_kwh):
    own = meter(60)
    own.energy_kwh[100:200] = gap_kwh
    (january, _), checks = months(own)
    assert (january.actual_kwh, january.electrical_loss) == pytest.approx((TRUE_KWH[0], 0.02), 1e-4)
    assert (january.measured_at, checks) == ("meter and turbines", ["meter_values"])


@pytest.mark.parametrize("step_minutes", [10, 31 * 1440])
@pytest.mark.parametrize("share", [1e-3, 1e3, -0.98, 0.5, 1.2, 6])
def test_a_meter_that_the_turbines_contradict_is_not_used(step_minutes, share):
    rows, checks = months(meter(step_minutes, share))
    assert [row.actual_kwh * 0.98 for row in rows] == pytest.approx(TRUE_KWH)
    assert {row.measured_at for row in rows} == {"turbines"}
    assert checks == ["meter_contradicted"] * 2


@pytest.mark.parametrize("step_minutes", [10, 31 * 1440])
def test_a_turbine_without_data_is_no_electrical_gain(step_minutes):
    silent = np.arange(len(TIME)) > JANUARY + 2000
    share = np.where(silent, 0.5, 1)
    farm = replace(FARM, made_kw=MADE_KW * share, measured_share=share, known_share=share)
    (_, february), _ = months(meter(step_minutes), farm=farm)
    assert february.actual_kwh == pytest.approx(TRUE_KWH[1])
    assert february.electrical_kwh == pytest.approx(TRUE_KWH[1] / 0.98 * 0.02)
    assert february.unrecorded_kwh == pytest.approx(MADE_KW[silent].sum() / 12)
    assert np.isnan(february.electrical_loss) == (step_minutes > 10)


def test_a_month_whose_meter_is_late_keeps_the_electrical_loss():
    (_, february), checks = months(meter(60)[: 31 * 24])
    assert february.actual_kwh == pytest.approx(TRUE_KWH[1])
    assert (february.measured_at, checks) == ("turbines less usual loss", [])


def test_an_unusual_loss_is_warned_of():
    own = meter(1440)
    own.energy_kwh[31:] *= 0.95
    assert months(own)[1] == ["electrical_loss"]


def test_a_meter_that_is_wrong_in_most_months_is_right_in_none():
    span = Span(date(2024, 1, 1), date(2024, 4, 1), "UTC")
    farm = FarmRecords(
        span.time, *(np.full(len(span.time), v) for v in (4000.0, 1000, 1000, 0, 1000, 1, 1))
    )
    edges = np.array([*map(np.datetime64, span.months), span.end], "M8[us]")
    statements = Intervals(edges[:-1], edges[1:], np.array([730e3, 400e3, 990e3, 300e3]))
    rows = [row for row, _ in farm_months(farm, on_slots([statements], farm), span)]
    assert {row.measured_at for row in rows} == {"turbines"}
