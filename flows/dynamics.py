"""The flow for high-frequency data."""

from prefect import flow

from windvitals.config.errors import ConfigError
from windvitals.flows.pipeline import bring_up_to_date
from windvitals.tasks.engine.plan import Period
from windvitals.tasks.engine.run import open_run
from windvitals.tasks.outputs.publish import Outcome


@flow(persist_result=False)
def dynamics(site: str) -> Outcome:
    """Analyses all high-frequency data, and adds no month to the 10-minute results.

    Args:
        site: The folder that holds site.toml.
    """
    with open_run(site, "dynamics") as run:
        if not run.config.high_frequency:
            raise ConfigError(
                f"{run.folder / 'site.toml'} has no [[high_frequency]] table. Add one that names "
                "exports of about 1 Hz."
            )
        return bring_up_to_date(run, Period(adds_scada_months=False))
