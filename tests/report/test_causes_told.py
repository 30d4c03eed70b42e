"""How the first screen, the terminal and the events tell a cause, a rule and a note."""

import duckdb
import pytest

from tests.report.pages import changed, figure, section
from windvitals.cli.summary import print_summary
from windvitals.report.page import render
from windvitals.sql import statement

RULE = '[[operating_rules]]\nname = "noise"\nhours = "22:00-06:00"'
ONLY_ONE = """
    DELETE FROM findings;
    DELETE FROM finding_months;
    INSERT INTO findings BY NAME SELECT
        'Demo farm' AS site, 'one' AS finding_id, 'T01' AS turbine, 'underperformance' AS kind,
        DATE '2024-11-01' AS first_month, first_month AS detected_month, true AS ongoing,
        DATE '2024-12-01' AS last_month, DATE '2024-11-05' AS onset_date, -4 AS size_pct,
        50000 AS lost_kwh, 'confirmed' AS certainty, 'It is low.' AS evidence;
    INSERT INTO finding_months BY NAME
    SELECT 'Demo farm' AS site, 'one' AS finding_id, *, -4 AS size_pct
    FROM (VALUES (DATE '2024-11-01', 20000), (DATE '2024-12-01', 30000)) AS own (month, lost_kwh);
"""


@pytest.fixture
def told(demo_site, tmp_path):
    """The folder of results whose one finding has these values."""
    return lambda values: changed(demo_site, tmp_path, f"{ONLY_ONE} UPDATE findings SET {values}")


def printed(out, capsys):
    print_summary(out / "results.duckdb")
    return capsys.readouterr().out


@pytest.mark.parametrize(
    ("values", "sentence"),
    [
        ("cause = 'rotor'", "made 4.0 % less power than expected since 5 November 2024."),
        ("cause = 'yaw'", "since 5 November 2024, with its nacelle turned out of the wind."),
        (
            "cause = 'pitch', kind = 'setting_change'",
            "run with a different pitch setting and 4.0 % less power since 5 November 2024.",
        ),
    ],
)
def test_the_sentence_has_the_day_and_the_cause_and_the_loss_counts(told, values, sentence):
    summary = section(render(told(values)), "summary")
    assert sentence in summary
    assert figure("About # MWh more to underperformance", summary) == 30


def test_the_terminal_prints_a_rule_that_can_be_pasted(told, capsys):
    out = told(f"cause = 'time_of_day', suggested_rule = '{RULE}', advice = 'Declare it.'")
    lines = printed(out, capsys).splitlines()
    assert "2024-11-05 to 2024-12, ongoing, cause time_of_day" in " ".join(lines)
    assert [line.strip() for line in lines if line.strip() in RULE.splitlines()] == RULE.split("\n")
    assert "   ID: one" in lines


def test_an_acknowledged_loss_leaves_the_list_and_stays_in_the_totals(told, capsys):
    out = told("acknowledged_by = 'blades due in May'")
    summary = section(render(out), "summary")
    assert "Nothing new needs attention" in summary
    assert "blades due in May" in summary
    assert figure("About # MWh more to underperformance", summary) == 30
    words = printed(out, capsys)
    assert "Acknowledged in the journal" in words
    assert "Findings, costliest first" not in words


def test_an_announcement_carries_the_cause(told):
    with duckdb.connect(told("cause = 'yaw'") / "results.duckdb") as connection:
        [row] = connection.sql(statement("results/announced_findings")).to_arrow_table().to_pylist()
    assert row["cause"] == "yaw"
