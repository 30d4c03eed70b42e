"""What a test's figures amount to, in plain words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from windvitals.methods.events.design import NoResultError, Outcome
from windvitals.methods.events.joint import estimate_after
from windvitals.methods.events.result import Result
from windvitals.methods.events.schedule import YEAR_DAYS
from windvitals.methods.events.wording import more_months_text, signed_text
from windvitals.methods.findings.finding import Certainty
from windvitals.methods.findings.wording import energy_text, names_text

MONTH_DAYS = 30
# The share that came back is the ratio of two uncertain figures, so it is told in tenths.
ALL_FROM_SHARE = 0.95


@dataclass(frozen=True)
class Verdict:
    """The columns that a turbine's row and a joint row share. What is unknown is NaN or None."""

    outcome: Outcome
    verdict: str
    certainty: Certainty | None = None
    uplift_pct: float = math.nan
    low_pct: float = math.nan
    high_pct: float = math.nan
    uplift_kwh_per_year: float = math.nan
    low_kwh_per_year: float = math.nan
    high_kwh_per_year: float = math.nan
    months_to_go: int | None = None
    is_final: bool | None = None


def verdict_without_result(error: NoResultError) -> Verdict:
    """Says why there is no figure."""
    opening = "It is too early to say" if error.outcome == "too_early" else "It cannot be tested"
    return Verdict(error.outcome, f"{opening}: {error.reason}.", months_to_go=error.months_to_go)


def verdict_of(results: Sequence[Result]) -> Verdict:
    """Of one turbine's test, or of several together."""
    estimate, annual_kwh = estimate_after(results), sum(r.annual_kwh for r in results)
    change, months = estimate.change, None
    low, high = change - estimate.half_width, change + estimate.half_width
    interval = f"95 % interval {signed_text(low)} to {signed_text(high)} %"
    days_left = max(result.design.days_left for result in results)
    outcome: Outcome
    if estimate.is_clear:
        outcome = "gain" if change > 0 else "loss"
        text = (
            f"Annual energy {'rose' if change > 0 else 'fell'} by {abs(100 * change):.1f} % "
            f"({interval}), or {energy_text(change * annual_kwh)} a year"
            f"{_came_back(results[0]) if len(results) == 1 else ''}."
        )
    elif days_left:
        outcome, (months, outlook) = "too_early", _outlook(results, days_left)
        text = f"It is too early to say: {signed_text(change)} % so far ({interval}). {outlook}"
    else:
        outcome = "no_change_shown"
        text = f"No change in annual energy can be shown: {signed_text(change)} % ({interval})."
    is_sure = not any(map(doubts_of, results))
    return Verdict(
        outcome,
        text if is_sure or not estimate.is_clear else f"Unconfirmed. {text}",
        "confirmed" if is_sure else "unconfirmed",
        uplift_pct=100 * change,
        low_pct=100 * low,
        high_pct=100 * high,
        uplift_kwh_per_year=annual_kwh * change,
        low_kwh_per_year=annual_kwh * low,
        high_kwh_per_year=annual_kwh * high,
        months_to_go=months,
        is_final=not days_left,
    )


def recovered_share(result: Result) -> float:
    """u (1 + f) / −f for a gain u after a fault's change f. NaN unless the loss is clear."""
    fault = result.fault
    if not (fault and fault.is_clear and fault.change < 0):
        return math.nan
    return result.uplift.change * (1 + fault.change) / -fault.change


def doubts_of(result: Result) -> list[str]:
    """Why the change may not be the event's alone. Any of these makes the result unconfirmed."""
    doubts = list(result.design.doubts)
    if all(reference.doubt for reference in result.references):
        doubts.append("No reference is beyond doubt.")
    return doubts


def remarks_of(result: Result, is_repair: bool) -> list[str]:
    """The doubts, and what else a reader must know of how the figure came about."""
    design, remarks = result.design, doubts_of(result)
    if doubtful := [f"{r.turbine.name} ({r.doubt})" for r in result.references if r.doubt]:
        why = "as named" if design.are_named else "for lack of others"
        if not design.are_named and len(result.references) > 1:
            why += ", and in step with the other references"
        remarks.append(f"Used {why}: {names_text(doubtful)}.")
    if left_out := [*result.dropped, *design.left_out]:
        remarks.append(f"Left out as references: {names_text(left_out)}.")
    if len(result.references) == 1:
        remarks.append("With one reference, a change in it would look the same.")
    if is_repair and not design.fault:
        remarks.append(
            "No loss of performance was open when the repair began, so it is held against the "
            "time before. Stops are not counted."
        )
    if design.schedule.control is not None:
        remarks.append("Each period is held against its own season in the year before the fault.")
    if not result.uplift.is_same_season:
        remarks.append("The two periods are of different seasons, which widens the interval.")
    if len(design.span.months) * 31 < YEAR_DAYS:
        remarks.append("The year's energy is scaled up from less than a year of wind.")
    return remarks


def _came_back(result: Result) -> str:
    share = recovered_share(result)
    if not share > 0 or result.fault is None:
        if (fault := result.design.fault) is None:
            return ""
        size = f", whose finding gives a loss of {fault.loss_pct:.1f} %" if fault.loss_pct else ""
        return f", against the time of the fault{size}"
    part = "about all" if share >= ALL_FROM_SHARE else f"about {max(round(10 * share), 1)}0 %"
    loss_pct = -100 * result.fault.change
    return f": {part} of the fault's loss came back, which this test puts at {loss_pct:.1f} %"


def _outlook(results: Sequence[Result], days_left: int) -> tuple[int, str]:
    """The months until the interval would leave out zero, if the estimate stays as it is."""
    months_left = max(1, round(days_left / MONTH_DAYS))
    for months in range(1, months_left + 1):
        if estimate_after(results, months * MONTH_DAYS).is_clear:
            return months, f"A change of this size may take {more_months_text(months)} to show."
    smallest = estimate_after(results, days_left).half_width
    return months_left, (
        f"The test can run for {more_months_text(months_left)}, but even then cannot show a change "
        f"of under about {100 * smallest:.1f} %."
    )
