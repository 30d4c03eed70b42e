"""A contract worked by hand, a budget and a meter, from the exports to the workbook."""

import shutil

import openpyxl
import pandas as pd
import pytest

from tests.report.pages import section
from tests.sites import add_settings, backfill, monthly, query, small_site, value
from windvitals.config.states import Category
from windvitals.readers.sources.allocations import read_allocations
from windvitals.report.page import render
from windvitals.simulator.faults import DataGap, Stop
from windvitals.simulator.plant import meter_kwh
from windvitals.tasks.outputs.report import render_workbook

SERVICE = {"category": Category.SCHEDULED_MAINTENANCE, "code": "3000", "message": "=1+1"}
GRID = {"category": Category.OUT_OF_ELECTRICAL_SPECIFICATION, "code": "4020"}
FAULTS = (
    Stop("T01", "2023-12-05T08:00", "2023-12-06T08:00", **SERVICE),
    Stop("T01", "2023-12-05T20:00", "2023-12-06T02:00"),
    Stop("T01", "2023-12-12T00:00", "2023-12-13T06:00", **SERVICE),
    Stop("T01", "2023-12-31T20:00", "2024-01-01T10:00", **SERVICE),
    Stop("T02", "2023-12-08T00:00", "2023-12-08T10:00", **GRID),
    Stop("T02", "2023-12-08T06:00", "2023-12-08T12:00"),
    Stop("T02", "2023-12-20T00:00", "2023-12-22T00:00"),
    DataGap("T02", "2024-01-10", "2024-01-12"),
    Stop("T02", "2024-01-20", "2024-01-23", logged=False),
)
SETTINGS = f"""
[budget]
monthly_mwh = {[1000] * 12}
[[meter]]
files = "meter-*.csv"
timezone = "UTC"
columns = {{ time = "Time", energy_kwh = "Reading" }}
[[contracts]]
name = "=<b>service"
from = "2023-01"
guarantee_pct = 97
price_per_mwh = 100
excluded_categories = ["out_of_electrical_specification", "force_majeure"]
allowance_hours = {{ scheduled_maintenance = 40 }}
allocations = "agreed.csv"
"""
AGREED = "turbine,from,to,category,note\nT02,2023-12-20 12:00,2023-12-21 18:00,force_majeure,Ice\n"
HOURS = """SELECT available_hours, unavailable_hours, excluded_hours, unknown_hours
    FROM contract_availability ORDER BY turbine, month"""


@pytest.fixture(scope="module")
def owned(tmp_path_factory, prefect_server):
    """The site, and its true meter: a counter that rolls over, in a file for each month."""
    folder = tmp_path_factory.mktemp("owned")
    spec = {"turbines": 2, "first_month": "2023-12", "routine_stops_per_month": 0}
    kwh = meter_kwh(small_site(folder, faults=FAULTS, **spec))
    readings = (9_500_000 + kwh.cumsum().shift(freq="10min")) % 10**7
    readings = pd.concat([pd.Series({kwh.index[0]: 9_500_000.0}), readings]).rename("Reading")
    for name, rows in (("a", readings[:"2023-12"]), ("b", readings["2024-01":])):
        rows.to_csv(folder / f"meter-{name}.csv", index_label="Time")
    (folder / "agreed.csv").write_text(AGREED, encoding="utf-8")
    add_settings(folder, SETTINGS)
    assert backfill(folder).set_aside == ()
    return folder, kwh


@pytest.fixture
def site(owned, tmp_path):
    return shutil.copytree(owned[0], tmp_path / "site")


def test_the_contract_comes_out_to_the_hour(owned):
    december_1, january_1, december_2, january_2 = (
        query(owned[0], HOURS).round(6).to_numpy().tolist()
    )
    # 18 + 30 + 4 hours of service against an allowance of 40, and a fault of 6 within the first.
    assert december_1 == [686, 18, 40, 0]
    assert january_1 == [734, 0, 10, 0]
    # The fault has 4 of the grid's 10 hours, and 30 of another's 48 are force majeure.
    assert december_2 == [684, 24, 36, 0]
    assert january_2 == pytest.approx([624, 72, 0, 48], abs=1)
    traced = "SELECT sum(hours) FROM contract_stops WHERE counts_as = 'unavailable'"
    assert value(owned[0], traced) == pytest.approx(18 + 24 + january_2[1])


