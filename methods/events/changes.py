"""What the journal and the findings say about a turbine's power over time."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from windvitals.config.events import Event
from windvitals.config.site import SiteConfig
from windvitals.methods.findings.finding import Finding
from windvitals.methods.findings.wording import day_text, period_text
from windvitals.methods.records.arrays import TimeArray
from windvitals.methods.records.calendar import add_months, day_of
from windvitals.methods.records.turbine import Turbine

ONE_DAY = timedelta(days=1)
TESTED_KINDS = ("upgrade", "repair")
# These change the power in a given wind. Stops, ice and gaps only cost their own records.
CHANGE_KINDS = ("underperformance", "improvement", "setting_change")
SIGNS = {"underperformance": -1, "improvement": 1}


@dataclass(frozen=True)
class Toggle:
    """When an upgrade was on and off, as rows of UTC start and end in time order."""

    on: TimeArray
    off: TimeArray


@dataclass(frozen=True)
class Farm:
    """All that a test knows besides the records, which reach from `first_day` up to `end_day`.

    `toggles` has each toggle file's periods, or the reason why it cannot be read.
    """

    config: SiteConfig
    fleet: Sequence[Turbine]
    first_day: date
    end_day: date
    findings: Sequence[Finding] = ()
    toggles: Mapping[str, Toggle | str] = field(default_factory=dict)

    @property
    def zone(self) -> str:
        return self.config.site.timezone

    def findings_of(self, turbine: Turbine) -> list[Finding]:
        """The turbine's own. What befalls the whole farm cancels in a comparison."""
        return [finding for finding in self.findings if finding.turbine == turbine.name]


@dataclass(frozen=True)
class Change:
    """A turbine is not the same before `first` as from `end` on, and is unsettled in between.

    `words` name it in a sentence. One that is not `sure` may be no change of power at all, and
    one that `is_inferred` rests on a comparison of turbines, and not on the journal or a clock.
    `sign` is +1 for a gain, −1 for a loss, and 0 where it may be either.
    """

    first: date
    end: date
    words: str
    sure: bool = True
    is_inferred: bool = False
    sign: int = 0

    def touches(self, first: date, end: date) -> bool:
        """Whether the days from `first` up to `end` are not all on one side of it."""
        return self.first < end and self.end > first


def event_changes(farm: Farm, turbine: Turbine, but: Event) -> Iterator[Change]:
    """The other work on a turbine. That on a sensor may have been on its vane or its meter."""
    for event in farm.config.events:
        if event.name != but.name and event.kind != "note" and event.is_about(turbine.name):
            first, end = event.day, event.last_day + ONE_DAY
            if isinstance(toggle := farm.toggles.get(event.toggle or ""), Toggle):
                first = min(first, day_of(toggle.on[0, 0], farm.zone))
                end = max(end, day_of(toggle.on[-1, 1], farm.zone) + ONE_DAY)
            elif event.toggle:
                end = date.max
            words = f"'{event.name}' on {day_text(event.day)}"
            yield Change(first, end, words, event.kind in TESTED_KINDS)


def finding_changes(farm: Farm, turbine: Turbine) -> Iterator[Change]:
    """The findings that bear on a turbine's power. One that goes on may also grow."""
    for finding in farm.findings_of(turbine):
        if changes_power(finding) or has_wrong_clock(finding) or finding.kind == "derating":
            first, words = onset_of(finding), finding_text(finding)
            sure = finding.certainty == "confirmed" and finding.kind != "derating"
            if finding.ongoing and changes_power(finding):
                sign = SIGNS.get(finding.kind, 0)
                yield Change(first, settled_from(finding), words, sure, is_inferred=True, sign=sign)
                yield Change(first, date.max, words, sure=False, sign=sign)
            else:
                end = date.max if finding.ongoing else end_of(finding)
                yield Change(first, end, words, sure, not has_wrong_clock(finding))


def changes_power(finding: Finding) -> bool:
    """Whether the finding is about the turbine's power, and not its anemometer."""
    return finding.kind in CHANGE_KINDS and finding.cause != "anemometer"


def has_wrong_clock(finding: Finding) -> bool:
    """Whether the turbine's records then stand beside the wrong records of the others."""
    return finding.kind == "sensor_fault" and finding.signal == "time"


def onset_of(finding: Finding) -> date:
    """The first day on which it may have been there."""
    return finding.onset_date or finding.first_month


def settled_from(finding: Finding) -> date:
    """The first day on which it was surely there."""
    return (
        finding.onset_date + ONE_DAY if finding.onset_date else add_months(finding.first_month, 1)
    )


def end_of(finding: Finding) -> date:
    """The day after its last month."""
    return add_months(finding.last_month, 1)


def finding_text(finding: Finding) -> str:
    """Such as "unconfirmed underperformance since Mar 2024"."""
    kind = "wrong clock" if has_wrong_clock(finding) else finding.kind.replace("_", " ")
    doubt = "unconfirmed " if finding.certainty == "unconfirmed" else ""
    return f"{doubt}{kind} {period_text(finding.first_month, finding.last_month, finding.ongoing)}"
