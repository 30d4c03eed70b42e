"""The causes benchmark's verdicts, and the faults that it adds to real records."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.causes_farms import Planted
from benchmarks.causes_faults import VANE, with_fault
from benchmarks.causes_score import judge, new_findings
from windvitals.simulator.controller_faults import CutInChange, PitchChange, PowerLimitChange
from windvitals.simulator.orders import SectorStops
from windvitals.simulator.rotor_faults import YawError

WHEN = ("A", "2015-03-10")
FINDING = {
    "finding_id": "A/1",
    "turbine": "A",
    "kind": "underperformance",
    "cause": "yaw",
    "signal": None,
    "certainty": "confirmed",
    "first_month": pd.Timestamp("2015-03-01"),
    "last_month": pd.Timestamp("2015-12-01"),
    "onset_date": pd.Timestamp("2015-03-13"),
}
TURNED = {"kind": "sensor_fault", "signal": "north", "cause": None}
# At part load, at full load, standing, before the onset, and another turbine.
RECORDS = pd.DataFrame(
    {
        "turbine": [*"AAAAB"],
        "time": pd.to_datetime(["2015-04", "2015-05", "2015-06", "2015-02", "2015-04"]),
        "power_kw": [200.0, 2000, -3, 200, 200],
        "wind_speed_ms": [5.0, 18, 2, 5, 5],
        "wind_direction_deg": [350.0, 210, 210, 210, 210],
        "nacelle_direction_deg": 100.0,
        "temperature_c": 10.0,
        "pitch_deg": [-1.0, 15, 45, -1, -1],
    }
)


def findings(*changes):
    return pd.DataFrame([FINDING | change for change in changes])


@pytest.mark.parametrize(
    ("true", "said", "outcome"),
    [
        ("yaw", [{}], "right"),
        ("yaw", [{"cause": "rotor"}, {}], "right"),
        ("yaw", [{}, {"cause": "pitch"}], "wrong"),
        ("yaw", [TURNED], "wrong"),
        ("yaw", [TURNED | {"certainty": "unconfirmed"}], "open"),
        ("yaw", [{"cause": "rotor"}, {"cause": None}], "open"),
        ("yaw", [{"turbine": "B"}, {"last_month": pd.Timestamp("2015-02-01")}], "not found"),
        ("anemometer", [{"cause": "rotor"}], "wrong"),
        (VANE, [TURNED], "right"),
        (VANE, [{}], "wrong"),
    ],
)
def test_a_fault_is_judged_by_its_turbines_findings(true, said, outcome):
    assert judge(Planted("", true, YawError(*WHEN), -3), findings(*said)).outcome == outcome


def test_the_onset_is_that_of_the_finding_with_the_cause():
    said = findings({"cause": "rotor", "onset_date": pd.Timestamp("2015-03-10")}, {})
    assert judge(Planted("", "yaw", YawError(*WHEN), -3), said).days_off == 3


def test_a_farms_own_finding_is_left_out_unless_it_changes():
    found = findings(
        {"finding_id": "moved a little", "first_month": pd.Timestamp("2015-04-01")},
        {"finding_id": "later", "first_month": pd.Timestamp("2015-09-01")},
        {"finding_id": "other cause", "cause": "pitch"},
    )
    assert new_findings(found, findings({}))["finding_id"].tolist() == ["later", "other cause"]


@pytest.mark.parametrize(
    ("fault", "power_kw", "pitch_deg"),
    [
        (YawError(*WHEN, by_deg=30), [150, 2000], [-1, 15]),
        (PitchChange(*WHEN, by_deg=1.5, loss_pct=10), [180, 2000], [0.5, 15]),
        (PowerLimitChange(*WHEN, share_of_rated=0.91), [200, 1820], [-1, 17.7]),
        (CutInChange(*WHEN, cut_in_ms=6), [-3, 2000], [88, 15]),
        (SectorStops(*WHEN), [200, -3], [-1, 88]),
    ],
)
def test_a_fault_is_added_to_real_records(fault, power_kw, pitch_deg):
    changed = with_fault(RECORDS, fault, 2000)
    np.testing.assert_allclose(changed["power_kw"][:2], power_kw, rtol=1e-3)
    np.testing.assert_allclose(changed["pitch_deg"][:2], pitch_deg, atol=0.01)
    assert changed["power_kw"][2] == -3
    assert changed["wind_direction_deg"][0] == (20 if isinstance(fault, YawError) else 350)
    pd.testing.assert_frame_equal(changed[3:], RECORDS[3:])
