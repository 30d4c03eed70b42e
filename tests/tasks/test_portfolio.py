"""What a portfolio makes of its sites' published results, and how many sites it runs at a time."""

import re
import shutil
from datetime import date, datetime

import duckdb
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.report.pages import HOSTILE, changed, figure, section, text
from tests.sites import query, set_name, value
from windvitals.config.errors import ConfigError
from windvitals.config.portfolio import check_portfolio, read_members, site_folders
from windvitals.config.site import RunSettings
from windvitals.tasks.portfolio.ending import Ending
from windvitals.tasks.portfolio.local import lanes_for
from windvitals.tasks.portfolio.publish import publish_portfolio

DECEMBER = date(2023, 12, 1)
PRICED = "UPDATE sites SET currency = '{}', price_per_mwh = {}"


def published(source, folder, name, sql="", month="2023-12"):
    """A site that has only its settings and its results."""
    changed(source, folder / "out", sql, months=[month])
    (folder / "out/report.html").touch()
    shutil.copy(source / "site.toml", folder)
    set_name(folder, name)
    return folder


def gathered(root, endings=(), month=DECEMBER):
    members = read_members(site_folders([root]))
    check_portfolio(root / "all/out", members)
    (root / "all/out").mkdir(parents=True, exist_ok=True)
    outcome = publish_portfolio(root / "all/out", members, {e.folder: e for e in endings}, month)
    return outcome, outcome.report.read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def five(finished_site, shorter_site, tmp_path_factory):
    root = tmp_path_factory.mktemp("five")
    published(finished_site, root / "a", "Alder", PRICED.format("EUR", 50))
    older = "ALTER TABLE health_index DROP knn_area_ratio; DROP TABLE farm_outliers"
    published(finished_site, root / "b #1", HOSTILE, f"{PRICED.format('eur', 80)}; {older}")
    published(finished_site, root / "c", "Cedar", PRICED.format("SEK", 900))
    published(shorter_site, root / "d", "Damson", PRICED.format("EUR", 50), "2023-11")
    (root / "e").mkdir()
    (root / "e/site.toml").write_text("[site", encoding="utf-8")
    return root / "all", *gathered(root, [Ending(root / "c", "The disk is full.")])


def test_every_table_holds_the_sites_rows_under_their_names(five, finished_site, shorter_site):
    portfolio, *_ = five
    for table in query(finished_site, "SHOW TABLES").name:
        count = f"SELECT count(*) FROM {table}"
        copies = 2 if table == "farm_outliers" else 3
        expected = copies * value(finished_site, count) + value(shorter_site, count)
        assert value(portfolio, count) == expected, table
        assert duckdb.sql(f"FROM '{portfolio}/out/parquet/{table}.parquet'").shape[0] == expected
    assert set(query(portfolio, "FROM sites").site) == {"Alder", HOSTILE, "Cedar", "Damson"}
    assert (
        value(
            portfolio,
            "SELECT count(*) FROM duckdb_columns() WHERE NOT internal AND comment IS NULL",
        )
        == 0
    )


def test_each_site_shows_how_it_stands(five, finished_site):
    portfolio, outcome, _ = five
    rows = query(portfolio, "FROM portfolio_sites").set_index("site")
    assert rows.status.to_dict() == dict.fromkeys(("Alder", HOSTILE, "Damson"), "done") | {
        "Cedar": "failed",
        "e": "failed",
    }
    assert rows.index[rows.is_late.fillna(False)].tolist() == ["Damson"]
    assert rows.data_until["Damson"] == datetime(2023, 12, 1)
    own = "SELECT sum(energy_kwh), sum(lost_value) FROM availability WHERE month = '2023-12-01'"
    expected = query(finished_site, own).iloc[0].tolist()
    assert rows.loc["Alder", ["energy_kwh", "lost_value"]].tolist() == pytest.approx(expected)
    assert rows.energy_kwh.isna().sum() == 2
    assert not outcome.is_whole


def test_currencies_are_kept_apart_and_money_gives_the_order(five, finished_site):
    _, _, html = five
    lost = "SELECT sum(lost_kwh) / 1000 FROM availability WHERE month = '2023-12-01'"
    lost_mwh, summary = value(finished_site, lost), section(html, "summary")
    assert figure("# EUR", summary) == pytest.approx(130 * lost_mwh, abs=0.5)
    assert figure("# SEK", summary) == pytest.approx(900 * lost_mwh, abs=0.5)
    euros, crowns = map(text, re.findall('<section class="group">.*?</section>', html, re.S))
    table, findings = euros.split("Needs attention")
    assert table.index(HOSTILE) < table.index("Alder") < table.index("Damson no data")
    assert findings.index(HOSTILE) < findings.index("Alder") < findings.index("as of November")
    assert "EUR" not in crowns


