"""How the report, the terminal and the events tell what is unconfirmed, and sensor faults."""

from datetime import date

import duckdb
import pytest

from tests.report.pages import changed, figure, section, text, turbine_page
from windvitals.cli.summary import print_summary
from windvitals.report.page import render
from windvitals.sql import statement

IN_DOUBT = "UPDATE findings SET certainty = 'unconfirmed' WHERE turbine = 'T03';"
SENSORS = """
    INSERT INTO findings BY NAME
    SELECT
        *, signal AS finding_id, 'Demo farm' AS site, 'sensor_fault' AS kind, true AS ongoing,
        DATE '2024-11-01' AS first_month, first_month AS detected_month, 0 AS lost_kwh,
        DATE '2024-12-01' AS last_month, DATE '2024-11-05' AS onset_date,
        'confirmed' AS certainty, 'It is off.' AS evidence, 'Mend the ' || signal AS advice
    FROM (VALUES ('T01', 'time'), (NULL, 'mast_temperature_c')) AS faults (turbine, signal);
"""
MANY_STOPS = """
    INSERT INTO findings
    SELECT f.* REPLACE (finding_id || n AS finding_id)
    FROM findings AS f, range(12) AS copies (n) WHERE kind = 'downtime';
"""


def test_an_unconfirmed_loss_is_an_upper_bound_below_the_rest_and_in_no_total(demo_site, tmp_path):
    html = render(changed(demo_site, tmp_path, IN_DOUBT))
    summary = section(html, "summary")
    assert "2 turbines need attention; 1 finding is unconfirmed T05 has" in summary
    assert figure(r"since 1 April 2024. Unconfirmed \D+ Up to # MWh", summary) > 0
    assert figure("T03 may have made # % less", summary) == pytest.approx(5, abs=1)
    assert "more to underperformance" not in summary
    assert "December 2024, unconfirmed" in text(turbine_page(html, 2))


def test_a_sensor_fault_is_no_loss_and_has_its_advice(demo_site, tmp_path):
    summary = section(render(changed(demo_site, tmp_path, SENSORS)), "summary")
    assert "The mast and 4 turbines need attention" in summary
    assert "T01 has had a wrong clock since 5 November 2024. Mend the time No loss" in summary
    assert "The mast has had faulty temperature readings" in summary


def test_results_without_a_certainty_confirm_nothing(demo_site, tmp_path):
    older = """
        UPDATE findings SET certainty = NULL;
        UPDATE findings SET evidence = 'This cannot tell the rotor from the anemometer.'
        WHERE turbine = 'T03'"""
    summary = section(render(changed(demo_site, tmp_path, older)), "summary")
    assert "T03 may have made" in summary
    assert "none is confirmed" in summary


def test_costly_findings_push_nothing_else_out_of_the_terminal(demo_site, tmp_path, capsys):
    print_summary(changed(demo_site, tmp_path, IN_DOUBT + SENSORS + MANY_STOPS) / "results.duckdb")
    printed = " ".join(capsys.readouterr().out.split())
    assert "more in the report Unconfirmed findings, in no total 11. T03" in printed
    assert "MWh lost (up to" in printed
    assert "Mast: sensor_fault (mast_temperature_c)" in printed
    assert "What to do: Mend the time" in printed


def test_an_event_keeps_unconfirmed_energy_apart(demo_site, tmp_path):
    with duckdb.connect(changed(demo_site, tmp_path, IN_DOUBT) / "results.duckdb") as connection:
        rows = connection.sql(statement("results/announced_findings")).to_arrow_table().to_pylist()
    assert (rows[-1]["turbine"], rows[-1]["lost_kwh"]) == ("T03", None)
    assert rows[-1]["up_to_kwh"] > 0


def test_a_sensor_that_is_back_needs_no_attention(demo_site, tmp_path):
    out = changed(demo_site, tmp_path, SENSORS.replace("true AS ongoing", "false AS ongoing"))
    current, others = section(render(out), "summary").split("Also in the last 12 months")
    assert "3 turbines need attention" in current
    assert "clock" not in current
    assert others.index("T01 had a wrong clock from November to December") < others.index("T02")
    assert "T01 had a wrong clock from 5" in section(render(out, date(2024, 11, 1)), "summary")


def test_advice_among_several_findings_names_its_own(demo_site, tmp_path):
    advised = "UPDATE findings SET advice = 'Calibrate it.' WHERE kind = 'anemometer_shift';"
    out = changed(demo_site, tmp_path, advised + SENSORS.replace("'T01'", "'T05'"))
    summary = section(render(out), "summary")
    assert "For the anemometer shift: Calibrate it. For the wrong clock: Mend the time" in summary


@pytest.mark.parametrize("lost_kwh", ["NULL", "9"])
def test_old_stops_leave_room_for_the_ongoing_and_the_unknown(
    demo_site, tmp_path, capsys, lost_kwh
):
    outage = f"""
        INSERT INTO findings SELECT * REPLACE ('x' AS finding_id, NULL AS turbine,
            {lost_kwh} AS lost_kwh, false AS ongoing) FROM findings WHERE kind = 'downtime' LIMIT 1;
        INSERT INTO finding_months BY NAME SELECT 'Demo farm' AS site, 'x' AS finding_id,
            DATE '2024-11-01' AS month, 30 AS hours, 30 AS unknown_hours"""
    print_summary(changed(demo_site, tmp_path, MANY_STOPS + outage) / "results.duckdb")
    printed = " ".join(capsys.readouterr().out.split())
    assert "8. Whole farm: downtime" in printed
    assert "loss unknown for 30 h" in printed
    assert "9. T05: anemometer_shift" in printed


def test_the_terminal_says_why_its_month_is_not_the_reports(demo_site, tmp_path, capsys):
    unjudged = "UPDATE health_index SET status = 'too_few_hours' WHERE month = '2024-12-01'"
    print_summary(changed(demo_site, tmp_path, unjudged) / "results.duckdb")
    printed = capsys.readouterr().out
    assert "2024-11, weakest first" in printed
    assert "The report is on 2024-12, in which no turbine has a health index." in printed
    print_summary(demo_site / "out/results.duckdb")
    assert "The report is on" not in capsys.readouterr().out
