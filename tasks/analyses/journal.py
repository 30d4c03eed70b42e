"""Publishes the site's journal, and says which of its entries cannot work."""

from windvitals.methods.journal.entries import Entry, distant_events, entry_rows, journal_notes
from windvitals.methods.journal.series import Journal
from windvitals.methods.ties.stretches import stretches_of
from windvitals.sql import statement
from windvitals.tasks.analyses.ties import TIES, WIND_TIES, latest_ties
from windvitals.tasks.engine.analysis import Analysis, per_site
from windvitals.tasks.engine.plan import Plan
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.step import step
from windvitals.tasks.engine.tables import Tables
from windvitals.warehouse.series import monthly_rows


@step
def publish_journal(run: Run, plan: Plan) -> None:
    """A row for each event and turbine, with what a sensor event did to the anemometer."""
    tables, events = Tables(), run.config.events
    entries = journal_entries(run, plan)
    tables.add_rows("results.journal", entries)
    names = [turbine.name for turbine in plan.known.values()]
    tables.note("journal", journal_notes(events, entries, names))
    tables.note("journal", distant_events(events, plan.months[-1]))
    run.write(tables)


def journal_entries(run: Run, plan: Plan) -> list[Entry]:
    """The rows of `journal`."""
    events = run.config.events
    stretches = {n: stretches_of(n, events, part.baseline) for n, part in plan.turbines.items()}
    return entry_rows(events, stretches, latest_ties(run))


def read_journal(run: Run, plan: Plan) -> Journal:
    """What the findings need of it."""
    neighbours = {name: part.neighbours for name, part in plan.turbines.items()}
    return Journal(run.config.events, monthly_rows(run.warehouse, WIND_TIES), neighbours)


JOURNAL = Analysis(
    module=__name__,
    description="Publishes the events of site.toml.",
    compute=publish_journal,
    settings=lambda config: config.events,
    needs=(TIES,),
    schema=statement("journal/tables"),
    tables={"results.journal": per_site},
    notes=per_site,
)
