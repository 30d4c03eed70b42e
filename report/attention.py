"""What the first screen says: who needs attention, and what could not be judged."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from windvitals.report.period import Period
from windvitals.report.published import Row, by_turbine
from windvitals.report.wording import (
    JOIN,
    counted,
    listed,
    month_name,
    months_name,
    number,
    share,
    status_name,
    words,
)

FARM = "The whole farm"
# Below this, the month's energy is visibly short of what the meter shows.
MIN_COVERAGE = 0.9
# For each kind: the verb for what is over, the verb for what goes on, and the rest.
CLAUSES = {
    "underperformance": ("made", "has made", "{size}less power than expected"),
    "improvement": ("made", "has made", "{size}more power than before"),
    "anemometer_shift": ("measured", "has measured", "the wind {size}{error}"),
    "downtime": ("stood", "has stood", "still{hours}"),
    "derating": ("was", "has been", "held below its power curve{hours}"),
    "icing": ("showed", "has shown", "signs of ice{hours}"),
    "data_gap": ("sent", "has sent", "no usable data for {share}of the time"),
}


@dataclass(frozen=True)
class Item:
    """A turbine, or with None the whole farm, and the findings that one sentence tells."""

    turbine: str | None
    findings: tuple[Row, ...]

    @property
    def subject(self) -> str:
        return FARM if self.turbine is None else self.turbine

    @property
    def predicate(self) -> str:
        """The sentence after its subject."""
        return f"{', and '.join(map(clause, self.findings))}."

    @property
    def lost_kwh(self) -> float | None:
        return _known_sum([finding.lost_kwh for finding in self.findings])

    @property
    def month_lost_kwh(self) -> float | None:
        return _month_lost_kwh(self.findings)

    @property
    def is_partly_unknown(self) -> bool:
        """Whether an unknown loss comes on top of `lost_kwh`."""
        return any(
            f.unknown_hours >= 1 or (f.kind == "underperformance" and f.lost_kwh is None)
            for f in self.findings
        )

    @property
    def misreads_wind(self) -> bool:
        """Whether its indices are off because of its anemometer."""
        return any(finding.kind == "anemometer_shift" for finding in self.findings)

    @property
    def is_sensor_only(self) -> bool:
        return all(finding.kind == "anemometer_shift" for finding in self.findings)


@dataclass(frozen=True)
class Attention:
    """The verdict on a month."""

    current: tuple[Item, ...]
    # Episodes of the last twelve months that are over, and gains.
    others: tuple[Item, ...]
    # Why the month's figures say less than they seem to.
    caveats: tuple[str, ...]
    # The month's loss to underperformance, which the losses by cause do not hold. It is None
    # without such a finding, and where the results do not tell the month's part of one.
    underperformance_kwh: float | None

    @property
    def is_all_well(self) -> bool:
        return not self.current and not self.caveats

    @property
    def has_underperformance(self) -> bool:
        return any(_is_weak(finding) for item in self.current for finding in item.findings)

    @property
    def headline(self) -> str:
        turbines = sum(item.turbine is not None for item in self.current)
        if turbines < len(self.current):
            others = f" and {counted(turbines, 'turbine')} need" if turbines else " needs"
            return f"{FARM}{others} attention"
        if turbines:
            return f"{counted(turbines, 'turbine')} need{'s' if turbines == 1 else ''} attention"
        if self.caveats:
            return "Nothing was found, as far as the data goes"
        return "All is well: no turbine needs attention"


def assess(
    findings: Sequence[Row],
    turbines: Sequence[Row],
    totals: Row,
    notes: Sequence[Row],
    period: Period,
) -> Attention:
    """Sorts the findings, which come costliest first, by whether they call for action."""
    current = [f for f in findings if f.is_current and f.kind != "improvement"]
    groups = sorted(by_turbine(current).items(), key=lambda g: -sum(f.weight_kwh for f in g[1]))
    others = [
        Item(f.turbine, (f,))
        for f in findings
        if (f.kind == "improvement" if f.is_current else f.last_month >= period.year_start)
    ]
    return Attention(
        current=tuple(Item(turbine, tuple(own)) for turbine, own in groups),
        others=tuple(others),
        caveats=tuple(_caveats(turbines, totals, notes)),
        underperformance_kwh=_month_lost_kwh([f for f in current if _is_weak(f)]),
    )


def clause(finding: Row) -> str:
    """What a finding says of its turbine, such as "stood still for 90 hours in May 2024"."""
    past, perfect, rest = CLAUSES.get(finding.kind, ("showed", "has shown", words(finding.kind)))
    size_pct = finding.size_pct
    size = "" if size_pct is None else f"{number(abs(size_pct), 1)}{JOIN}% "
    has_hours = finding.hours and finding.turbine is not None
    rest = rest.format(
        size=size,
        share=size or "part ",
        error="wrongly" if size_pct is None else "too low" if size_pct < 0 else "too high",
        hours=f" for {counted(finding.hours, 'hour')}" if has_hours else "",
    )
    if finding.turbine is None:
        rest += " for a time"
    first, last = finding.first_month, finding.last_month
    if first == last:
        return f"{past} {rest} in {month_name(first)}"
    if finding.is_current:
        return f"{perfect} {rest} since {month_name(first)}"
    return f"{past} {rest} from {months_name(first, last)}"


def _caveats(turbines: Sequence[Row], totals: Row, notes: Sequence[Row]) -> Iterator[str]:
    unjudged = defaultdict(list)
    for turbine in turbines:
        if turbine.status != "ok":
            unjudged[status_name(turbine.status)].append(turbine.turbine)
    for reason, names in unjudged.items():
        yield f"The performance of {listed(names)} could not be judged this month: {reason}."
    if learning := [t.turbine for t in turbines if t.status == "ok" and t.in_baseline]:
        who = "every turbine" if len(learning) == len(turbines) else listed(learning)
        yield f"This month is part of the baseline of {who}, so a slow loss may not show yet."
    if totals.coverage is not None and totals.coverage < MIN_COVERAGE:
        yield f"The figures rest on usable records for only {share(totals.coverage)} of the time."
    if (totals.unknown_loss_hours or 0) >= 1:
        hours = counted(totals.unknown_loss_hours, "hour")
        yield f"The loss in {hours} of standstill cannot be estimated, and is not included."
    if any(note.severity == "error" for note in notes):
        yield "Some input was set aside: see Data quality."


def _is_weak(finding: Row) -> bool:
    return finding.kind == "underperformance" and finding.turbine is not None


def _month_lost_kwh(findings: Sequence[Row]) -> float | None:
    """None if an underperformance's part is unknown, since the sum of the rest would mislead."""
    if any(f.kind == "underperformance" and f.month_lost_kwh is None for f in findings):
        return None
    return _known_sum([finding.month_lost_kwh for finding in findings])


def _known_sum(values: Sequence[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return sum(known) if known else None
