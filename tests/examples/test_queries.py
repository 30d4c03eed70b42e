"""Each example query against the faults that are planted in the demo."""

import shutil
from pathlib import Path

import duckdb
import pandas as pd
import pytest

from tests.report.pages import changed, unknown_loss
from windvitals.simulator.demo import demo_farm

ROOT = Path(__file__).parents[2]
QUERIES = ROOT / "examples" / "queries"


@pytest.fixture(scope="module")
def farm():
    return demo_farm()


@pytest.fixture
def ask(demo_site, monkeypatch):
    monkeypatch.chdir(demo_site / "out")

    def run(name):
        with duckdb.connect(demo_site / "out/results.duckdb", read_only=True) as connection:
            return connection.sql((QUERIES / f"{name}.sql").read_text(encoding="utf-8")).df()

    return run


def true_loss_mwh(farm, cause, turbines=None, start="2024-01-01", end="2025-01-01"):
    during = (farm.time >= pd.Timestamp(start)) & (farm.time < pd.Timestamp(end))
    lost_kw = sum(farm.truth(name).lost_kw[cause] for name in turbines or farm.spec.names)
    return lost_kw[during].sum() / 6000


def test_open_findings_are_the_lasting_faults(ask):
    found = ask("open_findings")
    assert found[["turbine", "kind"]].to_numpy().tolist() == [
        ["T03", "underperformance"],
        ["T05", "anemometer_shift"],
        ["T07", "setting_change"],
    ]


def test_weakest_turbines_tell_the_rotor_from_the_anemometer(ask):
    found = ask("weakest_turbines").set_index("turbine")
    assert set(found.index[:2]) == {"T03", "T05"}
    ratios = found[["power_ratio", "wind_ratio"]]
    assert ratios.loc["T03"].tolist() == pytest.approx([0.95, 1.0], abs=0.02)
    assert ratios.loc["T05"].tolist() == pytest.approx([1.0, 1.04], abs=0.02)


def test_farm_by_month_adds_up_the_exports(ask, demo_site):
    found = ask("farm_by_month").set_index("month")
    power_kw = pd.read_csv(demo_site / "data/scada-2024-11.csv")["Active power (kW)"]
    november = found.loc["2024-11-01"]
    assert november.energy_mwh == pytest.approx(power_kw.sum() / 6000)
    assert november.capacity_factor == pytest.approx(power_kw.mean() / 2050)
    # One turbine of eight stood for 15.6 of 30 days, and routine stops take about 1 %.
    assert november.time_availability == pytest.approx(1 - 15.6 / 30 / 8 - 0.01, abs=0.01)


def test_losses_by_cause_match_the_truth(ask, farm):
    found = ask("losses_by_cause").set_index(["year", "cause"]).lost_mwh
    for cause in ("alarm", "derated", "curtailed"):
        assert found[2024, cause] == pytest.approx(true_loss_mwh(farm, cause), rel=0.1)


def test_costliest_alarms_price_the_gearbox(ask, farm):
    gearbox = ask("costliest_alarms").set_index("message").loc["Gearbox bearing damage"]
    true_mwh = true_loss_mwh(farm, "alarm", ["T02"], "2024-10-28", "2024-11-17")
    assert gearbox.turbines == 1
    assert gearbox.lost_mwh == pytest.approx(true_mwh, rel=0.1)


def test_warranty_marks_the_faulty_anemometer(ask):
    found = ask("warranty")
    assert found.year.tolist() == [2024] * 8
    assert "T03" in found.turbine[:3].tolist()
    assert found.turbine[found.anemometer_in_doubt].tolist() == ["T05"]


def test_longest_stop_is_the_planted_one(ask):
    longest = ask("longest_stops").iloc[0]
    assert longest.turbine == "T02"
    assert longest.start_utc == pd.Timestamp("2024-10-28 07:40")
    assert longest.end_utc == pd.Timestamp("2024-11-16 15:20")


def test_portfolio_reads_several_sites(demo_site, finished_site, tmp_path, monkeypatch):
    made_mwh = {}
    for name, site in {"Demo farm": demo_site, "Simulated farm": finished_site}.items():
        tables = shutil.ignore_patterns("records")
        shutil.copytree(site / "out/parquet", tmp_path / name / "out/parquet", ignore=tables)
        exports = (pd.read_csv(file, usecols=[2, 3]) for file in site.glob("data/scada-2023-*"))
        made_mwh[name] = sum(rows["Active power (kW)"].sum() for rows in exports) / 6000
    monkeypatch.chdir(tmp_path)
    with duckdb.connect() as connection:
        found = connection.sql((QUERIES / "portfolio.sql").read_text(encoding="utf-8")).df()
    assert found.turbines.tolist() == [8, 8, 3]
    assert found[found.year == 2023].set_index("site").energy_mwh.to_dict() == pytest.approx(
        made_mwh
    )


@pytest.mark.parametrize("hours", [1, 200])
def test_a_ratio_by_energy_is_unknown_or_at_most_1(demo_site, tmp_path, monkeypatch, hours):
    out = changed(demo_site, tmp_path / "site/out", unknown_loss(hours), months=())
    monkeypatch.chdir(tmp_path)
    with duckdb.connect(out / "results.duckdb") as connection:
        for table in ("availability", "findings"):
            connection.execute(f"COPY {table} TO 'site/out/parquet/{table}.parquet'")
        months, years, causes = (
            connection.sql((QUERIES / f"{name}.sql").read_text(encoding="utf-8")).df().iloc[-1]
            for name in ("farm_by_month", "portfolio", "losses_by_cause")
        )
    ratios = [months.production_availability, years.production_availability]
    if hours == 1:
        assert all(0.9 < ratio <= 1 for ratio in ratios)
    else:
        assert pd.isna([*ratios, causes.potential_pct]).all()


def test_every_query_is_tested_and_listed():
    tests = Path(__file__).read_text(encoding="utf-8")
    page = (ROOT / "docs" / "bi-tools.md").read_text(encoding="utf-8")
    for file in QUERIES.iterdir():
        assert f'"{file.stem}"' in tests or f'"{file.name}"' in tests
        assert file.name in page
