"""Each finding's evidence: in the tables, in the report, and on a page of its own."""

import hashlib
import json
import re
from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.report.pages import HOSTILE, changed, figure, section, text, without_code
from tests.sites import command, query, value
from windvitals.config.errors import ConfigError
from windvitals.report import behind, evidence
from windvitals.report.explanation import file_stem
from windvitals.report.page import render
from windvitals.tasks.outputs.explain import write_explanation

STOP_MONTHS = ("2024-09", "2024-10", "2024-11", "2024-12")


def id_of(site, turbine, kind):
    where = f"turbine = '{turbine}' AND kind = '{kind}'"
    return value(site, f"SELECT finding_id FROM findings WHERE {where} ORDER BY lost_kwh DESC")


def explained(out, finding_id):
    page, *records = write_explanation(out, finding_id)
    return without_code(page.read_text(encoding="utf-8")), *records


def charts(html):
    found = re.findall(r'<script [^>]*data-for="exhibit">(.*?)</script>', html, re.S)
    return [json.loads(chart) for chart in found]


@pytest.mark.parametrize(
    ("turbine", "kind", "planted", "within_days"),
    [
        ("T03", "underperformance", "2024-04-01", 7),
        ("T05", "anemometer_shift", "2024-06-01", 7),
        ("T07", "derating", "2024-02-05", 7),
        ("T02", "downtime", "2024-10-28", 0),
    ],
)
def test_the_onset_is_the_planted_day(demo_site, turbine, kind, planted, within_days):
    where = f"finding_id = '{id_of(demo_site, turbine, kind)}'"
    onset = value(demo_site, f"SELECT onset_date FROM findings WHERE {where}")
    assert abs((onset - pd.Timestamp(planted)).days) <= within_days


def test_every_finding_has_advice_charts_and_months_that_add_up(demo_site):
    rows = query(
        demo_site,
        """SELECT advice, f.lost_kwh, first_month, min(month) AS month, sum(m.lost_kwh) AS sum_kwh,
            finding_id IN (SELECT finding_id FROM finding_points) AS is_drawn
        FROM findings AS f LEFT JOIN finding_months AS m USING (finding_id)
        GROUP BY finding_id, advice, f.lost_kwh, first_month""",
    )
    assert (rows.advice.notna() & rows.is_drawn & (rows.first_month == rows.month)).all()
    np.testing.assert_allclose(rows.sum_kwh, rows.lost_kwh)


def test_the_tables_alone_give_a_size_and_its_losses_again(demo_site):
    where = f"WHERE finding_id = '{id_of(demo_site, 'T03', 'underperformance')}'"
    ratio = value(
        demo_site, f"SELECT exp(sum(weight * ln(fleet_ratio))) FROM finding_series {where}"
    )
    assert 100 * (ratio - 1) == pytest.approx(
        value(demo_site, f"SELECT size_pct FROM findings {where}")
    )
    months = query(demo_site, f"FROM finding_months {where}")
    assert months.fleet_error.between(0, 0.02).all()
    np.testing.assert_allclose(months.sized_on_kwh * (ratio**-months.share - 1), months.lost_kwh)


def test_a_loss_opens_on_its_days_its_cause_and_its_curves(demo_site, demo_report):
    finding_id = id_of(demo_site, "T03", "underperformance")
    slot = re.search(rf'{finding_id}</code>.*?data-finding="(\d+)"', demo_report, re.S)[1]
    own = re.search(f'<template id="finding-{slot}">.*?</template>', demo_report, re.S)[0]
    titles = re.findall("<h3>(.*?)</h3>", own)
    assert titles[:3] == [
        "Performance day by day",
        "Rotor or anemometer?",
        "Power curve before and after",
    ]
    assert figure("these days are # % below", text(own)) == pytest.approx(5, abs=1)


def test_an_earlier_months_report_draws_no_later_day(demo_site):
    drawn = [c for c in charts(render(demo_site / "out", date(2024, 5, 1))) if c["is_daily"]]
    last = max(x for chart in drawn for series in chart["series"] for x in series["x"])
    assert last == (date(2024, 5, 31) - date(1970, 1, 1)).days
    assert not any(chart["events"] for chart in drawn)


def test_a_repair_is_marked_on_its_turbines_days(demo_report):
    marked = {tuple(event) for chart in charts(demo_report) for event in chart["events"]}
    assert marked == {("wind vane realigned", "2024-06-17")}


def test_only_so_many_findings_are_charted_and_the_current_come_first(demo_site, monkeypatch):
    monkeypatch.setattr(evidence, "MAX_CHARTED", 2)
    html = without_code(render(demo_site / "out"))
    assert html.count('<template id="finding-') == 2
    current = re.search('<ol class="findings current">.*?</ol>', html, re.S)[0]
    assert current.count("data-finding=") == 2


