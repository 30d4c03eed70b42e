"""Contracts worked by hand. Times are hours from the start of 2024, and a stop loses 100 kW."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windvitals.config.contracts import Contract
from windvitals.config.site import AvailabilitySettings
from windvitals.methods.contracts.figures import period_sums, to_date, with_figures
from windvitals.methods.contracts.ledger import ledger_of, traced
from windvitals.methods.contracts.terms import periods_of, terms_of

START, MONTHS = pd.Timestamp("2024-01-01"), [date(2024, 1, 1)]
HOURS = ["available_hours", "unavailable_hours", "excluded_hours", "unknown_hours"]
SERVICE, FAULT, GAP = "scheduled_maintenance", "forced_outage", "information_unavailable"
ALLOWANCE = {"allowance_hours": {SERVICE: 10}}


def periods_table(rows, **columns):
    start, end, category = (np.array([row[n] for row in rows]) for n in range(3))
    start_time, end_time = (START + pd.to_timedelta(h.astype(float), "h") for h in (start, end))
    return pd.DataFrame(
        {"start_time": start_time, "end_time": end_time, "category": category} | columns
    )


def worked(stops, agreed=(), source="log", **terms):
    contract = Contract.model_validate(
        {"name": "c", "from": "2024-01", "guarantee_pct": 97} | terms
    )
    lost_kwh = [
        np.nan if category == GAP else 100.0 * (end - start) for start, end, category in stops
    ]
    pieces = periods_table(stops, stop_id=range(len(stops)), source=source, lost_kwh=lost_kwh)
    periods = periods_of(contract, MONTHS, "UTC")
    counting = terms_of(contract, AvailabilitySettings().available_categories)
    ledger = ledger_of(pieces, periods_table(agreed, line="line 2", note=None), periods, counting)
    days = pd.DataFrame({"start_time": pd.date_range(START, periods=31), "energy_kwh": 1000.0})
    return with_figures(period_sums(ledger, periods, days), contract, 50), traced(ledger)


@pytest.mark.parametrize(
    ("stops", "terms", "hours"),
    [
        ([], {}, [744, 0, 0, 0]),
        ([(0, 5, FAULT), (5, 9, "ready_standby"), (9, 12, "curtailment")], {}, [739, 5, 0, 0]),
        ([(0, 4, "ready_standby")], {"available_categories": []}, [740, 4, 0, 0]),
        ([(0, 4, "ready_standby")], {"excluded_categories": "ready_standby"}, [740, 0, 4, 0]),
        ([(0, 6, SERVICE), (20, 27.5, SERVICE), (40, 41, SERVICE)], ALLOWANCE, [729.5, 4.5, 10, 0]),
        ([(0, 12, SERVICE)], ALLOWANCE | {"available_categories": [SERVICE]}, [742, 2, 0, 0]),
        ([(0, 12, SERVICE)], {"allowance_hours": {SERVICE: 0}}, [732, 12, 0, 0]),
        ([(0, 100, GAP), (100, 110, FAULT)], {}, [634, 10, 0, 100]),
        ([(230, 250, FAULT)], {"to": "2024-01-10"}, [230, 10, 0, 0]),
    ],
)
def test_each_hour_counts_as_the_contract_says(stops, terms, hours):
    assert worked(stops, **terms)[0][HOURS].iloc[0].tolist() == hours


def test_the_allowance_ends_in_mid_stop_and_is_new_on_the_anniversary():
    years, stops = worked([(200, 250, SERVICE)], **ALLOWANCE, **{"from": "2023-01-10"})
    assert years[["year", "excluded_hours", "unavailable_hours"]].to_numpy()[-2:].tolist() == [
        [1, 10, 6],
        [2, 10, 24],
    ]
    assert years.energy_kwh.tolist()[-2:] == [9000, 22_000]
    assert list(zip(stops.hours, stops.counts_as, stops.lost_kwh, strict=True)) == [
        (10, "excluded", 1000),
        (6, "unavailable", 600),
        (10, "excluded", 1000),
        (24, "unavailable", 2400),
    ]


def test_a_reallocation_draws_on_the_allowance_and_keeps_what_was_there():
    sums, stops = worked([(0, 20, FAULT), (30, 35, SERVICE)], [(14, 22, SERVICE)], **ALLOWANCE)
    assert sums[HOURS].iloc[0].tolist() == [717, 17, 10, 0]
    moved = stops[stops.line.notna()]
    assert list(zip(moved.original_category, moved.hours, strict=True)) == [
        (FAULT, 6),
        ("full_performance", 2),
    ]


@pytest.mark.parametrize(("basis", "availability"), [("time", 694 / 744), ("energy", 31 / 36)])
def test_the_shortfall_is_the_energy_of_the_missing_availability(basis, availability):
    [row] = worked([(0, 50, FAULT)], basis=basis)[0].itertuples()
    assert row.availability == pytest.approx(availability)
    assert row.shortfall_kwh == pytest.approx(31_000 * (0.97 / availability - 1))
    assert row.shortfall_value == pytest.approx(row.shortfall_kwh * 0.05)


@pytest.mark.parametrize(
    ("stops", "source", "verdict"),
    [
        ([(0, 50, FAULT)], "log", ("missed", "confirmed")),
        ([(0, 50, FAULT)], "no_alarm", ("missed", "unconfirmed")),
        ([(0, 50, FAULT)], "unknown_code", ("missed", "unconfirmed")),
        ([(0, 20, FAULT), (20, 320, GAP)], "log", ("missed", "unconfirmed")),
        ([(0, 10, FAULT), (20, 40, GAP)], "log", ("met", "unconfirmed")),
        ([(0, 22.32, FAULT)], "no_alarm", ("met", "confirmed")),
        ([(0, 744, GAP)], "no_data", ("unknown", "unconfirmed")),
    ],
)
def test_a_verdict_that_gaps_or_unproven_stops_could_turn_is_unconfirmed(stops, source, verdict):
    [row] = worked(stops, source=source)[0].itertuples()
    assert (row.verdict, row.certainty) == verdict


def test_the_farm_is_the_sum_of_its_turbines():
    one = worked([(0, 50, FAULT)])[0].assign(doubtful_kwh=0)
    rows = to_date(
        pd.concat([one.assign(turbine="A"), one.assign(turbine="B", unavailable_hours=0)])
    )
    assert rows[rows.turbine.isna()][HOURS[:2]].iloc[0].tolist() == [1388, 50]


SPANS = st.lists(st.integers(0, 744), unique=True, max_size=12).map(sorted)


@given(SPANS, SPANS, st.integers(0, 100))
def test_every_hour_counts_once_and_no_allowance_is_overdrawn(stopped, moved, allowed_h):
    def spans(edges, categories):
        return list(zip(edges[::2], edges[1::2], categories * 6, strict=False))

    stops, agreed = spans(stopped, [SERVICE, GAP, FAULT]), spans(moved, [SERVICE, "suspended"])
    [row] = worked(stops, agreed, allowance_hours={SERVICE: allowed_h})[0].itertuples()
    category = np.full(744, "", object)
    for start, end, name in (*stops, *agreed):
        category[start:end] = name
    assert sum(getattr(row, name) for name in HOURS) == pytest.approx(744)
    assert row.excluded_hours == pytest.approx(min(allowed_h, (category == SERVICE).sum()))
    assert row.available_hours == pytest.approx((category == "").sum())
