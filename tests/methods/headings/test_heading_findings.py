import math
from dataclasses import replace
from datetime import date

import pytest

from tests.methods.headings.farms import DAILY_KWH, Farm, Planted, askew
from windvitals.config.findings import FindingSettings
from windvitals.methods.findings.finding import Finding, FindingMonth, unconfirmed
from windvitals.methods.headings.power import yaw_cost

SINCE, REPAIRED = "2023-05-20", "2023-09-11"
ONSET = date(2023, 5, 20)
# cos² 15°, and the days from SINCE to REPAIRED.
KEPT, DAYS = 0.933, 114
LOSS = Finding(
    "B/performance/2023-06",
    "B",
    "underperformance",
    first_month=date(2023, 6, 1),
    last_month=date(2023, 12, 1),
    detected_month=date(2023, 6, 1),
    ongoing=True,
    evidence="It made 6.7 % less power since Jun 2023: 140 MWh in all.",
    size_pct=-6.7,
    lost_kwh=140_000,
    months=tuple(FindingMonth(date(2023, m, 1), -6.7, 20_000) for m in range(6, 13)),
    cause="rotor",
)


def summary(findings):
    return [(f.turbine, f.kind, f.cause, f.certainty, f.ongoing) for f in findings]


def test_an_angle_costs_its_squared_cosine_below_rated_power():
    assert math.exp(yaw_cost(-30, elasticity=3)) == pytest.approx(0.75)
    assert math.exp(yaw_cost(30, elasticity=1.5)) == pytest.approx(0.875)


@pytest.mark.parametrize(("deg", "signals"), [(12, (0, 1)), (-20, (0,)), (15, (1,))])
def test_a_turn_with_its_loss_is_one_yaw_finding(deg, signals):
    [found] = Farm(askew("B", SINCE, deg=deg), signals=signals).findings()
    lost = math.sin(math.radians(deg)) ** 2
    assert summary([found]) == [("B", "underperformance", "yaw", "confirmed", True)]
    assert found.onset_date == ONSET
    assert found.low_pct < -100 * lost < found.high_pct
    assert found.lost_kwh == pytest.approx(226 * DAILY_KWH * lost, rel=0.1)
    assert any(f"turned by {deg + off:+}°" in found.evidence for off in (-1, 0, 1))
    assert f"further {'anti' * (deg < 0)}clockwise" in found.advice
    assert [exhibit.key for exhibit in found.exhibits] == ["heading", "daily_ratio"]


@pytest.mark.parametrize("deg", [12, -25, 170])
def test_a_turn_without_a_loss_is_a_sensor_fault(deg):
    [found] = Farm(Planted("B", SINCE, deg=deg)).findings()
    assert summary([found]) == [("B", "sensor_fault", None, "confirmed", True)]
    assert (found.onset_date, found.lost_kwh, found.signal) == (ONSET, 0, "wind_direction_deg")


def test_the_detectors_loss_and_the_turn_are_one_finding():
    [found] = Farm(askew("B", SINCE, deg=15)).findings(LOSS)
    assert (found.cause, found.onset_date, found.first_month) == ("yaw", ONSET, date(2023, 5, 1))
    assert found.lost_kwh - LOSS.lost_kwh == pytest.approx(12 * DAILY_KWH * (1 - KEPT), rel=0.02)


def test_a_doubt_about_something_else_stays():
    [found] = Farm(askew("B", SINCE, deg=15)).findings(unconfirmed(LOSS, "Its clock was wrong."))
    assert (found.cause, found.certainty) == ("yaw", "unconfirmed")


def test_the_id_stays_while_a_doubtful_jump_becomes_yaw():
    planted = askew("B", SINCE, deg=15)
    [early] = Farm(planted, until="2023-05-24").findings()
    [late] = Farm(planted).findings(LOSS)
    assert summary([early]) == [("B", "sensor_fault", None, "unconfirmed", True)]
    assert (early.finding_id, early.detected_month) == (late.finding_id, late.detected_month)


