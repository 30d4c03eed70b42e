"""How a site's run ended."""

import re
from dataclasses import dataclass
from pathlib import Path

from prefect.client.schemas.objects import FlowRun

from windvitals.tasks.outputs.notify import announce_failure

# What Prefect puts before the words of one of our own errors.
_PREAMBLE = re.compile(r"^Flow run encountered an exception: ((Windvitals|Config|Input)Error: )?")


@dataclass(frozen=True)
class Ending:
    """A run that fails tells of that itself. One that is killed, or never starts, cannot."""

    folder: Path
    failure: str | None = None
    set_aside: tuple[str, ...] = ()
    is_announced: bool = True

    def announce(self) -> None:
        """Tells of a failure that nobody has told of."""
        if self.failure and not self.is_announced:
            announce_failure(self.folder, RuntimeError(self.failure))


def ending_of(folder: Path, run: FlowRun) -> Ending | None:
    """None while the flow run goes on."""
    state = run.state
    if state is None or not state.is_final():
        return None
    if state.is_completed():
        return Ending(folder)
    message = _PREAMBLE.sub("", state.message or f"The run ended as {state.name}.")
    return Ending(folder, message, is_announced=state.is_failed())


def timed_out(limit_s: float) -> str:
    """The failure of a site that took too long."""
    return f"It did not end within {limit_s / 3600:g} h. Raise --timeout-hours, or see its log."
