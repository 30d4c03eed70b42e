"""What a whole farm shares is one finding, against the simulator's truth."""

from dataclasses import replace

import pytest

from tests.report.pages import section
from tests.sites import add_settings, backfill, query
from windvitals.report.page import render
from windvitals.simulator.exports import write_site
from windvitals.simulator.farm import FarmSpec, simulate
from windvitals.simulator.faults import AnemometerShift, DataGap, Derating, PerformanceLoss, Stop

OUTAGE = Stop(None, "2022-03-10", "2022-03-16", logged=False)
OWN_STOP = Stop("T02", "2022-03-05", "2022-03-22")
CAP = Derating(None, "2022-04-20", "2022-05-20", share_of_rated=0.4)
# The last month has a gap of five days, and its export ends on the 24th.
GAPS = (DataGap(None, "2022-06-08", "2022-06-13"), DataGap(None, "2022-06-25"))
SHARED = FarmSpec(months=6, routine_stops_per_month=0, faults=(OUTAGE, OWN_STOP, CAP, *GAPS))
PERFORMANCE = FarmSpec(turbines=3, months=18, routine_stops_per_month=0, mean_temperature_c=5)


def lost_kwh(spec, *faults, names=None):
    """What the faults take from these turbines of an otherwise healthy farm."""
    farm = simulate(replace(spec, faults=faults))
    months = [farm.truth(name).monthly() for name in names or spec.names]
    return sum((own["healthy_kwh"] - own["energy_kwh"]).sum() for own in months)


def computed(made_once, name, spec, settings=""):
    def build(folder):
        write_site(simulate(spec), folder, mast=False, monthly_files=False)
        add_settings(folder, settings)
        backfill(folder)

    return made_once(name, build)


@pytest.fixture(scope="module")
def shared(made_once):
    site = computed(made_once, "shared", SHARED, '[baseline]\nto = "2022-02"')
    found = query(site, "FROM findings").fillna({"turbine": "farm"})
    return found.set_index(["turbine", "kind"])


def test_each_event_is_one_finding(shared):
    assert sorted(shared.index) == [
        ("T02", "downtime"),
        ("farm", "data_gap"),
        ("farm", "derating"),
        ("farm", "downtime"),
    ]


def test_a_turbine_that_already_stood_keeps_its_own_downtime(shared):
    outage, own = shared.loc["farm", "downtime"], shared.loc["T02", "downtime"]
    others = ["T01", "T03", "T04"]
    assert outage.lost_kwh == pytest.approx(lost_kwh(SHARED, OUTAGE, names=others), rel=0.1)
    assert own.lost_kwh == pytest.approx(lost_kwh(SHARED, OWN_STOP), rel=0.1)
    assert outage.evidence.startswith("3 of 4 turbines stood still together")


def test_a_shared_cap_has_the_energy_of_all_turbines(shared):
    cap = shared.loc["farm", "derating"]
    assert cap.lost_kwh == pytest.approx(lost_kwh(SHARED, CAP), rel=0.15)


def test_a_gap_in_the_latest_month_is_found_and_an_early_end_is_none(shared):
    gap = shared.loc["farm", "data_gap"]
    assert "for 120 hours between 2022-06-08 00:00 and 2022-06-13 00:00" in gap.evidence
    assert (f"{gap.detected_month:%Y-%m}", gap.ongoing) == ("2022-06", False)


def test_a_change_of_all_anemometers_is_one_unconfirmed_finding(made_once):
    spec = replace(PERFORMANCE, faults=(AnemometerShift(None, "2023-01-20", shift_pct=8),))
    site = computed(made_once, "all-anemometers", spec)
    (found,) = query(site, "FROM findings").itertuples()
    assert (found.kind, found.certainty, found.ongoing) == ("underperformance", "unconfirmed", True)
    assert "Either all anemometers changed" in found.evidence
    assert "or all turbines lost alike" in found.evidence
    assert "The whole farm may have made" in section(render(site / "out"), "summary")


def test_a_loss_is_sized_on_the_wind_from_all_directions(made_once):
    loss = PerformanceLoss("T02", "2023-02", loss_pct=7)
    sector = "[[filters.sectors]]\nfrom_deg = 210\nto_deg = 300"
    site = computed(made_once, "sector-loss", replace(PERFORMANCE, faults=(loss,)), sector)
    (found,) = query(site, "FROM findings WHERE kind = 'underperformance'").itertuples()
    assert found.lost_kwh == pytest.approx(lost_kwh(PERFORMANCE, loss), rel=0.2)
