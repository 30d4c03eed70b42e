"""What the first screen says: who needs attention, and what could not be judged."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from windvitals.report.period import Period
from windvitals.report.published import Row
from windvitals.report.wording import (
    JOIN,
    counted,
    day_name,
    listed,
    month_name,
    months_name,
    number,
    sensor_fault_name,
    share,
    status_name,
    words,
)

FARM = "The whole farm"
MAST = "The mast"
# These findings are about what is measured, and lose no energy.
SENSOR_KINDS = ("anemometer_shift", "sensor_fault")
# These are counted by the month, and need not have lasted ever since their onset.
COUNTED_KINDS = ("downtime", "derating", "icing", "data_gap")
# Below this, the month's energy is visibly short of what the meter shows.
MIN_COVERAGE = 0.9
# For each kind: the verb for what is over, the participle for what goes on, and the rest.
CLAUSES = {
    "underperformance": ("made", "made", "{size}less power than expected"),
    "improvement": ("made", "made", "{size}more power than before"),
    "anemometer_shift": ("measured", "measured", "the wind {size}{error}"),
    "sensor_fault": ("had", "had", "{fault}"),
    "setting_change": ("ran", "run", "with {setting}{cost}"),
    "downtime": ("stood", "stood", "still{hours}"),
    "derating": ("was", "been", "held below its power curve{hours}"),
    "icing": ("showed", "shown", "signs of ice{hours}"),
    "data_gap": ("sent", "sent", "no usable data for {share}of the time"),
}
SETTINGS = {
    "pitch": "a different pitch setting",
    "rotor_speed": "a different rotor speed",
    "power_limit": "a different power limit",
}
# How a sentence ends. The causes that are left open add nothing to it.
CAUSES = {name: f"with {setting}" for name, setting in SETTINGS.items()} | {
    "yaw": "with its nacelle turned out of the wind",
    "time_of_day": "at certain times of day",
    "sector": "in one sector of wind directions",
    "heat": "in hot weather",
}


@dataclass(frozen=True)
class Item:
    """A turbine, or with None the farm or the mast, and the findings that one sentence tells."""

    turbine: str | None
    findings: tuple[Row, ...]

    @property
    def subject(self) -> str:
        return _subject(self.findings[0]) if self.turbine is None else self.turbine

    @property
    def is_unconfirmed(self) -> bool:
        """Whether its energy is only the most that may be lost."""
        return any(finding.is_unconfirmed for finding in self.findings)

    @property
    def advice(self) -> list[str]:
        """What to do, each thing once. Among several findings, it names those that it is for."""
        faults: dict[str, dict[str, None]] = defaultdict(dict)
        for finding in self.findings:
            if finding.advice:
                faults[finding.advice][_fault_name(finding)] = None
        if len(self.findings) == 1:
            return list(faults)
        return [f"For the {listed(list(names))}: {advice}" for advice, names in faults.items()]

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
    def year_lost_kwh(self) -> float | None:
        """The part of `lost_kwh` in the twelve months that end with the report's."""
        return _known_sum([finding.year_lost_kwh for finding in self.findings])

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
        return all(finding.kind in SENSOR_KINDS for finding in self.findings)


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
    # What would be in `current` if the data could settle it. It is in no total.
    unconfirmed: tuple[Item, ...] = ()
    # What goes on, but a note in the journal has acknowledged. It stays in the totals.
    acknowledged: tuple[Item, ...] = ()
    # The last twelve months' loss to confirmed underperformance, as far as it is known.
    year_underperformance_kwh: float | None = None

    @property
    def is_all_well(self) -> bool:
        return not (self.current or self.unconfirmed or self.acknowledged or self.caveats)

    @property
    def has_underperformance(self) -> bool:
        items = (*self.current, *self.acknowledged)
        return any(_is_weak(f) and not f.is_unconfirmed for item in items for f in item.findings)

    @property
    def headline(self) -> str:
        turbines = sum(item.turbine is not None for item in self.current)
        who = sorted((item.subject for item in self.current if item.turbine is None), reverse=True)
        who += [counted(turbines, "turbine")] * bool(turbines)
        doubts = sum(len(item.findings) for item in self.unconfirmed)
        open_ones = f"{counted(doubts, 'finding')} {'is' if doubts == 1 else 'are'} unconfirmed"
        if who:
            verb = "needs" if len(self.current) == 1 else "need"
            return f"{listed(who).capitalize()} {verb} attention{f'; {open_ones}' * bool(doubts)}"
        if doubts:
            return f"No fault is certain; {open_ones}"
        if self.acknowledged:
            return "Nothing new needs attention"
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
    """Sorts the findings, which come in their order, by whether they call for action."""
    current = [f for f in findings if f.is_current and f.kind != "improvement"]
    certain = [f for f in current if not f.is_unconfirmed]
    pressing = [f for f in current if not _is_acknowledged(f)]
    others = [
        Item(f.turbine, (f,))
        for f in findings
        if (f.kind == "improvement" if f.is_current else f.last_month >= period.year_start)
    ]
    # A sensor that came back this month has touched its figures, so it stays in sight.
    others.sort(key=lambda item: not _came_back(item.findings[0], period))
    return Attention(
        current=_items([f for f in pressing if not f.is_unconfirmed]),
        others=tuple(others),
        caveats=(*_caveats(turbines, totals, notes), *_older(certain)),
        underperformance_kwh=_month_lost_kwh([f for f in certain if _is_weak(f)]),
        unconfirmed=_items([f for f in pressing if f.is_unconfirmed]),
        acknowledged=tuple(Item(f.turbine, (f,)) for f in current if _is_acknowledged(f)),
        year_underperformance_kwh=_known_sum(
            [f.year_lost_kwh for f in findings if _is_weak(f) and not f.is_unconfirmed]
        ),
    )


