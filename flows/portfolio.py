"""The flow for many sites."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from prefect import flow

from windvitals.config.portfolio import (
    DEFAULT_MEMORY_MB,
    DEFAULT_TIMEOUT_HOURS,
    Member,
    check_portfolio,
    read_members,
    site_folders,
)
from windvitals.config.section import month_argument
from windvitals.tasks.engine.progress import report_progress
from windvitals.tasks.portfolio.ending import Ending
from windvitals.tasks.portfolio.local import run_here
from windvitals.tasks.portfolio.pool import run_on_pool
from windvitals.tasks.portfolio.publish import PortfolioOutcome, open_portfolio, publish_portfolio

MONTHLY = "windvitals.flows.monthly.monthly"
TITLE = "Bringing sites up to date"


@flow(persist_result=False)
def portfolio(
    out: str,
    sites: list[str],
    month: str | None = None,
    memory_mb: int = DEFAULT_MEMORY_MB,
    pool: str | None = None,
    timeout_hours: float = DEFAULT_TIMEOUT_HOURS,
) -> PortfolioOutcome:
    """Brings every site up to date, and publishes them together. One that fails stops no other.

    Args:
        out: The folder for the portfolio's tables and report.
        sites: The sites' folders, or folders that hold them.
        month: The last month to compute, and the one reported, as YYYY-MM. By default, the last
            finished one.
        memory_mb: What the sites that run at one time may take together, on this machine.
        pool: A Prefect work pool whose workers run the sites instead.
        timeout_hours: A site that takes longer has failed.
    """
    folder, wanted = Path(out).expanduser().resolve(), month_argument("month", month)
    members = read_members(site_folders(sites))
    check_portfolio(folder, members)
    with open_portfolio(folder):
        endings: dict[Path, Ending] = {}
        report_progress(TITLE, 0, len(members))
        for ending in _run_sites(members, month, memory_mb, pool, 3600 * timeout_hours):
            ending.announce()
            endings[ending.folder] = ending
            report_progress(TITLE, len(endings), len(members))
        return publish_portfolio(folder, members, endings, wanted)


def _run_sites(
    members: Sequence[Member], month: str | None, memory_mb: int, pool: str | None, limit_s: float
) -> Iterator[Ending]:
    readable = {member.folder: member.config.run for member in members if member.config}
    if readable and pool:
        from windvitals.flows.monthly import monthly

        yield from run_on_pool(monthly, list(readable), month, pool, limit_s)
    elif readable:
        yield from run_here(MONTHLY, readable, month, memory_mb, limit_s)
    yield from (Ending(m.folder, m.mistake, is_announced=False) for m in members if m.mistake)
