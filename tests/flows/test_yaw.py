"""Headings and north on La Haute Borne, and on the demo farm, whose T06 stands 22° askew."""

import pandas as pd
import pytest

from tests.flows import test_la_haute_borne
from tests.sites import query
from windvitals.simulator.demo import demo_farm

real_site = test_la_haute_borne.site


def test_the_yaw_error_is_one_finding_that_its_repair_ends(demo_site):
    [found] = query(demo_site, "FROM findings WHERE turbine = 'T06'").itertuples()
    true_kwh = demo_farm().truth("T06").lost_kw["underperformance"].sum() / 6
    assert (found.kind, found.cause, found.certainty) == ("underperformance", "yaw", "confirmed")
    assert abs(found.onset_date - pd.Timestamp("2024-02-12")) <= pd.Timedelta(days=1)
    assert (found.ongoing, found.last_month) == (False, pd.Timestamp("2024-06-01"))
    assert found.lost_kwh == pytest.approx(true_kwh, rel=0.2)
    exhibits = query(demo_site, f"FROM finding_exhibits WHERE finding_id = '{found.finding_id}'")
    assert exhibits.sort_values("place").exhibit.iloc[0] == "heading"


def test_each_offset_from_north_is_the_simulated_one_and_in_the_report(demo_site):
    farm, offsets = demo_farm(), query(demo_site, "FROM north_offsets").set_index("turbine")
    for name in ("T01", "T04", "T06"):
        true_deg = -farm.truth(name).north_offset_deg[0]
        assert offsets.offset_deg[name] == pytest.approx(true_deg, abs=2)
    assert 'id="north-offsets"' in (demo_site / "out/report.html").read_text(encoding="utf-8")


def test_the_two_encoder_jumps_are_sensor_faults_and_no_yaw(real_site):
    turned = query(real_site, "FROM findings WHERE finding_id LIKE '%/north/%' ORDER BY onset_date")
    assert turned.turbine.tolist() == ["R80790", "R80711"]
    assert turned.first_month.astype(str).tolist() == ["2015-06-01", "2015-11-01"]
    assert set(turned.kind) == {"sensor_fault"}
    assert query(real_site, "FROM findings WHERE cause = 'yaw'").empty


def test_north_is_where_openoa_puts_it(real_site):
    offsets = query(real_site, "FROM north_offsets").set_index("turbine").offset_deg
    # In the baseline R80790 reads 10° less than the other three.
    offsets["R80790"] -= 10
    assert offsets.tolist() == pytest.approx([15.85] * 4, abs=5)
