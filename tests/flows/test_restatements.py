"""A published figure that changes is logged once, with its reason."""

import pandas as pd
import pytest

from tests.sites import monthly, query, value
from windvitals.tasks.outputs import publish

ENERGY = "SELECT energy_kwh FROM availability WHERE turbine = 'T01' AND month = '2023-12-01'"
RESTATED = "FROM restatements WHERE figure = 'energy_kwh' ORDER BY run_id"


def scale_power(site, factor):
    path = site / "data/scada-2023-12.csv"
    rows = pd.read_csv(path)
    rows.loc[rows.Turbine == "T01", "Active power (kW)"] *= factor
    rows.to_csv(path, index=False)


def run_dies_at(step, site, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(publish, step, lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            monthly(site)


def test_runs_that_die_before_or_after_publishing_neither_lose_nor_double_one(site, monkeypatch):
    first_kwh = value(site, ENERGY)
    scale_power(site, 0.9)
    run_dies_at("publish", site, monkeypatch)
    run_dies_at("mark_published", site, monkeypatch)
    scale_power(site, 0.999)
    monthly(site)
    rows = query(site, RESTATED)
    assert rows.run_id.tolist() == [3, 4]
    assert rows.old_value.tolist() == pytest.approx([first_kwh, 0.9 * first_kwh])
    assert rows.new_value.tolist() == pytest.approx([0.9 * first_kwh, 0.8991 * first_kwh])
    assert rows.matters.tolist() == [True, False]
    assert set(rows.reason) == {"data/scada-2023-12.csv was changed"}
    assert set(rows.subject) == {"T01"}
    report = (site / "out/report.html").read_text(encoding="utf-8")
    assert f"was {first_kwh:,.0f} kWh, is now {0.9 * first_kwh:,.0f} kWh" in report
    assert f"is now {0.8991 * first_kwh:,.0f} kWh" not in report

    # The warehouse knows what was published, even without the file.
    (site / "out/results.duckdb").unlink()
    toml = site / "site.toml"
    settings = toml.read_text(encoding="utf-8")
    toml.write_text(settings.replace('"UTC"', '"Etc/GMT-6"', 1), encoding="utf-8")
    monthly(site)
    rows = query(site, "FROM restatements WHERE run_id = 5")
    assert set(rows.cause) == {"setting"}
    assert set(rows.reason) == {"site.timezone changed in site.toml"}
    assert rows.month.max() == pd.Timestamp("2023-12-01")
