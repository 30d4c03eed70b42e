"""The farm of `windvitals demo`."""

from datetime import date

from windvitals.config.events import Event
from windvitals.simulator.controller_faults import PitchChange
from windvitals.simulator.farm import SimulatedFarm, simulate
from windvitals.simulator.faults import (
    AnemometerShift,
    Curtailment,
    Derating,
    PerformanceLoss,
    Stop,
)
from windvitals.simulator.rotor_faults import YawError
from windvitals.simulator.spec import FarmSpec

REPAIRED = date(2024, 6, 17)
REPAIR = {"name": "wind vane realigned", "kind": "repair", "turbines": ["T06"], "date": REPAIRED}
# 2023 is the baseline. T01, T04 and T08 have no fault of their own.
DEMO = FarmSpec(
    name="Demo farm",
    turbines=8,
    first_month="2023-01",
    months=24,
    # A long routine stop would be a true finding that the list of faults does not explain.
    longest_routine_stop_h=4,
    faults=(
        PerformanceLoss("T03", "2024-04", loss_pct=5),
        AnemometerShift("T05", "2024-06", shift_pct=4),
        Derating("T07", "2024-02-05", "2024-03-28", share_of_rated=0.6),
        Stop("T02", "2024-10-28T07:43", "2024-11-16T15:12"),
        Curtailment(None, "2024-05-03", "2024-05-04", share_of_available=0.8),
        # Local winds move such short periods by 3 %, so only a large repair can be shown.
        YawError("T06", "2024-02-12", REPAIRED, by_deg=22),
        PitchChange("T07", "2024-09-09", by_deg=1.5, loss_pct=1.5),
    ),
    events=(Event.model_validate(REPAIR),),
)
BUDGET = {"monthly_mwh": [4800, 4200, 4100, 3400, 2900, 2400, 2400, 2700, 3100, 3900, 4400, 4800]}
CONTRACT = {
    "name": "Service agreement",
    "from": "2023-01",
    "basis": "time",
    "guarantee_pct": 98,
    "excluded_categories": ["out_of_electrical_specification", "force_majeure"],
    "allowance_hours": {"scheduled_maintenance": 40},
}


def demo_farm() -> SimulatedFarm:
    """Eight turbines for two years. `spec.faults` lists what is planted in the second."""
    return simulate(DEMO)
