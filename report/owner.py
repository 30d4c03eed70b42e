"""The owner's two questions in a sentence each: the budget, and each contract."""

from collections.abc import Collection, Iterator, Sequence
from datetime import UTC, datetime
from itertools import groupby
from operator import attrgetter

from windvitals.config.section import clock_in
from windvitals.report.period import Period
from windvitals.report.published import Published, Row
from windvitals.report.wording import (
    CAUSES,
    JOIN,
    counted,
    day_name,
    energy,
    listed,
    number,
    share,
)

STEPS = {
    "potential": "Potential",
    "budget": "Budget",
    "budget_bias": "Budget bias, by the baseline",
    "wind": "Wind",
    "usual_losses": "Usual losses, allowed for",
    **CAUSES,
    "underperformance": "Underperformance",
    "electrical": "Electrical loss",
    "missing_data": "Missing data",
    "unexplained": "Unexplained",
    "actual": "Actual",
}
TOTALS = ("potential", "budget", "actual")
MEASURED_AT = {
    "meter": "at the meter",
    "meter and turbines": "at the meter, partly estimated",
    "turbines less usual loss": "estimated without the meter",
    "turbines": "at the turbines",
}
SOURCES = {
    "log": "stated in the log",
    "site_toml": "set in site.toml",
    "wording": "from the alarm's wording",
    "unknown_code": "default for an unknown code",
    "conduct": "from what the turbine did",
    "no_alarm": "no alarm",
    "counter": "downtime counter, no alarm",
    "order": "an order on record",
    "ice": "signs of ice",
    "storm": "wind near cut-out",
    "no_data": "no data",
    "running": "running",
}
# With more of the budget than this in missing data, the distance from it says little.
MAX_MISSING_SHARE = 0.05
NAMED_STEPS = 2
# A step smaller than this is not shown: it would read 0.0 MWh.
SMALLEST_KWH = 50


def step_name(step: str, basis: str | None = None) -> str:
    """A step of `budget_variance` as a label."""
    return "Wind, as the remainder" if basis == "remainder" else STEPS.get(step, step)


def source_name(source: str) -> str:
    """Where a stop's category came from, in words."""
    return SOURCES.get(source, source)


def local_time(time: datetime, zone: str) -> datetime:
    """A UTC time on the site's clock."""
    return time.replace(tzinfo=UTC).astimezone(clock_in(zone)).replace(tzinfo=None)


def waterfall(steps: Sequence[tuple[str, str | None, float | None]]) -> dict[str, list[object]]:
    """What the chart draws, from each step with its basis and energy."""
    shown = [
        (step_name(step, basis), kwh or 0)
        for step, basis, kwh in steps
        if step in TOTALS or abs(kwh or 0) >= SMALLEST_KWH
    ]
    return {"steps": [name for name, _ in shown], "kwh": [round(kwh) for _, kwh in shown]}


def potential_waterfall(
    energy_kwh: float | None, causes: Sequence[Row], weak_kwh: float | None
) -> dict[str, list[object]]:
    """The waterfall of a site without a budget."""
    losses = [*((row.cause, row.lost_kwh) for row in causes), ("underperformance", weak_kwh or 0)]
    potential_kwh = (energy_kwh or 0) + sum(kwh for _, kwh in losses)
    steps = [
        ("potential", potential_kwh),
        *((s, -kwh) for s, kwh in losses),
        ("actual", energy_kwh),
    ]
    return waterfall([(step, None, kwh) for step, kwh in steps])


def owner_lines(
    published: Published, period: Period, currency: str | None, analyses: Collection[str]
) -> Iterator[tuple[str, str]]:
    """The budget's, the long-term yield's and each contract's title and sentence."""
    if "budget" in analyses:
        if steps := published.rows("budget/month", **period.parameters):
            yield "Budget", budget_line(steps, currency)
        yield from (
            ("Long-term yield", yield_line(row))
            for row in published.rows("budget/yield", **period.parameters)
        )
    if "contracts" in analyses:
        yield from contract_lines(published.rows("contracts/years", **period.parameters), currency)


def contract_lines(years: Sequence[Row], currency: str | None) -> Iterator[tuple[str, str]]:
    """Each contract's name and sentence. Of two years in a month, the one just over is the news."""
    for name, rows in groupby(years, attrgetter("contract")):
        farm, *others = rows
        yield name, contract_line(farm, [row for row in others if row.year == farm.year], currency)


