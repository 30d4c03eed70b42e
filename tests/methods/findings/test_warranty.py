"""Below the warranty, on records that are written down, with the season that real ones have."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.methods.findings.test_findings import ENERGY_KWH, MONTHS, PLACE, history, peers, step
from windvitals.config.findings import FindingSettings
from windvitals.methods.findings.history import find
from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.records.turbine import Turbine
from windvitals.methods.warranty.assumed_air import MEASURED_AIR, AssumedAir
from windvitals.methods.warranty.sums import sum_by_day
from windvitals.methods.warranty.verification import verify
from windvitals.methods.warranty.windows import WarrantyMonths

GRID_MS = np.arange(3.0, 25.5, 0.5)
CURVE = PointCurve(GRID_MS, 2000 * np.minimum(GRID_MS / 11.5, 1) ** 3)
TURBINE = Turbine("T", 2000, warranted=CURVE)
DAY = np.repeat(np.arange(30), 144)
DATES = [month.date() for month in MONTHS]
SETTINGS = FindingSettings()


def records(power=0.0, wind=0.0, season=0.03, phase=0, seed=0):
    """Each month's wind and power. Faults are logarithms, and `wind` is the anemometer's."""
    random = np.random.default_rng(seed)
    level = power + season * np.cos(2 * np.pi * (PLACE + phase) / 12)
    for gain, reading in zip(np.exp(level), np.exp(wind + 0 * level), strict=True):
        wind_ms = random.rayleigh(5.6, DAY.size)
        weekly = 1 + 0.01 * random.standard_normal(5)[DAY // 7]
        yield wind_ms * reading, gain * weekly * CURVE.power_at(wind_ms)


def findings(months, own=None, air=MEASURED_AIR, until=PLACE.size):
    """`own` is what the neighbours see; by default they share whatever happens."""
    sums = (sum_by_day(wind_ms, kw, DAY, TURBINE, CURVE) for wind_ms, kw in months)
    kept, table = WarrantyMonths(dict(zip(DATES, sums, strict=True)), air), own or history()
    table = replace(table, turbines=[TURBINE], fleet=table.fleet[:until], warranty=lambda _: kept)
    return find(table, SETTINGS).findings


def spans(found):
    return [
        (DATES.index(f.first_month), None if f.ongoing else DATES.index(f.last_month))
        for f in found
    ]


def test_it_has_the_statistic_and_the_interval_of_verification():
    months = list(records(step(0, -10)))
    (loss,) = findings(months, until=12)
    wind_ms, power_kw = np.hstack(months[:12])
    year = verify(wind_ms, power_kw, np.arange(wind_ms.size) // 144, TURBINE, SETTINGS)
    expected = 100 * np.array([year.aep_ratio_low, year.aep_ratio, year.aep_ratio_high]) - 100
    assert (loss.low_pct, loss.size_pct, loss.high_pct) == pytest.approx(expected)
    assert (loss.finding_id, loss.certainty) == ("T/first_day", "confirmed")
    assert loss.lost_kwh == pytest.approx(12 * ENERGY_KWH / 9, rel=0.05)
    assert [part.month for part in loss.months] == DATES[:12]
    assert sum(part.lost_kwh for part in loss.months) == pytest.approx(loss.lost_kwh)


@pytest.mark.parametrize("phase", [0, 3, 6, 9])
@pytest.mark.parametrize(
    ("power", "expected"),
    [
        pytest.param(step(0, -10, until=17), [(0, 16)], id="all repaired"),
        pytest.param(step(20, -10), [(20, None)], id="all fall"),
        pytest.param(step(5, -12), [(5, None)], id="all fall in the baseline"),
        pytest.param(step(0, -12, until=9) + step(26, -12), [(0, 8), (26, None)], id="relapse"),
        pytest.param(step(0, -4), [], id="below only in the low season"),
        pytest.param(step(0, -6.5), [(0, None)], id="above only in the high season"),
    ],
)
def test_it_follows_the_data_and_not_the_season(power, expected, phase):
    assert spans(findings(records(power, phase=phase))) == expected


@settings(max_examples=8)
@given(st.integers(0, 26), st.floats(9, 30), st.integers(0, 11))
def test_the_run_of_the_month_of_detection_is_the_first_to_report_it(at, pct, phase):
    months = list(records(step(at, -pct), phase=phase, seed=at))
    (final,) = findings(months)
    place = DATES.index(final.detected_month)
    assert [f.finding_id for f in findings(months, until=place + 1)] == [final.finding_id]
    assert not findings(months, until=place)


def test_a_loss_of_its_own_is_counted_once():
    own, shared = step(20, -8), step(0, -10)
    (alone,) = findings(records(own), history(rotor=own))
    assert "warrant" not in alone.evidence
    both = findings(records(own + shared), history(rotor=own))
    assert [f.size_pct for f in both] == pytest.approx([-10, -8], abs=0.6)
    made_kwh = ENERGY_KWH * np.exp(own)
    lost_kwh = (made_kwh * np.expm1(-own - shared)).sum()
    assert sum(f.lost_kwh for f in both) == pytest.approx(lost_kwh, rel=0.05)


def test_a_weakness_against_its_peers_is_counted_once():
    (loss,) = findings(records(step(0, -10)), history(**peers(0.9, 0.9, 0.9)))
    assert "neighbours" in loss.evidence
    assert loss.certainty == "confirmed"


def test_a_weakness_against_its_peers_is_unconfirmed_without_full_load():
    (loss,) = findings(records(), history(**peers(0.9, 0.88, 1.0)))
    assert loss.certainty == "unconfirmed"


def test_its_own_repair_ends_it_and_is_no_improvement():
    found = findings(records(step(0, -10, until=20)), history(rotor=step(20, 11)))
    assert spans(found) == [(0, 19)]


def test_a_shifted_anemometer_is_not_held_against_the_turbine():
    sensor = step(15, 6)
    found = findings(records(wind=sensor), history(sensor=sensor))
    assert [f.kind for f in found] == ["anemometer_shift"]


@pytest.mark.parametrize("pct", [6, 12, 20])
def test_nothing_is_confirmed_when_all_anemometers_move(pct):
    (doubt,) = findings(records(wind=step(16, pct)))
    assert doubt.certainty == "unconfirmed"
    assert "anemometer" in doubt.evidence


def test_on_an_assumed_sea_level_thin_air_is_no_finding_and_a_fall_is_unconfirmed():
    air, thin = AssumedAir(elevation=True, thinnest=0.5), -np.log(0.84) / 3
    assert not findings(records(wind=thin), air=air)
    found = findings(records(step(20, -12), wind=thin), air=air)
    assert (spans(found), found[0].certainty) == ([(20, None)], "unconfirmed")
