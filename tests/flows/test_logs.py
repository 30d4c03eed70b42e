"""A log that raises and clears in separate rows and files, under a site.toml written by hand."""

import shutil

import numpy as np
import pandas as pd
import pytest

from tests.sites import assert_same_results, backfill, monthly, query

SITE = """
site = { name = "hill" }
baseline = { to = "2023-03" }
turbine_types.a.rated_power_kw = 2000
[[scada]]
files = "scada*.csv"
timezone = "UTC"
turbine = "T1"
columns = { time = "time", power_kw = "kw", wind_speed_ms = "ms" }
[[alarms]]
files = "log*.csv"
timezone = "UTC"
turbine = "T1"
columns = { start = "time", code = "code", transition = "edge" }
"""
# Code, raised, cleared, and until when the turbine stands.
EVENTS = [
    ("over the month's end", "03-31 20:00", "04-01 03:00", "04-01 03:00"),
    ("never cleared", "03-10 10:00", None, "03-10 15:00"),
    ("once not cleared", "03-12 10:00", None, "03-12 12:00"),
    ("once not cleared", "03-14 10:00", "03-14 11:00", "03-14 11:00"),
    ("blink", "03-15 10:00", "03-15 10:00", None),
    ("harmless", "03-20 00:00", "03-22 00:00", None),
    ("harmless", "04-20 00:00", "04-22 00:00", None),
    ("new and calm", "04-05 00:00", "04-05 06:00", "04-05 06:00"),
]


@pytest.mark.thorough
def test_months_give_what_a_backfill_gives(prefect_server, tmp_path):
    time = pd.date_range("2023-03-01", "2023-04-30 23:50", freq="10min")
    wind_ms = np.random.default_rng(1).uniform(6, 12, len(time))
    rows = pd.DataFrame({"ms": wind_ms, "kw": wind_ms**3}, pd.Index(time, name="time"))
    log = []
    for code, raised, cleared, until in EVENTS:
        log += [(f"2023-{t}", code, edge) for t, edge in ((raised, "On"), (cleared, "Off")) if t]
        if until:
            stands = (time >= f"2023-{raised}") & (time < f"2023-{until}")
            rows.loc[stands, "kw"] = 0
            rows.loc[stands, "ms"] /= 4 if "calm" in code else 1
    rows = rows.drop(rows.loc["2023-04-20":"2023-04-21"].index)
    log = pd.DataFrame(log, columns=["time", "code", "edge"])
    site = tmp_path / "site"
    site.mkdir()
    (site / "site.toml").write_text(SITE, encoding="utf-8")
    for month in ("2023-03", "2023-04"):
        rows.loc[month].to_csv(site / f"scada{month}.csv")
        log[log.time.str.startswith(month)].to_csv(site / f"log{month}.csv", index=False)
        monthly(site, month=month)

    found = query(site, "SELECT month(month), code, category, hours FROM alarm_losses ORDER BY ALL")
    assert found.round(6).to_numpy().tolist() == [
        [3, "never cleared", "forced_outage", 5],
        [3, "once not cleared", "forced_outage", 3],
        [3, "over the month's end", "forced_outage", 4],
        [4, "new and calm", "out_of_environmental_specification", 6],
        [4, "over the month's end", "forced_outage", 3],
    ]
    whole = shutil.copytree(site, tmp_path / "whole", ignore=shutil.ignore_patterns("out"))
    backfill(whole)
    assert_same_results(site, whole)
