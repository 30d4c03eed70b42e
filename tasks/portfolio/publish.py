"""Gathers what the sites have published into the portfolio's tables and report."""

import shutil
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from windvitals.config.errors import WindvitalsError
from windvitals.config.portfolio import Member
from windvitals.config.section import turbine_key
from windvitals.report.portfolio import render_portfolio
from windvitals.report.standing import Standing, Status, read_month, read_reach
from windvitals.tasks.engine.plan import last_finished_month
from windvitals.tasks.outputs.report import REPORT_FILE
from windvitals.tasks.portfolio.ending import Ending
from windvitals.warehouse.portfolio import combining, last_members, put_all_in_place
from windvitals.warehouse.publishing import RESULTS_FILE, newest
from windvitals.warehouse.site import locked

MAX_MESSAGES = 2
NEVER_RUN = "It has no results yet."


@dataclass(frozen=True)
class PortfolioOutcome:
    """What the portfolio flow returns. `held` tells of files that could not be replaced."""

    results: Path
    report: Path
    month: date | None
    due: date
    sites: tuple[Standing, ...]
    held: tuple[str, ...]
    # The sites that the last portfolio had, and this one has not.
    gone: tuple[str, ...]

    @property
    def is_whole(self) -> bool:
        """Whether nothing failed, and nothing was set aside."""
        return not self.held and all(site.status == "done" for site in self.sites)


def open_portfolio(out: Path) -> AbstractContextManager[None]:
    """The portfolio's folder, for one process at a time."""
    out.mkdir(parents=True, exist_ok=True)
    return locked(out, out)


def publish_portfolio(
    out: Path, members: Sequence[Member], endings: Mapping[Path, Ending], month: date | None = None
) -> PortfolioOutcome:
    """Of the month asked for, or else the latest finished one that a site has."""
    sites = _named_apart([_standing(member, endings.get(member.folder)) for member in members])
    zones = [site.reach.zone for site in sites if site.reach] or ["UTC"]
    due = month or min(map(last_finished_month, zones))
    known = [site.reach.month for site in sites if site.reach and site.reach.month]
    month = month or (min(max(known), due) if known else None)
    sites = [_with_month(site, month) for site in sites]
    folders = {str(member.folder) for member in members}
    gone = [name for name, folder in last_members(out) if folder not in folders]
    gone = [name for name in gone if name not in (site.name for site in sites)]
    stage = out / ".scratch"
    shutil.rmtree(stage, ignore_errors=True)
    try:
        with combining(stage) as combined:
            for site in (site for site in sites if site.reach):
                combined.add_site(site.name, site.folder / "out" / RESULTS_FILE)
            combined.add_standings([_row(site, month, due) for site in sites])
        page = render_portfolio(out, sites, month, due, gone)
        (stage / REPORT_FILE).write_text(page, encoding="utf-8")
        held = put_all_in_place(stage, out)
    finally:
        shutil.rmtree(stage, ignore_errors=True)
    files = newest(out / RESULTS_FILE), out / REPORT_FILE
    return PortfolioOutcome(*files, month, due, tuple(sites), tuple(held), tuple(gone))


def _standing(member: Member, ending: Ending | None) -> Standing:
    folder, reach = member.folder, None
    failure = member.mistake or (ending and ending.failure)
    try:
        if (folder / "out" / RESULTS_FILE).is_file():
            reach = read_reach(folder / "out")
    except (WindvitalsError, OSError) as error:
        failure = failure or str(error)
    name = member.config.site.name if member.config else reach.name if reach else folder.name
    if failure or not reach:
        return Standing(name, folder, "failed", failure or NEVER_RUN, reach)
    set_aside = list(dict.fromkeys((*(ending.set_aside if ending else ()), *reach.set_aside)))
    more = [f"And {len(set_aside) - MAX_MESSAGES} more."] * (len(set_aside) > MAX_MESSAGES)
    status: Status = "set_aside" if set_aside else "done"
    return Standing(name, folder, status, " ".join(set_aside[:MAX_MESSAGES] + more) or None, reach)


def _named_apart(sites: Sequence[Standing]) -> list[Standing]:
    """A site whose site.toml cannot be read may go by another's name."""
    keys = [turbine_key(site.name) for site in sites]
    return [
        replace(site, name=f"{site.name} ({site.folder})")
        if site.status == "failed" and keys.count(key) > 1
        else site
        for site, key in zip(sites, keys, strict=True)
    ]


def _with_month(site: Standing, month: date | None) -> Standing:
    if not (site.reach and site.reach.month and month):
        return site
    try:
        figures, price, attention, judged = read_month(site.folder / "out", month)
    except WindvitalsError as error:
        return replace(site, status="failed", message=str(error), reach=None)
    # A site that begins later has nothing to say of this month.
    known = attention if judged and judged <= month else None
    return replace(site, figures=figures, price_per_mwh=price, attention=known, judged=judged)


def _row(site: Standing, month: date | None, due: date) -> dict[str, object]:
    return vars(site.figures) | {
        "site": site.name,
        "folder": str(site.folder),
        "status": site.status,
        "message": site.message,
        "data_until": site.reach and site.reach.data_until,
        "is_late": site.reach and site.reach.lacks_end_of(due),
        "month": month,
    }
