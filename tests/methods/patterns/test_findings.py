"""One finding for each recurring pattern, however many months and turbines have it."""

import tomllib
from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

from tests.methods.patterns.operations import episodes, in_hours, sound, stopped
from windvitals.methods.findings.finding import Finding
from windvitals.methods.patterns.findings import pattern_findings

FARM = ("T1", "T2", "T3", "T4")
MAY, JULY = date(2021, 5, 1), date(2021, 7, 1)
NIGHT = in_hours(sound(), 22, 4)
LOST_KWH = sound().curve_kw[NIGHT].sum() / 6
POTENTIAL_KWH = 500_000


@pytest.fixture(scope="module")
def nightly():
    [episode] = episodes(stopped(sound(), NIGHT), "stops")
    return episode


def findings_of(found, replaced=()):
    months = pd.date_range(MAY, JULY, freq="MS")
    rows = [(name, month, POTENTIAL_KWH) for name in FARM for month in months]
    availability = pd.DataFrame(rows, columns=["turbine", "month", "potential_kwh"])
    return pattern_findings(found, replaced, availability, FARM, "UTC")


def test_three_months_of_nightly_stops_are_one_unconfirmed_finding(nightly):
    [finding] = findings_of([nightly])
    assert (finding.turbine, finding.kind, finding.cause) == ("T1", "downtime", "time_of_day")
    assert (finding.first_month, finding.last_month, finding.ongoing) == (MAY, JULY, True)
    assert finding.certainty == "unconfirmed"
    assert finding.lost_kwh == pytest.approx(LOST_KWH)
    assert finding.size_pct == pytest.approx(-100 * LOST_KWH / (3 * POTENTIAL_KWH))


def test_the_same_stops_on_all_turbines_are_the_farms_with_one_rule(nightly):
    [finding] = findings_of([replace(nightly, turbine=name) for name in FARM])
    assert finding.turbine is None
    assert finding.lost_kwh == pytest.approx(4 * LOST_KWH)
    [rule] = tomllib.loads(finding.suggested_rule)["operating_rules"]
    assert rule == {"name": "stops by time of day", "hours": "22:00-04:00"}


def test_it_keeps_the_id_under_which_the_loss_was_first_announced(nightly):
    earlier = Finding("T1/downtime/2021-05", "T1", "downtime", MAY, MAY, MAY, False, "")
    other = replace(earlier, finding_id="T0/downtime/2021-05", turbine="T0")
    [finding] = findings_of([nightly], [other, earlier])
    assert finding.finding_id == earlier.finding_id


def test_logged_faults_stay_confirmed_and_get_no_rule(nightly):
    [finding] = findings_of([replace(nightly, origin="fault")])
    assert (finding.certainty, finding.suggested_rule) == ("confirmed", None)
