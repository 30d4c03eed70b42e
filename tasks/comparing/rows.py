"""Tests an event on each of its turbines, and gives the rows of the published tables."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from windvitals.config.events import Event
from windvitals.config.site import turbine_key
from windvitals.methods.events.changes import Farm
from windvitals.methods.events.design import Design, NoResultError, design_test
from windvitals.methods.events.records import Reader
from windvitals.methods.events.result import Estimate, Result, carry_out
from windvitals.methods.events.uplift import FIRST_BIN_MS
from windvitals.methods.events.verdicts import (
    Verdict,
    recovered_share,
    remarks_of,
    verdict_of,
    verdict_without_result,
)
from windvitals.methods.records.calendar import SLOT, day_of

Row = dict[str, Any]
Designs = Mapping[str, Design | NoResultError]


@dataclass(frozen=True)
class EventRows:
    """One event's rows, each list named as its table. A row leaves out what it does not know."""

    event_tests: list[Row] = field(default_factory=list)
    joint_event_tests: list[Row] = field(default_factory=list)
    event_placebos: list[Row] = field(default_factory=list)
    event_bins: list[Row] = field(default_factory=list)
    event_months: list[Row] = field(default_factory=list)


def designs_of(farm: Farm, event: Event) -> Designs:
    """The test of each of the event's turbines, or why it has none. No record is read."""
    designs: dict[str, Design | NoResultError] = {}
    for turbine in farm.fleet:
        if event.is_about(turbine.name):
            try:
                designs[turbine.name] = design_test(farm, event, turbine)
            except NoResultError as error:
                designs[turbine.name] = error
    known = set(map(turbine_key, designs))
    for name in event.turbines:
        if turbine_key(name) not in known:
            designs[name] = NoResultError("there are no records of a turbine of this name")
    return designs


def rows_of(farm: Farm, event: Event, designs: Designs, read: Reader) -> EventRows:
    """Carries the tests out, one turbine at a time."""
    rows, results, verdicts = EventRows(), [], []
    about = {"kind": event.kind, "event_date": event.day, "is_toggle": bool(event.toggle)}
    for name, design in designs.items():
        key, details = {"event": event.name, "turbine": name}, {}
        try:
            if isinstance(design, NoResultError):
                raise design
            result = carry_out(farm, design, read)
        except NoResultError as error:
            verdicts.append(verdict_without_result(error))
        else:
            results.append(result)
            verdicts.append(verdict_of([result]))
            details = _details(result, event, farm.zone)
            rows.event_placebos.extend(key | row for row in _placebos(result, farm.zone))
            rows.event_bins.extend(key | row for row in _bins(result))
            rows.event_months.extend(
                key | {"month": month} | _in_percent(so_far)
                for month, so_far in result.running.items()
            )
        rows.event_tests.append(key | about | _priced(verdicts[-1], farm) | details)
    if len(designs) > 1:
        waiting = (verdict for verdict in verdicts if verdict.outcome == "too_early")
        joint = verdict_of(results) if results else next(waiting, verdicts[0])
        counted = {"event": event.name, "turbines": len(results)}
        rows.joint_event_tests.append(counted | _priced(joint, farm))
    return rows


def _priced(verdict: Verdict, farm: Farm) -> Row:
    row, price_per_kwh = vars(verdict), (farm.config.site.price_per_mwh or math.nan) / 1000
    return row | {
        f"{end}_value_per_year": row[f"{end}_kwh_per_year"] * price_per_kwh
        for end in ("uplift", "low", "high")
    }


def _in_percent(estimate: Estimate) -> Row:
    return {
        "uplift_pct": 100 * estimate.change,
        "low_pct": 100 * (estimate.change - estimate.half_width),
        "high_pct": 100 * (estimate.change + estimate.half_width),
    }


def _details(result: Result, event: Event, zone: str) -> Row:
    schedule, fault = result.design.schedule, result.design.fault
    return {
        "before_from": day_of(schedule.before[0, 0], zone),
        "before_to": day_of(schedule.before[-1, 1] - SLOT, zone),
        "after_from": day_of(schedule.after[0, 0], zone),
        "after_to": day_of(schedule.after[-1, 1] - SLOT, zone),
        "hours_before": float(result.uplift.bin_hours_before.sum()),
        "hours_after": float(result.uplift.bin_hours_after.sum()),
        "reference_turbines": ", ".join(r.turbine.name for r in result.references),
        "placebos": len(result.placebos),
        "expected_error_pct": 100 * result.expected_error,
        "placebo_factor": result.spread.factor,
        "degrees_of_freedom": result.spread.freedom,
        "finding_id": fault.finding_id if fault else None,
        "fault_pct": 100 * result.fault.change if result.fault else math.nan,
        "recovered_share": recovered_share(result),
        "remarks": " ".join(remarks_of(result, event.kind == "repair")) or None,
    }


def _placebos(result: Result, zone: str) -> list[Row]:
    return [
        {
            "placebo_turbine": placebo.turbine,
            "placebo_date": day_of(placebo.start, zone),
            "uplift_pct": 100 * placebo.change,
            "expected_error_pct": 100 * placebo.expected_error,
            "scaled_pct": 100 * placebo.change * result.expected_error / placebo.expected_error,
            "days_before": placebo.days_before,
            "days_after": placebo.days_after,
        }
        for placebo in result.placebos
    ]


def _bins(result: Result) -> list[Row]:
    uplift, rated_kw = result.uplift, result.design.turbine.rated_power_kw
    return [
        {
            "wind_speed_ms": float(FIRST_BIN_MS + place),
            "uplift_pct": 100 * uplift.bin_change[place],
            "error_pct": 100 * uplift.bin_error[place],
            "annual_kwh": rated_kw * uplift.bin_full_load_hours[place],
            "hours_before": uplift.bin_hours_before[place],
            "hours_after": uplift.bin_hours_after[place],
        }
        for place in range(len(uplift.bin_change))
    ]