def clause(finding: Row) -> str:
    """What a finding says of its turbine, such as "stood still for 90 hours in May 2024"."""
    past, participle, rest = CLAUSES.get(finding.kind, ("showed", "shown", words(finding.kind)))
    perfect = f"has {participle}"
    if finding.is_unconfirmed:
        past = perfect = f"may have {participle}"
    size_pct = finding.size_pct
    cause = getattr(finding, "cause", None) or ""
    size = "" if size_pct is None else f"{number(abs(size_pct), 1)}{JOIN}% "
    is_further = "it made a further " in (getattr(finding, "evidence", None) or "")
    rest = rest.format(
        size="a further " * is_further + size,
        fault=sensor_fault_name(finding.signal),
        setting=SETTINGS.get(cause, "a different controller setting"),
        cost=f" and {size}{'less' if size_pct < 0 else 'more'} power" if size_pct else "",
        share=size or "part ",
        error="wrongly" if size_pct is None else "too low" if size_pct < 0 else "too high",
        hours=f" for {counted(finding.hours, 'hour')}" if finding.hours else "",
    )
    if finding.turbine is None and finding.kind == "underperformance" and finding.hours:
        rest += " for a time"
    lasts, period = _period(finding)
    why = f", {CAUSES[cause]}" if cause in CAUSES and finding.kind != "setting_change" else ""
    left_pct = getattr(finding, "left_pct", None)
    eased = "" if left_pct is None else f", eased by now to {number(abs(left_pct), 1)}{JOIN}%"
    return f"{perfect if lasts else past} {rest} {period}{why}{eased}"


def _period(finding: Row) -> tuple[bool, str]:
    """Whether it has lasted into this month from an earlier one, and the words for its time."""
    first, last = finding.first_month, finding.last_month
    lasts = bool(finding.is_current and first < last)
    if finding.onset_date and finding.is_current and finding.kind not in COUNTED_KINDS:
        return lasts, f"{'since' if lasts else 'from'} {day_name(finding.onset_date)}"
    if first == last:
        return False, f"in {month_name(first)}"
    return lasts, f"since {month_name(first)}" if lasts else f"from {months_name(first, last)}"


def finding_name(finding: Row) -> str:
    """A label for a chart, such as "unconfirmed underperformance"."""
    return "unconfirmed " * finding.is_unconfirmed + words(finding.kind)


def _fault_name(finding: Row) -> str:
    if finding.kind == "sensor_fault":
        return sensor_fault_name(finding.signal).removeprefix("a ")
    return words(finding.kind)


def _came_back(finding: Row, period: Period) -> bool:
    return bool(finding.kind == "sensor_fault" and finding.last_month == period.month)


def _subject(finding: Row) -> str:
    """Who a finding without a turbine is about."""
    return MAST if (finding.signal or "").startswith("mast_") else FARM


def _items(findings: Sequence[Row]) -> tuple[Item, ...]:
    """One for each turbine, the farm and the mast, costliest first."""
    groups = defaultdict(list)
    for finding in findings:
        groups[finding.turbine, _subject(finding) if finding.turbine is None else ""].append(
            finding
        )
    items = (Item(turbine, tuple(own)) for (turbine, _), own in groups.items())
    return tuple(sorted(items, key=lambda item: -sum(f.weight_kwh for f in item.findings)))


def _older(findings: Sequence[Row]) -> Iterator[str]:
    if any(finding.certainty is None for finding in findings):
        yield (
            "An earlier release drew these findings without checking the sensors, so none is "
            "confirmed. Run windvitals again before any claim."
        )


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


def _is_acknowledged(finding: Row) -> bool:
    return bool(getattr(finding, "acknowledged_by", None))


def _is_weak(finding: Row) -> bool:
    """Whether it is a turbine's loss in operation, which the losses by cause do not hold."""
    is_costly_setting = finding.kind == "setting_change" and (finding.lost_kwh or 0) > 0
    return finding.turbine is not None and (finding.kind == "underperformance" or is_costly_setting)


def _month_lost_kwh(findings: Sequence[Row]) -> float | None:
    """None if an underperformance's part is unknown, since the sum of the rest would mislead."""
    if any(f.kind == "underperformance" and f.month_lost_kwh is None for f in findings):
        return None
    return _known_sum([finding.month_lost_kwh for finding in findings])


def _known_sum(values: Sequence[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return sum(known) if known else None
