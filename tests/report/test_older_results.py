"""The report on results as release 0.1.0 published them, and the calls that it offered."""

import json
from datetime import date
from importlib.resources import files

import duckdb
import pytest

from tests.report.pages import changed, data, figure, section, text, turbine_page
from windvitals.report import additions, released
from windvitals.report.attention import assess
from windvitals.report.layout import lay_out
from windvitals.report.page import render
from windvitals.report.period import choose_period
from windvitals.report.published import open_published
from windvitals.sql import statement
from windvitals.tasks.outputs.explain import write_explanation

COLUMNS = "SELECT table_name, list(column_name) FROM duckdb_columns() WHERE {} GROUP BY ALL"


@pytest.fixture(scope="module")
def older(demo_site, tmp_path_factory):
    """The demo's results, less every table and column that the first schema did not have."""
    with duckdb.connect() as first:
        first.execute("CREATE SCHEMA results")
        for file in sorted((files("windvitals.sql") / "migrations/v001").iterdir(), key=str):
            first.execute(file.read_text(encoding="utf-8"))
        then = dict(first.sql(COLUMNS.format("schema_name = 'results'")).fetchall())
    out = changed(demo_site, tmp_path_factory.mktemp("older"))
    with duckdb.connect(out / "results.duckdb") as connection:
        for table, columns in connection.sql(COLUMNS.format("NOT internal")).fetchall():
            if table not in then:
                connection.execute(f"DROP TABLE {table}")
                continue
            for column in set(columns) - {"site", *then[table]}:
                connection.execute(f'ALTER TABLE {table} DROP COLUMN "{column}"')
    return out


def test_older_results_give_every_chart_and_stay_unchanged(older, demo_report):
    before = (older / "results.duckdb").read_bytes()
    html = render(older)
    assert "Costliest alarms" in section(html, "farm")
    for chart in ("map", "control", "scatter", "deviation", "index", "dynamic"):
        marker = f'data-for="{chart}"'
        assert data(html, marker) == data(demo_report, marker)
    # They have no budget, so their waterfall starts from the potential.
    older_kwh, today_kwh = (
        dict(zip(*data(page, 'data-for="waterfall"')["year"].values(), strict=True))
        for page in (html, demo_report)
    )
    for cause in ("Logged stops", "Curtailment", "Derating"):
        assert older_kwh[cause] == today_kwh[cause]
    assert sum(older_kwh.values()) == pytest.approx(2 * older_kwh["Actual"])
    is_unchanged = (older / "results.duckdb").read_bytes() == before
    assert is_unchanged


def test_whole_findings_are_told_but_not_the_months_part_of_a_slow_loss(older):
    summary = section(render(older), "summary")
    assert figure("T03 has made # % less", summary) == pytest.approx(5, abs=1)
    assert figure("T02 stood still for # hours", summary) == pytest.approx(19.3 * 24, abs=12)
    assert "An unknown amount more to underperformance" in summary
    assert "of it this month" not in summary


def test_an_episode_that_went_on_gets_no_made_up_size(older):
    html = render(older, date(2024, 10, 1))
    summary = section(html, "summary")
    assert "T03 has made less power than expected since April 2024. Loss unknown" in summary
    assert "T05 has measured the wind wrongly since June 2024. No loss" in summary
    assert figure("T02 stood still for # hours in October", summary) == pytest.approx(88, abs=8)
    assert "do not give its size" in text(turbine_page(html, 2))


def test_a_known_loss_beside_an_unknown_one_is_a_lower_bound(older, tmp_path):
    out = tmp_path / "out"
    out.mkdir()
    (out / "results.duckdb").write_bytes((older / "results.duckdb").read_bytes())
    with duckdb.connect(out / "results.duckdb") as connection:
        connection.execute("UPDATE findings SET turbine = 'T02' WHERE turbine = 'T03'")
    summary = section(render(out, date(2024, 10, 1)), "summary")
    assert "less power than expected since April 2024. Over" in summary


def test_one_line_stands_in_for_an_added_column_or_table(older, monkeypatch):
    monkeypatch.setitem(additions.ADDED, "findings", {"kind": "VARCHAR", "colour": "VARCHAR"})
    monkeypatch.setitem(additions.ADDED, "finding_months", {"birds": "DOUBLE"})
    monkeypatch.setitem(additions.ADDED, "nests", {"turbine": "VARCHAR", "eggs": "INTEGER"})
    with duckdb.connect() as connection:
        connection.execute(statement("report/open").format(file=f"'{older / 'results.duckdb'}'"))
        additions.fill_in_additions(connection)
        for sql, expected in (
            ("SELECT kind, colour FROM findings WHERE turbine = 'T03'", ("underperformance", None)),
            ("SELECT count(hours) > 0, count(birds) FROM finding_months", (True, 0)),
            ("SELECT count(turbine), sum(eggs) FROM nests", (0, None)),
        ):
            assert connection.sql(sql).fetchall() == [expected]


def test_the_released_calls_give_what_the_page_shows(demo_site, demo_report):
    with open_published(demo_site / "out") as published:
        period = choose_period(published.rows("months"), None)
        contents = released.read_contents(published, period)
        records = published.records(period.month)
    attention = assess(
        contents.findings, contents.ranking, contents.month.totals, contents.notes, period
    )
    layout = lay_out([page.facts for page in contents.turbines])
    farm = json.loads(released.farm_json(contents, attention, layout))
    assert farm.pop("spans")["year"]["control"] == data(demo_report, 'data-for="control"')["year"]
    assert farm == data(demo_report)
    shown = data(turbine_page(demo_report, 2), 'data-for="scatter"')
    assert json.loads(released.turbine_json(contents.turbines[2]))["curves"] == shown["curves"]
    assert contents.turbines[2].records == [row for row in records if row.turbine == "T03"]


def test_a_finding_of_older_results_gets_its_page_and_says_what_it_lacks(older):
    with open_published(older) as published:
        period = choose_period(published.rows("months"), None)
        loss = next(
            f for f in published.rows("findings", **period.parameters) if f.turbine == "T03"
        )
    page, records = write_explanation(older, loss.finding_id)
    html = page.read_text(encoding="utf-8")
    assert "An earlier release drew this finding" in section(html, "claim")
    assert "do not hold their settings or their charts" in section(html, "settings")
    assert "\nT03,subject,during," in records.read_text(encoding="utf-8")
