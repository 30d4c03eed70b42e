"""Which published figures have changed, and which of the changes matter."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import date

from windvitals.warehouse.figures import Figures, FindingFigures, MonthFigures


@dataclass(frozen=True)
class Limits:
    """A change below `noise` is none. One matters from `least` and from `share` of the value."""

    noise: float
    least: float
    share: float = 0.0


# Noise is what no table's reader would see: under a kWh, or under a hundredth of a point.
# Half a per cent is about a revenue meter's accuracy, and what availability contracts turn on.
MONTH_LIMITS = {
    "energy_kwh": Limits(noise=1, least=1, share=0.005),
    "time_availability": Limits(noise=1e-4, least=0.005),
    "production_availability": Limits(noise=1e-4, least=0.005),
}
# A finding's loss is an estimate, told in MWh and seldom better than a tenth.
LOSS_LIMITS = Limits(noise=1, least=1000, share=0.1)
# Exports cut at another zone's midnight reach at most this far into the next month.
STUB_HOURS = 14
# A stub that has since grown beyond a day was no more than the month's beginning.
FILLED_HOURS = 24


@dataclass(frozen=True)
class Difference:
    """A row of `restatements` without its reason. It rests on the months up to `last_month`."""

    figure: str
    subject: str
    month: date
    last_month: date
    turbine: str | None
    old_value: float | None
    new_value: float | None
    matters: bool
    old_finding: str | None = None
    new_finding: str | None = None

    @property
    def is_of_a_standing_finding(self) -> bool:
        return self.old_finding is not None and self.new_finding is not None


def stated_months(old: Figures, new: Figures, then_running: date) -> set[date]:
    """The months published as whole: not the one then running, nor a stub that has filled up."""
    months = {month for _, month in old.months}
    if len(months) > 1:
        last = max(months)
        if _hours(old, last) <= STUB_HOURS and _hours(new, last) > FILLED_HOURS:
            months.remove(last)
    return {month for month in months if month < then_running}


def month_differences(old: Figures, new: Figures, stated: Collection[date]) -> Iterator[Difference]:
    """A turbine that joins or leaves a stated month changes it too."""
    for key in sorted(key for key in old.months | new.months if key[1] in stated):
        (turbine, month), absent = key, MonthFigures()
        for figure, limits in MONTH_LIMITS.items():
            was, now = (getattr(run.months.get(key, absent), figure) for run in (old, new))
            if _differ(was, now, limits.noise):
                matters = _matters(was, now, limits)
                yield Difference(figure, turbine, month, month, turbine, was, now, matters)


def finding_differences(
    old: Figures, new: Figures, stated: Collection[date], later_kwh: Mapping[str, float]
) -> Iterator[Difference]:
    """`later_kwh` is what each finding has lost in the months that are published only now."""
    last_stated, last_published = max(stated), max(month for _, month in old.months)
    for name in sorted(old.findings | new.findings):
        before, now = old.findings.get(name), new.findings.get(name)
        finding = before or new.findings[name]
        if (finding.first_month if before else finding.detected_month) > last_stated:
            continue
        old_kwh, new_kwh = (side.lost_kwh if side else None for side in (before, now))
        if new_kwh is not None:
            new_kwh -= later_kwh.get(name, 0)
        if before is None or now is None or _is_judged_otherwise(before, now):
            figure, matters = "finding", True
        elif now.last_month > last_stated and (
            last_published > last_stated or name not in later_kwh
        ):
            # It has grown, and the new part of its loss cannot be told from the old.
            continue
        elif _differ(old_kwh, new_kwh, LOSS_LIMITS.noise):
            figure, matters = "finding_lost_kwh", _matters(old_kwh, new_kwh, LOSS_LIMITS)
        else:
            continue
        last = min(max(side.last_month for side in (before, now) if side), last_stated)
        about = figure, name, finding.first_month, last, finding.turbine
        yield Difference(*about, old_kwh, new_kwh, matters, _label(before), _label(now))


def _hours(figures: Figures, month: date) -> float:
    hours = (row.covered_hours or 0 for (_, own), row in figures.months.items() if own == month)
    return max(hours, default=0)


def _differ(old: float | None, new: float | None, noise: float) -> bool:
    return old is not new if old is None or new is None else abs(new - old) >= noise


def _matters(old: float | None, new: float | None, limits: Limits) -> bool:
    if old is None or new is None:
        return True
    return abs(new - old) >= max(limits.least, limits.share * abs(old))


def _is_judged_otherwise(old: FindingFigures, new: FindingFigures) -> bool:
    # Release 0.1.0 stated no certainty, and so stated its findings as facts.
    return (old.kind, old.certainty or "confirmed") != (new.kind, new.certainty)


def _label(finding: FindingFigures | None) -> str | None:
    return f"{finding.certainty or ''} {finding.kind}".strip() if finding else None