def budget_line(steps: Sequence[Row], currency: str | None) -> str:
    """A month against its budget, from its rows of `budget_variance`."""
    by_name = {row.step: row for row in steps}
    budget, actual, missing = (by_name[name] for name in ("budget", "actual", "missing_data"))
    if actual.basis == "no data":
        return f"No data for this month, whose budget is {energy(budget.energy_kwh)}."
    where = MEASURED_AT.get(actual.basis, "")
    line = f"{energy(actual.energy_kwh)} {where}, {_against(actual.energy_kwh, budget.energy_kwh)}"
    if actual.value is not None:
        line += f" ({_money(actual.value - budget.value, currency, signed=True)})"
    if abs(missing.energy_kwh or 0) > MAX_MISSING_SHARE * budget.energy_kwh:
        line += ", but much data is missing"
    inner = [r for r in steps if r.step not in (*TOTALS, "usual_losses") and r.energy_kwh]
    largest = sorted(inner, key=lambda row: -abs(row.energy_kwh))[:NAMED_STEPS]
    named = [
        f"{step_name(row.step, row.basis).lower()} {number(row.energy_kwh / 1000, signed=True)}"
        for row in largest
    ]
    line += f". Largest steps: {' and '.join(named)}{JOIN}MWh" * bool(named)
    return f"{line}. Year to date: {_against(actual.year_to_date_kwh, budget.year_to_date_kwh)}."


def contract_line(farm: Row, turbines: Sequence[Row], currency: str | None) -> str:
    """A contract year so far, from the farm's and the turbines' rows of `contract_years`."""
    year = f"contract year {farm.year}" + ("" if farm.is_over else " so far")
    guarantee = f"{100 * farm.guarantee:g}{JOIN}% guaranteed"
    if farm.availability is None:
        return f"Availability by {farm.basis} is unknown in {year}, against {guarantee}."
    line = f"{availability_text(farm)} by {farm.basis} in {year}, against {guarantee}: "
    line += (
        farm.verdict if farm.is_over else {"met": "above it", "missed": "below it"}[farm.verdict]
    )
    if farm.shortfall_kwh:
        line += f" by {energy(farm.shortfall_kwh)}"
        line += f" ({_money(farm.shortfall_value, currency)})" if farm.shortfall_value else ""
    if farm.certainty != "confirmed":
        line += f". That is unconfirmed, since {_doubts(farm)}"
    elif farm.unallocated_hours >= 1:
        line += f". {counted(farm.unallocated_hours, 'hour')} without an alarm count against it"
    below = [row.turbine for row in turbines if row.verdict == "missed"]
    if below and len(below) < len(turbines):
        line += f". Below it on {'its' if len(below) == 1 else 'their'} own: {listed(below)}"
    return f"{line}."


def availability_text(row: Row) -> str:
    """With a second decimal, since a guarantee is often missed by less than a tenth."""
    return share(None) if row.availability is None else f"{100 * row.availability:.2f}{JOIN}%"


def yield_line(row: Row) -> str:
    """The long-term yield, and where the budget lies against it."""
    line = (
        f"P50 is {energy(row.p50_kwh)} a year at the {row.measured_at} and P90 "
        f"{energy(row.p90_kwh)}, or {energy(row.p90_one_year_kwh)} for any single year."
    )
    if not row.budget_kwh:
        return line
    miss = row.budget_kwh / row.p50_kwh - 1
    if row.p90_kwh <= row.budget_kwh <= row.p10_kwh:
        verdict = "which is within the estimate's spread"
    else:
        verdict = f"and so probably too {'high' if miss > 0 else 'low'}"
    side = f"{share(abs(miss))} {'above' if miss > 0 else 'below'} P50"
    return f"{line} The budget of {energy(row.budget_kwh)} is {side}, {verdict}."


def year_name(row: Row) -> str:
    """Such as "Year 2, from 1 March 2024"."""
    return f"Year {row.year}, from {day_name(row.first_day)}"


def _against(actual_kwh: float, budget_kwh: float) -> str:
    side = "below" if actual_kwh < budget_kwh else "above"
    size = share(abs(actual_kwh / budget_kwh - 1)) if budget_kwh else energy(abs(actual_kwh))
    return f"{size} {side} budget"


def _money(value: float, currency: str | None, signed: bool = False) -> str:
    shown = number(value, signed=signed)
    return f"{shown}{JOIN}{currency}" if currency else f"worth {shown}"


def _doubts(row: Row) -> str:
    """Only missing data can undo a guarantee that is met."""
    doubts = {"have no data": row.unknown_hours}
    if row.verdict == "missed":
        doubts |= {
            "have no alarm": row.unallocated_hours,
            "have an unknown code": row.guessed_hours,
        }
    if row.basis == "energy":
        doubts["have an unknown loss"] = row.unknown_loss_hours
    return listed([f"{counted(h, 'turbine-hour')} {lack}" for lack, h in doubts.items() if h])