def test_the_first_screen_names_what_failed_or_is_late_and_links_to_the_sites(five):
    _, _, html = five
    summary = section(html, "summary")
    assert "2 sites failed; 1 site is late" in summary
    assert "Cedar failed. The disk is full. Its figures are those of its last good run." in summary
    assert "Damson is late. Its data ends on 30 November 2023" in summary
    assert "From 3 of 5 sites" in summary
    assert 'href="../../b%20%231/out/report.html"' in html
    assert HOSTILE not in html


def test_the_budget_and_the_slow_losses_are_those_of_the_sites_own_report(demo_site, tmp_path):
    published(demo_site, tmp_path / "demo", "Demo", month="2024-12")
    outcome, html = gathered(tmp_path, month=None)
    own = section((demo_site / "out/report.html").read_text(encoding="utf-8"), "summary")
    below = figure("# % below budget", own)
    assert figure("−# % against budget", section(html, "summary")) == below
    weak_mwh = outcome.sites[0].figures.underperformance_kwh / 1000
    assert weak_mwh == pytest.approx(figure("About # MWh more", own), abs=0.5)
    assert "is late" in section(html, "summary")


def test_results_that_cannot_be_read_fail_their_site_alone(finished_site, tmp_path):
    published(finished_site, tmp_path / "a", "Alder")
    (published(finished_site, tmp_path / "b", "Beech") / "out/results.duckdb").write_text(
        "x", "utf-8"
    )
    outcome, _ = gathered(tmp_path)
    assert [site.status for site in outcome.sites] == ["done", "failed"]


def test_two_sites_of_one_name_and_a_sites_own_folder_are_refused(finished_site, tmp_path):
    sites = [published(finished_site, tmp_path / n, name) for n, name in ("aX", "bY", "cx")]
    with pytest.raises(ConfigError, match="both name their site 'x'"):
        check_portfolio(tmp_path / "all", read_members(sites))
    check_portfolio(tmp_path / "all", read_members(site_folders([*sites[:2], sites[0]])))
    for out in (sites[0], finished_site / "out"):
        with pytest.raises(ConfigError, match="is part of a site"):
            check_portfolio(out, read_members(sites[1:2]))


def test_sites_come_before_workers_and_memory_limits_both():
    usual = [RunSettings()] * 20
    assert lanes_for(usual, 4000, cores=2) == (2, 1)
    assert lanes_for(usual, 4000, cores=16) == (3, 1)
    assert lanes_for(usual, 2000, cores=2) == (1, 1)
    assert lanes_for(usual[:1], 4000, cores=4) == (1, 4)
    with pytest.raises(ConfigError, match="Allow 3300 MB"):
        lanes_for([RunSettings(workers=4), *usual], 3000, cores=4)


@given(st.integers(1, 50), st.integers(1500, 64_000), st.integers(1, 64))
def test_no_more_processes_work_than_there_are_cores(sites, memory_mb, cores):
    lanes, workers = lanes_for([RunSettings()] * sites, memory_mb, cores)
    assert 1 <= lanes <= sites
    assert lanes * workers <= cores
    assert lanes * 900 < memory_mb


def test_a_site_that_is_left_out_or_loses_its_settings_is_missed(finished_site, tmp_path):
    _, sold, lost = (published(finished_site, tmp_path / name, name) for name in "abc")
    gathered(tmp_path)
    shutil.rmtree(sold)
    (lost / "site.toml").rename(lost / "out/warehouse.duckdb")
    outcome, html = gathered(tmp_path)
    assert [site.status for site in outcome.sites] == ["done", "failed"]
    assert "b was in the last portfolio, and is now left out." in section(html, "summary")


def test_late_data_names_a_source_that_matches_no_file(shorter_site, tmp_path):
    note = """INSERT INTO data_quality BY NAME SELECT 'x' AS site, 'no_files' AS check_name,
        'warning' AS severity, 'No file matches xx.csv.' AS message"""
    published(shorter_site, tmp_path / "a", "Alder", note, "2023-11")
    _, html = gathered(tmp_path)
    assert "December 2023. No file matches xx.csv." in section(html, "summary")
    assert "could not be judged" not in html
