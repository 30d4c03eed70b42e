"""What the papers show, behind the turbine's and the farm's details."""

import re

import numpy as np
import pytest

from tests.report.pages import changed, data, section, text, turbine_page
from tests.sites import query
from windvitals.config.curves import METHODS
from windvitals.report.page import render


def test_the_shape_is_tested_by_the_second_correlation(demo_site, tmp_path):
    out = changed(demo_site, tmp_path, "UPDATE verification SET f1 = 0.987, f2 = 0.654")
    shown = text(turbine_page(render(out), 0))
    assert "0.654" in shown
    assert "0.987" not in shown


def test_every_method_is_overlaid_and_follows_the_bins(demo_report):
    curves = data(turbine_page(demo_report, 0), 'data-for="methods"')["curves"]
    assert set(curves) == set(METHODS)
    at_9_ms = [np.interp(9, one["wind_speed_ms"], one["power_kw"]) for one in curves.values()]
    assert at_9_ms == pytest.approx([np.median(at_9_ms)] * len(METHODS), rel=0.03)


def test_representative_points_are_records_of_their_year(demo_site, demo_report):
    points = data(turbine_page(demo_report, 0), 'data-for="points"')["points"]
    year = "SELECT power_kw FROM records WHERE turbine = 'T01' AND year(time) = 2024"
    recorded_kw = query(demo_site, year).power_kw.to_numpy()
    assert len(points["power_kw"]) >= 12
    assert all(np.nanmin(np.abs(recorded_kw - kw)) < 0.06 for kw in points["power_kw"])


def test_the_drift_points_towards_the_fixed_points(demo_report):
    drawn = data(turbine_page(demo_report, 0), 'data-for="drift"')
    field = {name: np.array(values) for name, values in drawn["field"].items()}
    fixed_kw = np.interp(field["bin_ms"], *drawn["fixed"].values())
    far = np.abs(field["power_kw"] - fixed_kw) > 100
    towards = np.sign(fixed_kw - field["power_kw"]) == np.sign(field["drift_kw_per_s"])
    assert towards[far].mean() > 0.95


def test_the_farms_groups_in_control_lie_between_the_limits_of_its_curve(demo_report):
    drawn = data(demo_report, 'data-for="farm-curve"')
    curve, points = drawn["curve"], {k: np.array(v) for k, v in drawn["points"].items()}
    falling = np.exp(-points["component"] / curve["tau"])
    curve_kw = curve["a_kw"] * (1 + curve["m"] * falling) / (1 + curve["n"] * falling)
    off_kw = (points["power_kw"] - curve_kw)[~points["out_of_control"]]
    assert np.mean((off_kw > curve["below_kw"]) & (off_kw < curve["above_kw"])) > 0.99


def test_none_of_it_is_outside_the_details(demo_report):
    outside = re.sub(
        r'<details class="more" id="\w+-details">.*?</details>', "", demo_report, flags=re.S
    )
    for title in ("Improvement over bins", "Drift field", "Predicted against observed"):
        assert f"<h3>{title}</h3>" in demo_report
        assert f"<h3>{title}</h3>" not in outside
    assert "k-NN" not in section(demo_report, "summary")