@pytest.mark.parametrize("new_north_deg", [0, 70])
def test_a_repair_ends_it_even_with_a_new_north(new_north_deg):
    farm = Farm(askew("B", SINCE, REPAIRED, deg=15), Planted("B", REPAIRED, deg=new_north_deg))
    [found] = farm.findings()
    assert (found.cause, found.ongoing, found.last_month) == ("yaw", False, date(2023, 9, 1))
    assert found.lost_kwh == pytest.approx(DAYS * DAILY_KWH * (1 - KEPT), rel=0.08)


def test_a_repair_ends_the_detectors_loss_on_its_day():
    [found] = Farm(askew("B", SINCE, REPAIRED, deg=15)).findings(LOSS)
    assert (found.ongoing, found.last_month) == (False, date(2023, 9, 1))
    assert found.lost_kwh == pytest.approx(3 * 20_000 + 22 * DAILY_KWH * (1 - KEPT), rel=0.01)
    assert "from May 2023 to Sep 2023: 75 MWh" in found.evidence


def test_resetting_north_on_a_nacelle_that_stays_askew_is_no_repair():
    [found] = Farm(askew("B", SINCE, deg=15), Planted("B", REPAIRED, deg=-15)).findings()
    assert (found.cause, found.ongoing) == ("yaw", True)


def test_a_yaw_error_shows_behind_a_reading_that_was_briefly_far_off():
    farm = Farm(Planted("B", "2023-05-12", SINCE, deg=130), askew("B", SINCE, deg=15))
    reading, yaw = farm.findings()
    assert (reading.kind, reading.ongoing) == ("sensor_fault", False)
    assert (yaw.cause, yaw.onset_date) == ("yaw", ONSET)
    assert reading.finding_id != yaw.finding_id


def test_a_reading_that_jumps_again_and_comes_back_is_one_episode():
    farm = Farm(Planted("B", "2023-03-03", REPAIRED, deg=60), Planted("B", SINCE, REPAIRED, deg=25))
    [found] = farm.findings()
    assert not found.ongoing
    assert "on 20 May 2023, and came back on 11 Sep 2023" in found.evidence


@pytest.mark.parametrize(
    "planted",
    [
        [Planted("B", SINCE, deg=15, wind=KEPT ** (-1 / 3))],
        [Planted("B", SINCE, deg=10, power=0.88)],
        [Planted("B", SINCE, deg=30, power=0.96)],
        [Planted("B", SINCE, deg=15, power=KEPT, signals=(1,))],
        [Planted("B", SINCE, deg=15), Planted("B", "2023-06-25", power=0.92)],
    ],
    ids=["new anemometer", "too large", "too small", "nacelle stayed", "weeks later"],
)
def test_a_loss_that_the_turn_cannot_explain_is_not_called_yaw(planted):
    assert [(f.kind, f.cause) for f in Farm(*planted).findings()] == [("sensor_fault", None)]


def test_a_loss_with_another_cause_keeps_it():
    pitch = replace(LOSS, cause="pitch", onset_date=ONSET)
    kept, jump = Farm(askew("B", SINCE, deg=15)).findings(pitch)
    assert kept == pitch
    assert (jump.kind, jump.certainty) == ("sensor_fault", "unconfirmed")


def test_a_turn_with_a_gain_is_a_yaw_error_corrected():
    gain = replace(LOSS, kind="improvement", size_pct=7.2)
    farm = Farm(askew("B", "2023-01-01", SINCE, deg=15))
    assert summary(farm.findings(gain)) == [("B", "improvement", "yaw", "confirmed", True)]


def test_of_two_turbines_the_one_that_loses_is_named_but_not_confirmed():
    findings = Farm(askew("B", SINCE, REPAIRED, deg=20), turbines="AB").findings()
    assert summary(findings) == [("B", "underperformance", "yaw", "unconfirmed", False)]


def test_a_wider_limit_hides_a_readings_jump_but_no_loss():
    farm = Farm(Planted("A", "2023-03-03", deg=20), askew("B", SINCE, deg=20))
    assert [(f.turbine, f.cause) for f in farm.findings(vane_jump_deg=30)] == [("B", "yaw")]
    assert FindingSettings(vane_jump_deg=30, min_turn_deg=12).min_turn_deg == 12
