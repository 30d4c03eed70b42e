"""Loading and checking, on exports of a few rows."""

import os
from functools import wraps

import pandas as pd
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest

from tests.sites import backfill, monthly, query, value
from windvitals.config.errors import ConfigError
from windvitals.tasks.inputs import load
from windvitals.tasks.inputs.forget import forget_exports

SITE = """
[site]
name = "Tiny"
[turbine_types.A]
rated_power_kw = 2000
[[scada]]
files = "*.csv"
timezone = "UTC"
[scada.columns]
turbine = "name"
time = "time"
power_kw = "kw"
wind_speed_ms = "ms"
temperature_c = "c"
"""
ALARMS = """
[[alarms]]
files = "*.log"
timezone = "UTC"
[alarms.columns]
turbine = "name"
start = "start"
code = "code"
category = "category"
"""


@pytest.fixture
def site(prefect_server, tmp_path):
    folder = tmp_path / "farm=O'Neill [1]"
    folder.mkdir()
    (folder / "site.toml").write_text(SITE, encoding="utf-8")
    return folder


def export(path, kw, start="2024-01-10", saved=None, **columns):
    time = pd.date_range(start, periods=len(kw), freq="10min")
    wind = [8 + index / 10 for index in range(len(kw))]
    rows = {"name": "T1", "time": time, "kw": kw, "ms": wind, "c": 10} | columns
    pd.DataFrame(rows).to_csv(path, index=False)
    if saved:
        os.utime(path, (saved, saved))


def powers(site):
    return query(site, "FROM records WHERE power_kw IS NOT NULL ORDER BY time").power_kw.tolist()


def affected(site, check):
    return value(site, f"SELECT sum(rows_affected) FROM data_quality WHERE check_name = '{check}'")


def test_overlaps_go_to_the_complete_row_then_the_newest_file_and_are_counted(site):
    export(site / "z-old.csv", [601, 602, 603, 604], saved=1e9)
    export(
        site / "a-new.csv", [702, None, 704, 705], start="2024-01-10 00:10", saved=2e9, name="t1 "
    )
    backfill(site)
    assert powers(site) == [601, 702, 603, 704, 705]
    assert affected(site, "duplicate_stamps") == 3
    assert value(site, "SELECT count(*) FROM turbines") == 1


def test_a_changed_file_replaces_what_it_covers_and_a_renamed_one_is_no_duplicate(site):
    export(site / "a.csv", [601, 602, 603, 604])
    export(site / "b.csv", [801, 802, 803], start="2024-01-11")
    backfill(site)
    export(site / "a.csv", [701, 702, 703])
    (site / "b.csv").rename(site / "c.csv")
    monthly(site)
    assert powers(site) == [701, 702, 703, 604, 801, 802, 803]
    assert pd.isna(affected(site, "duplicate_stamps"))


def test_an_export_overwritten_with_the_next_period_keeps_its_history(site):
    export(site / "latest.csv", [601, 602, 603])
    backfill(site)
    (site / "site.toml").write_text(SITE.replace("2000", "2100"), encoding="utf-8")
    export(site / "latest.csv", [703, 704, 705], start="2024-01-10 00:20")
    monthly(site)
    assert powers(site) == [601, 602, 703, 704, 705]


def test_a_forgotten_export_takes_its_turbine_and_month_along(site):
    export(site / "a.csv", [601, 602, 603])
    export(site / "wrong.csv", [801, 802, 803], start="2024-02-10", name="Other")
    backfill(site)
    (site / "wrong.csv").unlink()
    with pytest.raises(ConfigError, match=r"Did you mean 'wrong\.csv'"):
        forget_exports(site, [site.joinpath("wrng.csv").relative_to(site)])
    forget_exports(site, [site / "wrong.csv"])
    monthly(site)
    assert powers(site) == [601, 602, 603]
    assert value(site, "SELECT count(*) FROM health_index") == 1


def test_a_bad_value_is_labelled_and_a_bad_temperature_costs_only_itself(site):
    export(
        site / "a.csv", [601, 2600, 603, 604, 605], c=[10, 10, -273, 11, 12], ms=[8, 9, 8, 95, 7]
    )
    backfill(site)
    rows = query(site, "FROM records WHERE power_kw IS NOT NULL ORDER BY time")
    assert (rows.state == "bad_value").tolist() == [False, True, False, True, False]
    assert rows.temperature_c.isna().tolist() == [False, False, True, False, False]
    for signal in ("power_kw", "wind_speed_ms", "temperature_c"):
        assert affected(site, f"range_{signal}") == 1
    assert value(site, "SELECT energy_kwh FROM availability") == pytest.approx(2413 / 6)
    assert value(site, "SELECT status FROM health_index") in ("too_few_hours", "no_reference")


def test_a_broken_version_is_set_aside_and_the_last_good_one_stays(site):
    export(site / "a.csv", [601, 602, 603])
    backfill(site)
    export(site / "a.csv", [601, 602, 603], ms=[-7, -8, -9])
    [message] = monthly(site).set_aside
    assert "a.csv" in message
    assert value(site, "SELECT file FROM data_quality WHERE severity = 'error'") == "a.csv"
    assert query(site, "FROM records WHERE power_kw > 0").wind_speed_ms.min() == 8
    export(site / "a.csv", [701, 702, 703])
    assert monthly(site).set_aside == ()


