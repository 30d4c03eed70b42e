"""Adds the changes of the controllers' settings, and names them as the cause of their losses."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from functools import partial

import pandas as pd

from windvitals.methods.controller.caps import as_limit, is_plain_cap
from windvitals.methods.controller.episodes import (
    Episode,
    Shared,
    episodes_of,
    farm_changes,
    shared_changes,
)
from windvitals.methods.controller.exhibits import compared_days, curve_exhibit, daily_exhibit
from windvitals.methods.controller.findings import is_loss_at_every_wind, is_pattern, with_episodes
from windvitals.methods.controller.series import Farm, farm_series
from windvitals.methods.controller.settings import watched
from windvitals.methods.findings.exhibits import Exhibit
from windvitals.methods.findings.finding import OPEN_CAUSES, Finding
from windvitals.methods.records.calendar import add_months
from windvitals.tasks.explaining.inquiry import Inquiry

# The records of so many turbines stand for the neighbours, or for the farm.
SAMPLED_TURBINES = 3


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
            if not (is_pattern(change, findings) or is_loss_at_every_wind(change, findings))
        ]
        if changes:
            farms[setting.name] = farm
            parts += shared_changes(changes, farm)
    last_months = {name: part.months[-1] for name, part in plan.turbines.items()}
    findings = with_episodes(
        findings, episodes_of(parts), last_months, lambda e: tuple(_exhibits(inquiry, farms, e))
    )
    return [as_limit(f) if _is_unexplained_cap(inquiry, f) else f for f in findings]


def _is_unexplained_cap(inquiry: Inquiry, finding: Finding) -> bool:
    if finding.kind != "derating" or finding.cause not in OPEN_CAUSES:
        return False
    names = [finding.turbine] if finding.turbine else [*inquiry.plan.turbines][:SAMPLED_TURBINES]
    days = finding.first_month, add_months(finding.last_month, 1) - timedelta(days=1)
    rows = _records(inquiry, names, days)
    power_kw, temperature_c = rows[["power_kw", "temperature_c"]].to_numpy(float).T
    return is_plain_cap(rows["state"].to_numpy(), power_kw, temperature_c, rows["hour"].to_numpy())


def _records(inquiry: Inquiry, names: list[str], days: tuple[date, date]) -> pd.DataFrame:
    return inquiry.run.warehouse.frame(
        "controller/queries/records",
        ids=[inquiry.plan.turbines[name].id for name in names],
        first=days[0],
        last=days[1],
        zone=inquiry.run.zone,
    )


def _exhibits(inquiry: Inquiry, farms: Mapping[str, Farm], episode: Episode) -> Iterator[Exhibit]:
    records = partial(_records, inquiry)
    for part in episode.parts:
        change, changed = part[0], [one.series.turbine.name for one in part]
        peers = [name for name in change.peers or change.series.peers if name not in changed]
        before, after = compared_days(change)
        own = records(changed[:1], before), records(changed[:1], after)
        yield curve_exhibit(change, *own, records(peers[:SAMPLED_TURBINES], after))
        yield daily_exhibit(part, [farms[change.series.setting.name][name] for name in peers])
