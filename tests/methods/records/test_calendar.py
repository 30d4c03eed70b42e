from datetime import date

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from windvitals.methods.records.baseline import Baseline, choose_baseline, without_strays
from windvitals.methods.records.calendar import Span, add_months, month_of, months_between, spans_of

JANUARY = date(2014, 1, 1)
months = st.integers(0, 200).map(lambda count: add_months(JANUARY, count))
zones = st.sampled_from(["UTC", "Europe/Paris", "America/Asuncion", "Asia/Kathmandu", "-03:30"])


def test_months_with_a_clock_change_are_an_hour_shorter_or_longer():
    year = dict(Span(JANUARY, date(2014, 12, 1), "Europe/Paris").by_month())
    slots = {month.month: rows.stop - rows.start for month, rows in year.items()}
    assert (slots[3], slots[10]) == (31 * 144 - 6, 31 * 144 + 6)
    assert Span(JANUARY, JANUARY, "Europe/Paris").start == np.datetime64("2013-12-31T23:00")


@given(months, zones)
def test_every_slot_lies_in_its_own_month(first, zone):
    span = Span(first, add_months(first, 2), zone)
    for month, rows in span.by_month():
        assert month_of(span.time[rows][0], zone) == month_of(span.time[rows][-1], zone) == month


@given(st.sets(months))
def test_spans_cover_the_months_once_and_stay_in_a_year(wanted):
    spans = spans_of(wanted, "UTC")
    assert [month for span in spans for month in span.months] == sorted(wanted)
    assert all(span.first.year == span.last.year for span in spans)


def filled(first, last):
    return dict.fromkeys(months_between(first, last), 4000)


def test_the_default_baseline_is_the_first_twelve_months_with_data():
    records = filled(JANUARY, date(2015, 12, 1)) | {date(2013, 2, 1): 1, date(2014, 5, 1): 0}
    chosen = choose_baseline(records, date(2015, 12, 1), None, None)
    assert chosen == Baseline(JANUARY, date(2015, 1, 1), provisional=False)


def test_a_baseline_is_provisional_until_it_is_full():
    june = date(2014, 6, 1)
    for last in (None, date(2014, 12, 1)):
        chosen = choose_baseline(filled(JANUARY, june), june, None, last)
        assert chosen == Baseline(JANUARY, june, provisional=True)


def test_the_baseline_of_a_retired_turbine_stops_growing():
    chosen = choose_baseline(filled(JANUARY, date(2014, 3, 1)), date(2016, 1, 1), None, None)
    assert chosen.last == date(2014, 3, 1)


def test_a_few_rows_count_next_to_the_data_but_not_far_from_it():
    december, stray = date(2013, 12, 1), date(2000, 1, 1)
    assert without_strays({stray: 2, december: 6, JANUARY: 4000}) == [december, JANUARY]


def test_a_turbine_built_after_the_configured_baseline_gets_its_own():
    first, horizon = date(2016, 3, 1), date(2018, 1, 1)
    chosen = choose_baseline(filled(first, horizon), horizon, JANUARY, date(2014, 12, 1))
    assert chosen == Baseline(first, date(2017, 2, 1), provisional=False, as_configured=False)
