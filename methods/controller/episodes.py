"""Changes that belong together: several settings of one turbine, or one of the whole farm."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from windvitals.methods.controller.changes import Change, changes_of, farm_stretches
from windvitals.methods.controller.first_day import from_first_day
from windvitals.methods.controller.series import Farm, model_of
from windvitals.methods.findings.finding import Cause
from windvitals.methods.findings.together import FARM_SHARE

# An update reaches all turbines of a farm within this time.
ROLL_OUT = timedelta(days=31)
# Settings of one turbine that change within this time are one visit's work.
ONE_VISIT = timedelta(days=7)

Shared = tuple[Change, ...]


@dataclass(frozen=True)
class Episode:
    """For each setting that changed, the change of one turbine or those of most of the farm.

    The first setting gives the cause.
    """

    parts: tuple[Shared, ...]

    @property
    def changes(self) -> list[Change]:
        return [change for part in self.parts for change in part]

    @property
    def lead(self) -> Change:
        """The change that the evidence shows."""
        return self.parts[0][0]

    @property
    def turbine(self) -> str | None:
        return self.lead.series.turbine.name if len(self.parts[0]) == 1 else None

    @property
    def cause(self) -> Cause:
        return next((c.cause for c in self.changes if c.cause != "unknown"), "unknown")

    @property
    def onset(self) -> date:
        return min(change.onset for change in self.changes)

    @property
    def onset_date(self) -> date | None:
        """The onset, if a sudden change fixes it to within a week."""
        first_days = (
            change.onset
            for change in self.changes
            if not (change.from_first_day or change.is_gradual)
            and change.onset - change.last_seen <= ONE_VISIT
        )
        return self.onset if self.onset in first_days else None

    @property
    def end(self) -> date | None:
        """The day on which the last of it was set back."""
        ends = [change.end for change in self.changes if change.end]
        return max(ends) if len(ends) == len(self.changes) else None

    @property
    def detected_month(self) -> date:
        return min(change.detected_month for change in self.changes)

    @property
    def doubt(self) -> str | None:
        """None if any of its changes is beyond doubt."""
        return self.lead.doubt if all(change.doubt for change in self.changes) else None

    @property
    def finding_id(self) -> str:
        """That of the change that was reported first. The farm's, if most were reported with it."""
        part = min(self.parts, key=lambda part: min(change.detected_month for change in part))
        first = min(part, key=lambda change: (change.detected_month, change.found))
        with_it = sum(change.detected_month == first.detected_month for change in part)
        is_farm = len(part) > 1 and with_it >= max(2, FARM_SHARE * len(part))
        who = "farm" if is_farm else first.series.turbine.name
        when = "first_day" if first.from_first_day else f"{first.found:%Y-%m}"
        return f"{who}/setting/{first.series.setting.name}/{when}"


def farm_changes(farm: Farm) -> list[Change]:
    """All changes of one setting."""
    stretches = farm_stretches(farm)
    return [
        change
        for name in farm
        for change in changes_of(farm, stretches, name, from_first_day(farm, stretches, name))
    ]


def shared_changes(changes: Sequence[Change], farm: Farm) -> Iterator[Shared]:
    """The changes of one setting, singly, or together where most turbines of a type made them.

    They go the same way and begin within ROLL_OUT, on FARM_SHARE of those that had figures then.
    """
    alike = defaultdict(list)
    for change in sorted(changes, key=lambda change: change.onset):
        if change.from_first_day:
            yield (change,)
        else:
            alike[model_of(change.series.turbine), change.contrast.size > 0].append(change)
    for (model, _), left in alike.items():
        while left:
            first, near = left[0], dict[str, Change]()
            for change in left:
                if change.last_seen <= first.onset + ROLL_OUT:
                    near.setdefault(change.series.turbine.name, change)
            seen = sum(
                model_of(series.turbine) == model and first.contrast.covers(series)
                for series in farm.values()
            )
            group = tuple(near.values()) if len(near) >= max(2, FARM_SHARE * seen) else (first,)
            left = [change for change in left if not any(change is member for member in group)]
            yield group


def episodes_of(parts: Sequence[Shared]) -> list[Episode]:
    """Joins the settings that changed together. `parts` come in the order of the settings."""
    episodes: list[Episode] = []
    for part in parts:
        new = Episode((part,))
        place = next((n for n, old in enumerate(episodes) if _is_one_visit(old, new)), None)
        if place is None:
            episodes.append(new)
        else:
            episodes[place] = Episode((*episodes[place].parts, part))
    return episodes


def _is_one_visit(old: Episode, new: Episode) -> bool:
    """Whether they may have begun together: a setting shows only on days with wind for it."""
    a, b = old.lead, new.lead
    if old.turbine != new.turbine or model_of(a.series.turbine) != model_of(b.series.turbine):
        return False
    if any(change.series.setting == b.series.setting for change in old.changes):
        return False
    if a.from_first_day or b.from_first_day:
        return a.from_first_day and b.from_first_day
    return max(a.last_seen, b.last_seen) <= min(a.onset, b.onset) + ONE_VISIT