def test_an_acknowledged_finding_stands_apart_with_its_note_event_and_rule(demo_site, tmp_path):
    sql = """UPDATE findings SET acknowledged_by = '<i>blades on order', event = '<i>storm',
        suggested_rule = 'name = "<i>night"' WHERE turbine = 'T03'"""
    html = without_code(render(changed(demo_site, tmp_path, sql)))
    pressing, known = section(html, "summary").split("Known, and acknowledged in the journal")
    assert "T03 has made" not in pressing
    for words in ("T03 has made", "Note: <i>blades on order", "then <i>storm", 'name = "<i>night"'):
        assert words in known
    assert "<i>" not in html


def test_a_stops_file_gives_its_loss_again(demo_site, tmp_path):
    out = changed(demo_site, tmp_path, months=STOP_MONTHS)
    html, file = explained(out, id_of(demo_site, "T02", "downtime"))
    rows = pd.read_csv(file, low_memory=False)
    stood = rows.query("role == 'subject' and period == 'during' and state in ['alarm', 'stopped']")
    lost_mwh = (stood.potential_power_kw - stood.power_kw.clip(lower=0)).sum() / 6000
    assert figure("Energy lost # MWh", section(html, "claim")) == pytest.approx(lost_mwh, rel=0.02)
    assert set(rows.turbine[rows.role == "subject"]) == {"T02"}
    assert figure("has the # records", section(html, "records")) == len(rows)
    assert hashlib.sha256(file.read_bytes()).hexdigest() in section(html, "records")
    assert "downtime_pct = 5.0" in section(html, "settings")


def test_a_file_too_long_for_a_spreadsheet_keeps_to_the_onset(demo_site, tmp_path, monkeypatch):
    monkeypatch.setattr(behind, "MAX_TURBINE_MONTHS", 1)
    out = changed(demo_site, tmp_path, months=STOP_MONTHS)
    html, file = explained(out, id_of(demo_site, "T02", "downtime"))
    assert set(pd.read_csv(file, usecols=["month"]).month) == {"2024-09-01", "2024-10-01"}
    assert "keeps to the months around the onset" in section(html, "records")


def test_without_records_the_page_is_written_and_says_so(demo_site, tmp_path):
    out = changed(demo_site, tmp_path, months=())
    (html,) = explained(out, id_of(demo_site, "T03", "underperformance"))
    assert "lack the records of January 2023" in section(html, "records")
    assert figure("= # of the former energy", section(html, "months")) == pytest.approx(
        0.95, abs=0.01
    )


def test_a_name_is_text_in_the_page_the_file_name_and_a_spreadsheet(awkward_site, tmp_path):
    name = f"=../{HOSTILE}"
    old, new = (own.replace("'", "''") for own in (HOSTILE, name))
    renamed = f"CASE WHEN turbine = '{old}' THEN '{new}' ELSE turbine END"
    sql = f"UPDATE findings SET turbine = {renamed}; UPDATE turbines SET turbine = {renamed}"
    out = changed(awkward_site, tmp_path / "[out]", sql, months=("2022-01",))
    records = out / "parquet/records/2022-01.parquet"
    pd.read_parquet(records).replace({"turbine": {HOSTILE: name}}).to_parquet(records)
    html, file = explained(out, id_of(awkward_site, old, "downtime"))
    assert f"{name} stood still" in text(html)
    assert HOSTILE not in html
    assert file.parent == out / "evidence"
    assert set(pd.read_csv(file).query("role == 'subject'").turbine) == {f"'{name}"}


@given(st.text(max_size=300))
def test_any_id_gives_a_plain_file_name_of_its_own(finding_id):
    assert re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9-]{8,68}", file_stem(finding_id))
    assert file_stem(f"{finding_id}a").lower() != file_stem(f"{finding_id}A").lower()


@pytest.mark.parametrize(
    ("finding_id", "typed"),
    [("T1/icing", "T1/icing"), ("WEA 1/x", '"WEA 1/x"'), ("$A/x", "'$A/x'"), ("-1/x", "-- -1/x")],
)
def test_the_command_can_be_pasted_into_a_shell(finding_id, typed):
    assert evidence.explain_command(finding_id) == f"windvitals explain SITE {typed}"


def test_an_unknown_id_is_answered_with_the_nearest_and_leaves_no_file(demo_site, tmp_path):
    out = changed(demo_site, tmp_path)
    with pytest.raises(ConfigError, match=r"no finding 't03'.*nearest are:\n  T03/"):
        write_explanation(out, "t03")
    assert {path.name for path in out.iterdir()} == {"parquet", "results.duckdb"}


def test_the_command_names_its_files_or_what_to_run_first(demo_site, tmp_path):
    finding_id = id_of(demo_site, "T02", "downtime")
    done = command("explain", tmp_path, finding_id)
    assert done.returncode == 2
    assert "Run `windvitals backfill`" in done.stderr
    out = changed(demo_site, tmp_path / "out")
    printed = command("explain", tmp_path, finding_id).stdout
    files = sorted((out / "evidence").iterdir())
    assert printed.splitlines() == [f"Evidence: {files[1]}", f"Records: {files[0]}"]
