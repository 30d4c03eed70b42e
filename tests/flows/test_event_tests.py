"""Before-and-after tests in the published tables, in the report and by `windvitals compare`."""

import json
from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

from tests.report.pages import HOSTILE, changed, data, figure, section, text
from tests.sites import add_settings, command, monthly, query, value
from windvitals.config.errors import WindvitalsError
from windvitals.config.loading import load_site
from windvitals.report.page import render
from windvitals.simulator.demo import DEMO, REPAIRED
from windvitals.simulator.farm import simulate
from windvitals.simulator.rotor_faults import YawError
from windvitals.tasks.comparing.question import answer

FIGURES = ["uplift_pct", "low_pct", "high_pct", "uplift_kwh_per_year", "uplift_value_per_year"]
TOGGLED = """
[[events]]
name = "software"
kind = "upgrade"
turbines = ["T01"]
date = "2023-10-01"
toggle = "on-off.csv"
"""


@pytest.fixture(scope="module")
def report(demo_site):
    return (demo_site / "out/report.html").read_text(encoding="utf-8")


def asked(site, **keys):
    return answer(site, load_site(site), keys).event_tests


def test_the_demo_says_how_much_its_repair_brought_back(demo_site, report):
    [fault] = [fault for fault in DEMO.faults if isinstance(fault, YawError)]
    always = YawError("T06", f"{DEMO.first_month}-01", by_deg=fault.by_deg)
    effect = simulate(replace(DEMO, faults=(always,))).effect_of(always)
    true_kwh = effect.lost_kwh * 12 / DEMO.months
    [test] = query(demo_site, "FROM event_tests").itertuples()
    assert 0 < test.low_kwh_per_year < true_kwh < test.high_kwh_per_year
    ended = f"SELECT cause, ongoing FROM findings WHERE finding_id = '{test.finding_id}'"
    assert query(demo_site, ended).to_numpy().tolist() == [["yaw", False]]
    said_mwh = figure("or # MWh a year: about all of the fault's loss", section(report, "summary"))
    assert said_mwh == pytest.approx(true_kwh / 1000, rel=0.2)


def test_the_report_shows_placebos_wind_speeds_and_months(demo_site, report):
    placebos = data(report, 'data-for="event-placebos"')["placebos"]["scaled_pct"]
    assert len(placebos) == value(demo_site, "SELECT placebos FROM event_tests")
    assert sum(data(report, 'data-for="event-bins"')["share_pct"]) == pytest.approx(100, abs=0.1)
    assert data(report, 'data-for="event-months"')["month"][-1] == "2024-12-01"


def test_an_earlier_months_report_has_that_months_estimate_and_a_name_stays_text(
    demo_site, tmp_path
):
    name, tables = HOSTILE.replace("'", "''"), ("tests", "months", "bins", "placebos")
    rename = "".join(f"UPDATE event_{table} SET event = '{name}';" for table in tables)
    html = render(changed(demo_site, tmp_path, rename, ("2024-09",)), date(2024, 9, 1))
    then = value(demo_site, "SELECT uplift_pct FROM event_months WHERE month = '2024-09-01'")
    assert figure(r"Up to September 2024 it read \+#", text(html)) == round(then, 1)
    assert HOSTILE in section(html, "summary")
    assert HOSTILE not in html


def test_compare_gives_the_published_answer_and_changes_no_file(demo_site):
    def files():
        return {file: file.stat().st_mtime_ns for file in demo_site.rglob("*")}

    before = files()
    done = command("compare", demo_site, "--turbine", "t06", "--date", REPAIRED, "--json")
    [test] = json.loads(done.stdout)["event_tests"]
    published = query(demo_site, "FROM event_tests").iloc[0]
    assert [test[name] for name in FIGURES] == pytest.approx(published[FIGURES].tolist())
    assert test["verdict"] == published.verdict
    assert files() == before


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"turbines": ["T3"]}, "There is no turbine 'T3'. Did you mean 'T03'"),
        ({"references": ["T99"]}, "There is no turbine 'T99'"),
        ({"references": ["T01"]}, "cannot be tested against itself"),
        ({"date": "01/11/2023"}, "--date: '01/11/2023' is not a date"),
        ({"toggle": "gone.csv"}, "gone.csv: the file does not exist"),
    ],
)
def test_a_mistaken_question_gets_its_cause(finished_site, keys, message):
    with pytest.raises(WindvitalsError, match=message):
        asked(finished_site, **{"turbines": ["T01"], "date": "2023-11-01"} | keys)


def test_a_run_tests_a_toggle_as_compare_foretold_and_follows_its_file(site):
    def write(days):
        start = pd.date_range("2023-10-01", periods=2 * days, freq="12h")
        periods = pd.DataFrame({"start": start, "end": start + pd.Timedelta(hours=6)})
        periods.to_csv(site / "on-off.csv", index=False)

    write(days=40)
    [foretold] = asked(site, turbines=["T01"], date="2023-10-01", toggle="on-off.csv")
    add_settings(site, TOGGLED)
    monthly(site)
    first = query(site, "FROM event_tests").iloc[0]
    assert first[FIGURES].tolist() == pytest.approx([foretold[name] for name in FIGURES])
    assert first.low_pct < 0 < first.high_pct
    write(days=80)
    monthly(site)
    assert value(site, "SELECT after_to FROM event_tests") == pd.Timestamp("2023-12-19")
