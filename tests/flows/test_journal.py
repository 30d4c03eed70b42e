"""The journal, from site.toml to the published results."""

import shutil
from datetime import date

import pandas as pd
import pytest

from tests.flows.test_incremental import fresh_backfill
from tests.sites import add_settings, assert_same_results, monthly, query, value

NEW_CUPS = '[[events]]\nname = "<cups>"\nkind = "sensor"\nturbines = ["T03"]\ndate = 2023-11-10'
NOVEMBER, DECEMBER = date(2023, 11, 1), date(2023, 12, 1)


@pytest.mark.thorough
def test_a_new_anemometer_is_tied_month_by_month_as_in_one_backfill(site, finished_site, work):
    for export in (site / "data").glob("scada-2023-1[12].csv"):
        rows = pd.read_csv(export)
        since = (rows["Turbine"] == "T03") & (rows["Timestamp"] >= "2023-11-10")
        rows.loc[since, "Wind speed (m/s)"] *= 1.08
        rows.to_csv(export, index=False)
    add_settings(site, NEW_CUPS)
    waiting = shutil.move(site / "data/scada-2023-12.csv", site)
    monthly(site)
    assert work.months["results.health_index"] == {NOVEMBER, DECEMBER}
    shutil.move(waiting, site / "data")
    assert monthly(site).months == (DECEMBER,)
    assert "models" not in work.months
    assert value(site, "SELECT wind_change_pct FROM journal") == pytest.approx(8, abs=1)
    wind = "SELECT avg(wind_speed_ms) FROM records WHERE turbine = 'T03' AND month = '2023-12-01'"
    assert value(site, wind) == pytest.approx(value(finished_site, wind), rel=0.01)
    ids = "SELECT finding_id FROM findings ORDER BY 1"
    assert query(site, ids).equals(query(finished_site, ids))
    assert "&lt;cups&gt;" in (site / "out/report.html").read_text(encoding="utf-8")
    assert_same_results(site, fresh_backfill(site))


def test_a_note_acknowledges_a_finding_and_touches_no_record(site, work):
    stop = value(site, "SELECT finding_id FROM findings WHERE kind = 'downtime'")
    note = f'name = "gearbox"\nkind = "note"\ndate = 2024-01-05\nacknowledges = ["{stop}"]'
    future = NEW_CUPS.replace("2023-11-10", "2024-06-01")
    add_settings(site, f"[[events]]\n{note}\n{future}")
    assert monthly(site).new_findings == 0
    assert work.analyses <= {"journal", "findings", "events"}
    noted = query(site, "SELECT finding_id FROM findings WHERE acknowledged_by = 'gearbox'")
    assert noted.finding_id.tolist() == [stop]
