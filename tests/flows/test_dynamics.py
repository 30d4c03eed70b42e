"""High-frequency data on a site that has no 10-minute data."""

import numpy as np
import pytest

from tests.sites import query, value
from windvitals.flows.dynamics import dynamics
from windvitals.methods.records.turbine import Turbine
from windvitals.simulator.relaxation import demo_stretch

SITE = """
[site]
name = "Fast"
[turbine_types.A]
rated_power_kw = 2000
[[high_frequency]]
files = "*.parquet"
timezone = "UTC"
[high_frequency.columns]
turbine = "turbine"
time = "time"
power_kw = "power_kw"
wind_speed_ms = "wind_speed_ms"
"""


def stretch(name, start):
    return demo_stretch(Turbine(name, 2000), np.datetime64(start))


def test_a_later_month_is_judged_against_the_first_and_slow_data_is_refused(
    prefect_server, tmp_path
):
    (tmp_path / "site.toml").write_text(SITE, encoding="utf-8")
    stretch("T1", "2024-01-10").to_parquet(tmp_path / "january.parquet")
    stretch("Slow", "2024-01-10")[::60].to_parquet(tmp_path / "slow.parquet")
    [refusal] = dynamics(str(tmp_path)).set_aside
    assert "60" in refusal

    weaker = stretch("T1", "2024-02-10").assign(power_kw=lambda rows: 0.9 * rows.power_kw)
    weaker.loc[100, "power_kw"] = 80_000
    weaker.to_parquet(tmp_path / "february.parquet")
    assert len(dynamics(str(tmp_path)).months) == 1
    health = query(tmp_path, "FROM dynamic_health_index ORDER BY turbine, month")
    assert health.status.tolist() == ["sampled_too_slowly", "ok", "ok"]
    assert health.area_ratio[1:].tolist() == pytest.approx([1, 0.9], abs=0.01)
    methods = set(query(tmp_path, "FROM dynamic_power_curves").method)
    assert methods == {"langevin", "max_density", "bin_average", "iec_bins"}
    impossible = "SELECT rows_affected FROM data_quality WHERE check_name = 'range_power_kw'"
    assert value(tmp_path, impossible) == 1
