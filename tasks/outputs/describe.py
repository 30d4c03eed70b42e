"""The tables that describe the site, and the notes on what its input cannot tell."""

from collections.abc import Iterator

from windvitals.config.notes import Note
from windvitals.tasks.engine.analysis import Analysis
from windvitals.tasks.engine.code import code_hash
from windvitals.tasks.engine.plan import Plan, TurbinePlan
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.step import step
from windvitals.tasks.engine.tables import Tables
from windvitals.tasks.inputs.renamed import rename_notes
from windvitals.warehouse.rows import clear

FROM_DATA_SHEET = ("type", "rated_power_kw", "cut_in_ms", "cut_out_ms", "latitude", "longitude")


@step
def describe_site(run: Run, plan: Plan) -> None:
    """Writes `turbines`, `sites` and `analyses`."""
    tables, site = Tables(), run.config.site
    chosen = dict(run.warehouse.rows("state/chosen_models"))
    for turbine in plan.known.values():
        row = {name: getattr(turbine, name) for name in FROM_DATA_SHEET}
        if part := plan.turbines.get(turbine.name):
            row |= {
                "baseline_from": part.baseline.first,
                "baseline_to": part.baseline.last,
                "baseline_provisional": part.baseline.provisional,
                "model": chosen.get(turbine.name),
                "neighbours": ", ".join(part.neighbours) or None,
            }
            tables.note("run", _turbine_notes(part), turbine=turbine.name)
        tables.add_rows("results.turbines", [row], turbine=turbine.name)
    months = plan.months or [month for own in plan.analyses.values() for month in own.months]
    period = {"first_month": min(months, default=None), "last_month": max(months, default=None)}
    facts = site.model_dump(include={"timezone", "price_per_mwh", "currency"})
    tables.add_rows("results.sites", [facts | period])
    tables.add_rows("results.analyses", [_declared(*entry) for entry in enumerate(run.analyses, 1)])
    tables.note("run", _site_notes(run, plan))
    for name, month, note in rename_notes(run, plan):
        tables.note("run", [note], turbine=name, month=month)
    with run.warehouse.transaction():
        clear(run.warehouse, "results.turbines", "results.sites", "results.analyses")
        run.write(tables)


def _declared(position: int, analysis: Analysis) -> dict[str, object]:
    published = [name.partition(".")[2] for name in analysis.tables if name.startswith("results.")]
    return {
        "analysis": analysis.name,
        "position": position,
        "description": analysis.description,
        "tables": ", ".join(published) or None,
        "code_hash": code_hash(analysis.module),
    }


def _turbine_notes(part: TurbinePlan) -> Iterator[Note]:
    baseline = part.baseline
    months = f"{baseline.first:%Y-%m} to {baseline.last:%Y-%m}"
    if not baseline.as_configured:
        message = f"No data in the configured baseline, so its own first months serve: {months}."
        yield Note("baseline", "warning", message)
    if baseline.provisional:
        message = f"The baseline ({months}) is not full. Its results change until it is."
        yield Note("baseline", "info", message)
    if not part.neighbours:
        message = "No other turbine ran during its baseline, so it is compared with itself alone."
        yield Note("no_neighbours", "info", message)


def _site_notes(run: Run, plan: Plan) -> Iterator[Note]:
    if not plan.turbines:
        return
    config = run.config
    if not config.alarms:
        message = "No alarm log: alarm_losses is empty, and stops are found from wind and power."
        yield Note("no_alarm_log", "info", message)
    if not config.mast:
        yield Note("no_mast", "info", "No mast: the models use nacelle wind speed only.")
    if lacking := sorted({t.type for t in plan.fleet if t.warranted is None}):
        message = (
            f"No warranted curve for {', '.join(lacking)}: the reference is each turbine's "
            "baseline, and there is no verification."
        )
        yield Note("no_warranted_curve", "info", message)
    if any(turbine.latitude is None for turbine in plan.fleet):
        message = "Some turbines have no position: their neighbours are those next in name."
        yield Note("no_positions", "info", message)
    for name, count in run.warehouse.rows("inputs/strangers_in_logs"):
        message = (
            f"The alarm log has {count} events of '{name}', which is no turbine of the SCADA "
            "data, so they are not used. Rename it in the [[alarms]] table."
        )
        yield Note("alarm_turbine", "warning", message, count)
