"""Findings beside the journal, on monthly tables that are written down and not computed."""

from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

from tests.methods.findings.test_findings import MONTHS, history, step
from windvitals.config.events import Event
from windvitals.config.findings import FindingSettings
from windvitals.methods.findings.finding import Finding, FindingMonth
from windvitals.methods.findings.history import find
from windvitals.methods.journal.acknowledging import acknowledged, acknowledging_notes
from windvitals.methods.journal.entries import Entry, distant_events, journal_notes
from windvitals.methods.journal.findings import beside_journal
from windvitals.methods.journal.series import Journal
from windvitals.methods.journal.work import beside_work

SETTINGS = FindingSettings()
JANUARY, MARCH = date(2024, 1, 1), date(2024, 3, 1)
LOSS = Finding("T/performance/2024-03", "T", "underperformance", MARCH, MARCH, MARCH, True, "Low.")


def event(kind, day, **keys):
    day = MONTHS[day].date() if isinstance(day, int) else day
    return Event(**{"name": kind, "kind": kind, "turbines": "T", "date": day} | keys)


def judged(*events, tie_error=0.007, **faults):
    """Findings and notes. A sensor event is tied, and `sensor` is what its tie has missed."""
    entries, ties = [], []
    for one in events:
        entries.append(Entry(one.name, "T", one.kind, one.day, one.last_day, False, None))
        if one.kind == "sensor":
            entries[-1] = replace(entries[-1], tied_to="neighbours", wind_change_pct=5.0)
            months = MONTHS[MONTHS.date >= one.day]
            times = {"start_time": months, "end_time": months + pd.offsets.MonthBegin()}
            key = {"turbine": "T", "month": months, "sensor_changes": 1}
            ties.append(pd.DataFrame(key | times | {"error": tie_error}))
    journal = Journal(events, pd.concat(ties or [pd.DataFrame()]))
    tables = replace(history(**faults), journal=journal)
    return beside_journal(find(tables, SETTINGS).findings, tables, entries, SETTINGS)


def summary(findings):
    return [(f.kind, MONTHS.get_loc(pd.Timestamp(f.first_month)), f.ongoing) for f in findings]


@pytest.mark.parametrize("miss_pct", [-1.2, 1.2])
def test_what_a_tie_may_miss_is_no_finding(miss_pct):
    assert judged(sensor=step(20, miss_pct))[0] != []
    assert judged(event("sensor", 20), sensor=step(20, miss_pct))[0] == []


@pytest.mark.parametrize("onset", [15, 26])
@pytest.mark.parametrize("miss_pct", [-1, 1])
def test_a_loss_before_or_after_a_new_anemometer_is_found_and_stays(onset, miss_pct):
    found, _ = judged(event("sensor", 20), rotor=step(onset, -4), sensor=step(20, miss_pct))
    assert summary(found) == [("underperformance", onset, True)]
    assert found[0].low_pct < -4 < found[0].high_pct


@pytest.mark.parametrize(("tie_error", "certainty"), [(0.007, "confirmed"), (0.014, "unconfirmed")])
def test_a_loss_that_begins_with_a_new_anemometer_is_as_sure_as_the_tie(tie_error, certainty):
    (loss,), _ = judged(event("sensor", 20), tie_error=tie_error, rotor=step(20, -5))
    assert summary([loss]) == [("underperformance", 20, True)]
    assert (loss.certainty, loss.event) == (certainty, "sensor")
    assert loss.low_pct < -5 < loss.high_pct < 0


def test_a_new_anemometer_ends_the_shift_of_the_old_one():
    (shift,), _ = judged(event("sensor", 24), sensor=step(15, 5, until=24))
    assert (shift.kind, shift.last_month) == ("anemometer_shift", MONTHS[23].date())
    assert "It ended around the sensor work 'sensor' of 1 Jan 2022." in shift.evidence


def test_a_repair_that_worked_ends_the_finding_and_one_that_did_not_leaves_it_open():
    (cured,), _ = judged(event("repair", 24), rotor=step(15, -5, until=24))
    (lasting,), _ = judged(event("repair", 24), rotor=step(15, -5))
    assert (cured.ongoing, lasting.ongoing, lasting.certainty) == (False, True, "confirmed")
    assert "It ended around the repair" in cured.evidence
    assert "It has gone on after the repair" in lasting.evidence


def test_an_upgraded_turbine_is_held_to_its_new_level_at_once():
    (gain, loss), _ = judged(event("upgrade", 18), rotor=step(18, 6, until=21))
    assert (gain.kind, gain.event) == ("improvement", "upgrade")
    assert gain.advice.startswith("Nothing")
    assert summary([loss]) == [("underperformance", 21, True)]
    assert loss.size_pct == pytest.approx(100 * (1 / 1.06 - 1), abs=1)


@pytest.mark.parametrize("gain_pct", [0, 2, 4])
def test_an_upgrade_that_moves_the_anemometer_is_no_loss(gain_pct):
    found, _ = judged(event("upgrade", 18), rotor=step(18, gain_pct), sensor=step(18, 3))
    assert [(f.kind, f.event, f.lost_kwh) for f in found] == [("anemometer_shift", "upgrade", 0)]
    assert "enter a sensor event" in found[0].advice