def test_a_passing_read_error_is_retried(site, monkeypatch):
    from windvitals.tasks.inputs import load

    errors, read = [OSError("the share went away")], load.read_export

    def flaky(*arguments):
        if errors:
            raise errors.pop()
        return read(*arguments)

    monkeypatch.setattr(load, "read_export", flaky)
    export(site / "a.csv", [601, 602, 603])
    assert backfill(site).set_aside == ()
    assert (errors, powers(site)) == ([], [601, 602, 603])


def test_without_any_data_the_run_says_why(site):
    with pytest.raises(ConfigError, match=r"No file matches \*\.csv"):
        backfill(site)
    assert not (site / "out/results.duckdb").exists()


def stopped_seconds(site):
    return query(site, "FROM records WHERE power_kw IS NOT NULL ORDER BY time").alarm_s.tolist()


def test_a_state_lasts_until_the_next_one_even_in_another_file(site):
    (site / "site.toml").write_text(
        SITE + ALARMS.replace("files", "state_changes = true\nfiles"), encoding="utf-8"
    )
    export(site / "a.csv", [601, 300, 0, 100, 605])
    header = "name,start,code,category\n"
    (site / "1.log").write_text(f"{header}T1,2024-01-10 00:15:00,7,forced outage\n", "utf-8")
    (site / "2.log").write_text(f"{header}T1,2024-01-10 00:37:00,0,full performance\n", "utf-8")
    backfill(site)
    assert stopped_seconds(site) == [0, 300, 600, 420, 0]


def test_duplicated_events_count_once_and_an_open_one_ends_with_production(site):
    (site / "site.toml").write_text(f'{SITE}{ALARMS}end = "end"\n', encoding="utf-8")
    export(site / "a.csv", [601, 300, 603, 200, 0, 605])
    closed = "T1,2024-01-10 00:12:00,2024-01-10 00:14:00,7,forced outage\n"
    others = "T1,2024-01-10 00:36:00,,8,forced outage\nT7,2024-01-10 00:00:00,,8,forced outage\n"
    (site / "1.log").write_text(f"name,start,end,code,category\n{closed * 2}{others}", "utf-8")
    backfill(site)
    assert stopped_seconds(site) == [0, 120, 0, 240, 600, 0]
    assert query(site, "FROM alarm_losses").events.tolist() == [1, 1]
    assert affected(site, "alarm_turbine") == 1


def test_a_rolling_log_keeps_its_history_until_its_source_is_removed(site):
    (site / "site.toml").write_text(f'{SITE}{ALARMS}end = "end"\n', encoding="utf-8")
    export(site / "a.csv", [601, 300, 603])
    header = "name,start,end,code,category\n"
    stop = "T1,2024-01-10 00:12:00,2024-01-10 00:14:00,7,forced outage\n"
    for log in (header + stop, header):
        (site / "latest.log").write_text(log, encoding="utf-8")
        monthly(site)
        assert stopped_seconds(site) == [0, 120, 0]
    (site / "site.toml").write_text(SITE, encoding="utf-8")
    monthly(site)
    assert query(site, "FROM alarm_losses").empty


def test_a_file_that_two_sources_read_can_be_renamed_and_archived(site):
    head, source = SITE.replace('turbine = "name"\n', "").split("[[scada]]")
    tables = [f'[[scada]]\nturbine = "{name}"{source}' for name in ("T1", "T2")]
    (site / "site.toml").write_text(head + "".join(tables), encoding="utf-8")
    export(site / "a.csv", [601, 602])
    backfill(site)
    for change in (lambda: (site / "a.csv").rename(site / "b.csv"), (site / "b.csv").unlink):
        change()
        monthly(site)
        assert powers(site) == [601, 601, 602, 602]


def test_a_stamp_from_a_reset_clock_opens_no_years_of_missing_data(site):
    time = pd.date_range("2024-01-10", periods=200, freq="10min").insert(
        0, pd.Timestamp("2021-01-01")
    )
    export(site / "a.csv", list(range(600, 801)), time=time, ms=[8, 8.2, 8.1] * 67)
    backfill(site)
    assert value(site, "SELECT count(*) FROM availability") == 1
    assert affected(site, "stray_stamps") == 1


def test_a_mended_reader_reaches_the_files_that_are_there_and_keeps_their_rank(
    site, monkeypatch, edit_source
):
    export(site / "archived.csv", [501, 502], start="2024-01-09")
    export(site / "z-old.csv", [601, 602, 603], saved=1e9)
    export(site / "a-new.csv", [702, 703], start="2024-01-10 00:10", saved=2e9)
    backfill(site)
    (site / "archived.csv").unlink()
    # Copied from a backup: the content is as old as it was.
    os.utime(site / "z-old.csv", (3e9, 3e9))
    read_export = load.read_export

    @wraps(read_export)
    def mended(path, source, ratings_kw, rows):
        notes = read_export(path, source, ratings_kw, rows)
        table = pq.read_table(rows, partitioning=None)
        more_kw = pc.add(table["power_kw"], 10)
        place = table.column_names.index("power_kw")
        pq.write_table(table.set_column(place, "power_kw", more_kw), rows)
        return notes

    monkeypatch.setattr(load, "read_export", mended)
    monthly(site)
    assert powers(site) == [501, 502, 601, 702, 703]
    edit_source("readers/values/numbers.py")
    monthly(site)
    assert powers(site) == [501, 502, 611, 712, 713]