def test_a_stop_across_the_years_end_is_one_row_with_its_source(owned):
    stops = query(owned[0], "FROM stops").set_index("stop_id")
    assert stops.loc["T01/2023-12-31T20:00:00/3000", ["hours", "source"]].tolist() == [14, "log"]
    assert sorted(stops.source) == ["log"] * 7 + ["no_alarm", "no_data"]
    lost = "SELECT sum(lost_kwh) FROM energy_loss WHERE cause IN ('alarm', 'stopped')"
    assert stops.lost_kwh.sum() == pytest.approx(value(owned[0], lost))


def test_neither_year_is_a_confirmed_claim(owned):
    years = query(owned[0], "FROM contract_years WHERE turbine IS NULL AND is_latest ORDER BY year")
    assert years.verdict.tolist() == ["met", "missed"]
    assert set(years.certainty) == {"unconfirmed"}
    assert (years.unknown_hours[0], years.is_over.tolist()) == (2 * 334 * 24, [True, False])
    summary = section(render(owned[0] / "out"), "summary")
    assert "=<b>service" in summary
    assert "That is unconfirmed" in summary


def test_the_steps_add_up_to_the_meter_and_a_silent_turbine_is_no_loss(owned):
    folder, kwh = owned
    steps = query(folder, "FROM budget_variance").pivot(index="month", columns="step")
    true_kwh = kwh.resample("MS").sum().tolist()
    assert steps.energy_kwh.drop(columns="actual").sum(axis=1).tolist() == pytest.approx(true_kwh)
    assert steps.basis.wind.tolist() == ["remainder"] * 2
    assert abs(steps.energy_kwh.missing_data.iloc[1]) < 0.01 * true_kwh[1]
    losses = query(folder, "SELECT electrical_loss FROM farm_energy").electrical_loss
    assert losses.tolist() == pytest.approx([0.02, 0.02], abs=1e-4)


def test_the_workbook_keeps_text_as_text_and_its_stops_can_be_allocated(site, work):
    book = openpyxl.load_workbook(render_workbook(site / "out"))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {c.data_type for c in cells if c.value in ("=1+1", "=<b>service")} == {"s"}
    assert "f" not in {cell.data_type for cell in cells}
    assert next(book["Budget"].iter_rows(min_row=2, values_only=True))[:2] == ("Budget", 1000)

    book["To allocate"]["D2"] = "suspended"
    book.save(site / "filled.xlsx")
    assert read_allocations(site / "filled.xlsx", "UTC", ["T02"]).category.tolist() == ["suspended"]
    [listed] = pd.read_excel(site / "out/report.xlsx", "To allocate").itertuples()
    agreed = f"{AGREED}{listed.Turbine},{listed.Start},{listed.End},force majeure,\n"
    (site / "agreed.csv").write_text(agreed, encoding="utf-8")
    (site / "meter-b.csv").write_text("Time,Reading\n2024-01-31 00:00,abc\n", encoding="utf-8")
    [set_aside] = monthly(site).set_aside
    assert "meter-b.csv" in set_aside
    assert query(site, HOURS).unavailable_hours.tolist() == pytest.approx([18, 0, 24, 0])
    assert work.analyses == {"contracts"}
    assert "To allocate" not in openpyxl.load_workbook(render_workbook(site / "out")).sheetnames


def test_a_contract_whose_agreement_cannot_be_read_is_left_out(site):
    (site / "agreed.csv").write_text(AGREED.replace("T02", "T2"), encoding="utf-8")
    [message] = monthly(site).set_aside
    assert "line 2: 'T2' is no turbine" in message
    assert query(site, HOURS).empty
    assert "'T2' is no turbine" in section(render(site / "out"), "summary")
