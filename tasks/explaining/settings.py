"""Adds the changes of the controllers' settings, and names them as the cause of their losses."""

from collections.abc import Iterator, Mapping
from datetime import date

import pandas as pd

from windvitals.methods.controller.episodes import (
    Episode,
    Shared,
    episodes_of,
    farm_changes,
    shared_changes,
)
from windvitals.methods.controller.exhibits import compared_days, curve_exhibit, daily_exhibit
from windvitals.methods.controller.findings import is_pattern, with_episodes
from windvitals.methods.controller.series import Farm, farm_series
from windvitals.methods.controller.settings import watched
from windvitals.methods.findings.exhibits import Exhibit
from windvitals.methods.findings.finding import Finding
from windvitals.tasks.explaining.inquiry import Inquiry

# The records of so many neighbours make their curve.
DRAWN_NEIGHBOURS = 3


def with_settings(inquiry: Inquiry, findings: list[Finding]) -> list[Finding]:
    """Reads the daily figures, and records only for the days around each change."""
    run, plan = inquiry.run, inquiry.plan
    farms: dict[str, Farm] = {}
    parts: list[Shared] = []
    for setting in watched(run.config.findings):
        rows = run.warehouse.frame("controller/queries/days", setting=setting.name)
        farm = farm_series(rows, setting, plan.fleet)
        changes = [
            change
            for change in farm_changes(farm)
            # A baseline that begins after a change makes the new setting the usual one.
            if change.from_first_day
            or change.onset >= plan.turbines[change.series.turbine.name].baseline.first
            if not is_pattern(change, findings)
        ]
        if changes:
            farms[setting.name] = farm
            parts += shared_changes(changes, farm)
    last_months = {name: part.months[-1] for name, part in plan.turbines.items()}
    return with_episodes(
        findings, episodes_of(parts), last_months, lambda e: tuple(_exhibits(inquiry, farms, e))
    )


def _exhibits(inquiry: Inquiry, farms: Mapping[str, Farm], episode: Episode) -> Iterator[Exhibit]:
    def records(names: list[str], days: tuple[date, date]) -> pd.DataFrame:
        return inquiry.run.warehouse.frame(
            "controller/queries/records",
            ids=[inquiry.plan.turbines[name].id for name in names],
            first=days[0],
            last=days[1],
            zone=inquiry.run.zone,
        )

    for part in episode.parts:
        change, changed = part[0], [one.series.turbine.name for one in part]
        peers = [name for name in change.peers or change.series.peers if name not in changed]
        before, after = compared_days(change)
        own = records(changed[:1], before), records(changed[:1], after)
        yield curve_exhibit(change, *own, records(peers[:DRAWN_NEIGHBOURS], after))
        yield daily_exhibit(part, [farms[change.series.setting.name][name] for name in peers])