def test_a_true_loss_long_after_such_an_upgrade_is_still_found():
    rotor = step(14, 4) + step(26, -8)
    found, _ = judged(event("upgrade", 14), rotor=rotor, sensor=step(14, 3))
    assert [row[1] for row in summary(found) if row[0] == "underperformance"] == [26]


@pytest.mark.parametrize(("rotor_pct", "is_kept"), [(3, False), (-6, True)])
def test_a_doubtful_loss_since_an_upgrade_goes_unless_the_power_shows_it(rotor_pct, is_kept):
    work, month = event("upgrade", 18), MONTHS[18].date()
    tables = history(rotor=step(18, rotor_pct), sensor=step(18, 3))
    loss = replace(LOSS, first_month=month, size_pct=-5, certainty="unconfirmed", cause="unknown")
    entry = Entry("upgrade", "T", "upgrade", month, month, False, None)
    found, notes = beside_journal(
        [loss], replace(tables, journal=Journal([work])), [entry], SETTINGS
    )
    assert (len(found), len(notes)) == (is_kept, not is_kept)


@pytest.mark.parametrize(("until", "certainty"), [(24, "unconfirmed"), (99, "confirmed")])
def test_a_repair_that_moved_the_anemometer_is_judged_by_the_power(until, certainty):
    (loss, *_), _ = judged(event("repair", 24), rotor=step(15, -6, until), sensor=step(24, 3))
    assert (loss.kind, loss.ongoing, loss.certainty) == ("underperformance", True, certainty)
    assert ("may have ended then" in loss.evidence) == (until == 24)


@pytest.mark.parametrize(
    ("onset", "day", "is_named"),
    [
        (date(2024, 3, 20), "2024-03-06", True),
        (date(2024, 3, 20), "2024-03-05", False),
        (date(2024, 3, 20), "2024-04-03", True),
        (None, "2024-02-05", True),
        (None, "2024-01-15", False),
    ],
)
def test_a_finding_names_the_event_near_its_onset(onset, day, is_named):
    found = beside_work(replace(LOSS, onset_date=onset), [event("upgrade", day)], [])
    assert found.event == ("upgrade" if is_named else None)


def test_work_on_another_turbine_is_not_named():
    (loss,), _ = judged(event("note", 20, turbines="U"), rotor=step(20, -5))
    assert loss.event is None


@pytest.mark.parametrize(("further_pct", "note"), [(0, "note"), (-1, "note"), (-5, None)])
def test_a_note_acknowledges_a_loss_until_it_grows(further_pct, note):
    known = event("note", 20, acknowledges="t/performance/2021-04")
    (loss, *_), notes = judged(known, rotor=step(15, -5) + step(28, further_pct))
    assert (loss.finding_id, loss.acknowledged_by, notes) == ("T/performance/2021-04", note, [])
    assert ("It has grown since the note" in loss.evidence) == (note is None)


@pytest.mark.parametrize(("april_kwh", "note"), [(14, "note"), (16, None)])
def test_a_counted_loss_grows_by_its_share_of_a_months_energy(april_kwh, note):
    months = pd.date_range(JANUARY, periods=4, freq="MS")
    lost = zip(months.date, (2, 10, 10, april_kwh), strict=True)
    parts = tuple(FindingMonth(month, lost_kwh=kwh) for month, kwh in lost)
    cap = replace(LOSS, kind="derating", first_month=JANUARY, months=parts)
    availability = pd.DataFrame({"turbine": "T", "month": months, "potential_kwh": 100})
    assert acknowledged(cap, event("note", "2024-03-05"), availability).acknowledged_by == note


@pytest.mark.parametrize(
    ("ids", "acknowledges", "words"),
    [
        (["T/performance/2024-04"], True, "taken to be the finding T/performance/2024-03"),
        (["T/perfomance/2024-03"], False, "The nearest ids are T/performance/2024-03"),
        ([], False, 'acknowledges = ["T/performance/2024-03"]'),
    ],
)
def test_a_note_without_the_right_id_is_told_it(ids, acknowledges, words):
    chosen, (remark,) = acknowledging_notes([event("note", "2024-05-02", acknowledges=ids)], [LOSS])
    assert bool(chosen) == acknowledges
    assert words in remark.message


def test_an_unknown_turbine_and_a_tie_by_the_curve_get_a_warning():
    work = event("sensor", MARCH, turbines=["T01", "T2"])
    entry = Entry("sensor", "T01", "sensor", MARCH, MARCH, False, None, "own_curve")
    unknown, by_curve = (note.message for note in journal_notes([work], [entry], ["T01", "T02"]))
    assert "names the turbine 'T2', which has no data. Did you mean 'T02'?" in unknown
    assert "cannot show" in by_curve


def test_an_event_decades_ahead_is_queried_and_next_years_is_not():
    events = [event("upgrade", date(2051, 3, 1)), event("repair", date(2025, 3, 1))]
    [note] = distant_events(events, MARCH)
    assert "'upgrade' is dated 2051-03-01" in note.message
