"""An analysis is one module, here gusts.py, and one line in the registry."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import pandas as pd
import pytest

from tests.sites import monthly, query, value
from tests.tasks import gusts
from windvitals.tasks.analyses import registry

NOVEMBER = date(2023, 11, 1)
GUSTS = "FROM gusts ORDER BY turbine, month"
LISTED = list(registry.ANALYSES)


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setattr(registry, "ANALYSES", [*LISTED, gusts.GUSTS])


def strongest_in_exports(site):
    rows = pd.concat(map(pd.read_csv, site.glob("data/scada-*.csv")))
    return rows.groupby(["Turbine", rows.Timestamp.str[:7]])["Wind speed (m/s)"].max().tolist()


def test_it_is_computed_published_and_cleared_on_late_data(site, work):
    monthly(site)
    assert work.analyses == {"gusts"}
    before = query(site, GUSTS)
    assert before.strongest_ms.tolist() == pytest.approx(strongest_in_exports(site))
    pd.testing.assert_frame_equal(
        query(site, f"FROM read_parquet('{site}/out/parquet/gusts.parquet') ORDER BY ALL"), before
    )
    described = "SELECT comment FROM duckdb_{}() WHERE table_name = 'gusts'"
    assert value(site, described.format("tables")).startswith("The strongest wind of each month.")
    assert query(site, described.format("columns")).comment.tolist() == [
        "The site's name.",
        "The turbine's name.",
        "First day of the month.",
        "The highest 10-minute mean; NULL without data.",
    ]
    [listed] = query(site, "FROM analyses WHERE analysis = 'gusts'").itertuples()
    assert (listed.description, listed.tables) == (gusts.GUSTS.description, "gusts")

    late = pd.read_csv(site / "data/scada-2023-11.csv").query("Turbine == 'T01'").iloc[[500]]
    late.assign(**{"Wind speed (m/s)": 41.5}).to_csv(site / "data/scada-late.csv", index=False)
    work.clear()
    # December's losses look back at November.
    assert monthly(site).months == (NOVEMBER, NOVEMBER.replace(month=12))
    assert work.months["results.gusts"] == {NOVEMBER}
    before.loc[(before.turbine == "T01") & (before.month == "2023-11-01"), "strongest_ms"] = 41.5
    pd.testing.assert_frame_equal(query(site, GUSTS), before)


def test_a_changed_schema_is_filled_anew(site, monkeypatch):
    monthly(site)
    wider = gusts.SCHEMA.replace(
        "    strongest_ms", "    remark VARCHAR, -- Unused.\n    strongest_ms"
    )
    monkeypatch.setattr(registry, "ANALYSES", [*LISTED, replace(gusts.GUSTS, schema=wider)])
    monthly(site)
    assert query(site, GUSTS).remark.isna().all()
    assert query(site, GUSTS).strongest_ms.tolist() == pytest.approx(strongest_in_exports(site))


def test_it_must_be_listed_after_what_it_needs(site, monkeypatch):
    monkeypatch.setattr(registry, "ANALYSES", [gusts.GUSTS, *LISTED])
    with pytest.raises(ValueError, match="gusts must be listed after filters"):
        monthly(site)


def test_the_guide_shows_this_very_module():
    guide = Path(__file__).parents[2] / "docs/development.md"
    assert Path(gusts.__file__).read_text(encoding="utf-8") in guide.read_text(encoding="utf-8")
