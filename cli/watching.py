"""Follows the runs that `serve` starts: a line for each, and the portfolio after them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from uuid import UUID

from prefect.client.orchestration import get_client
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import FlowRun
from prefect.client.schemas.sorting import FlowRunSort

from windvitals.cli.terminal import say
from windvitals.config.errors import WindvitalsError
from windvitals.config.portfolio import check_portfolio, read_members
from windvitals.report.standing import read_reach
from windvitals.tasks.engine.plan import last_finished_month
from windvitals.tasks.portfolio.ending import Ending, ending_of
from windvitals.tasks.portfolio.publish import open_portfolio, publish_portfolio

ENDED = ["COMPLETED", "FAILED", "CRASHED", "CANCELLED"]


class Watcher:
    """`deployments` gives each one's site and name. `folders` are all that `out` gathers."""

    def __init__(
        self,
        deployments: Mapping[UUID, tuple[Path, str]],
        folders: Sequence[Path],
        out: Path | None,
    ) -> None:
        self._deployments, self._folders, self._out = deployments, folders, out
        self._endings: dict[Path, Ending] = {}
        self._seen = {run.id for run in self._runs(ENDED)}
        self._unpublished = 0
        # Runs that were killed with an earlier `serve` stay running in Prefect's eyes.
        self._stale = {run.id for run in self._runs(["PENDING", "RUNNING"])}

    def look(self) -> None:
        """Tells of the runs that have ended since the last look."""
        for run in reversed(self._runs(ENDED)):
            if run.id in self._seen or run.deployment_id is None:
                continue
            self._seen.add(run.id)
            folder, name = self._deployments[run.deployment_id]
            if ending := ending_of(folder, run):
                self._endings[folder] = ending
                self._unpublished += 1
                _tell(name, ending, run)
                ending.announce()
        # While sites wait for their turn, they would be shown as late.
        is_round_over = self._unpublished >= len(self._deployments)
        if self._out and self._unpublished and (is_round_over or not self._is_busy()):
            self._unpublished = 0
            self._publish(self._out)

    def _publish(self, out: Path) -> None:
        members = read_members(self._folders)
        check_portfolio(out, members)
        with open_portfolio(out):
            outcome = publish_portfolio(out, members, self._endings)
        say(f"{_now()} Portfolio: {outcome.report}")
        gone = [f"{name} is no longer in the portfolio." for name in outcome.gone]
        for message in (*gone, *outcome.held):
            say(message, "yellow", stderr=True)

    def _is_busy(self) -> bool:
        due = {"before_": datetime.now(UTC)}
        runs = self._runs(["SCHEDULED", "PENDING", "RUNNING"], expected_start_time=due)
        return any(run.id not in self._stale for run in runs)

    def _runs(self, states: list[str], **more: object) -> list[FlowRun]:
        """The latest first, as many as the server gives at once."""
        own = {"deployment_id": {"any_": list(self._deployments)}}
        wanted = FlowRunFilter.model_validate(own | {"state": {"type": {"any_": states}}} | more)
        with get_client(sync_client=True) as client:
            return client.read_flow_runs(
                flow_run_filter=wanted, sort=FlowRunSort.EXPECTED_START_TIME_DESC
            )


def _tell(name: str, ending: Ending, run: FlowRun) -> None:
    if ending.failure:
        say(f"{_now()} {name}: failed. {' '.join(ending.failure.splitlines())}", "red")
        return
    remarks = []
    with suppress(WindvitalsError):
        reach = read_reach(ending.folder / "out")
        remarks = [f"Set aside: {message}" for message in reach.set_aside[:1]]
        remarks += filter(None, [reach.lateness(last_finished_month(reach.zone))])
    done = f"{_now()} {name}: done in {run.total_run_time.total_seconds():.0f} s."
    say(" ".join([done, *remarks]), "yellow" if remarks else None)


def _now() -> str:
    return f"{datetime.now().astimezone():%Y-%m-%d %H:%M}"
