"""Clears what a plan replaces, runs its analyses, and signs off what they have finished."""

from collections.abc import Iterator

from windvitals.config.errors import WindvitalsError
from windvitals.tasks.engine.analysis import Analysis, Key, Scope, per_record
from windvitals.tasks.engine.plan import Plan, signature
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.step import step
from windvitals.tasks.engine.tables import QUALITY, Tables
from windvitals.warehouse.ledger import enter
from windvitals.warehouse.migrations import run_script
from windvitals.warehouse.rows import clear_matching


@step
def clear_due(run: Run, plan: Plan) -> None:
    """Removes every row that the run is about to compute again."""
    warehouse = run.warehouse
    for own in plan.analyses.values():
        analysis = own.analysis
        with warehouse.transaction():
            _make_tables(run, analysis)
            if own.starts_afresh:
                clear_matching(warehouse, "ledger", [{"kind": analysis.name}])
            due = [(name, month) for name, part in own.turbines.items() for month in part.due]
            enter(warehouse, analysis.name, dict.fromkeys(due))
            for table, stale in _stale_rows(own):
                clear_matching(warehouse, table, stale)
            if per_record in analysis.tables.values():
                tables = Tables()
                tables.add("unpublished", {"month": own.due_months})
                run.write(tables)
        run.computed.update(own.due_months)
    run.workers.turbine_months = sum(len(part.due) for part in plan.turbines.values())


def analyse(run: Run, plan: Plan, analysis: Analysis) -> None:
    """Computes what is due of one analysis. Call it from a flow, since it may use the workers."""
    own, failed_before = plan.analyses[analysis.name], set(run.failed)
    if not own.due_months or own.is_done:
        return
    run.analysis = analysis.name
    try:
        analysis.compute(run, own)
    finally:
        run.analysis = None
    own.is_done = True
    if run.failed != failed_before and not analysis.own_turbines:
        drop_failed(run, plan)


@step
def drop_failed(run: Run, plan: Plan) -> None:
    """A turbine that failed part of the way shows no results for its due months."""
    if plan.turbines and run.failed.issuperset(plan.turbines):
        [(reason,), *_] = run.warehouse.rows("results/turbine_failures")
        raise WindvitalsError(f"Every turbine failed, so nothing was published. {reason}")
    with run.warehouse.transaction():
        for own in plan.analyses.values():
            for table, stale in _due_rows(own):
                failed = [key for key in stale if key.get("turbine") in run.failed]
                clear_matching(run.warehouse, table, failed)


@step
def sign_off(run: Run, plan: Plan) -> None:
    """Marks the due months as finished, except where a turbine or its neighbour failed."""
    with run.warehouse.transaction():
        for own in (own for own in plan.analyses.values() if own.is_done):
            finished = {
                (name, month): part.signatures[month]
                for name, part in own.turbines.items()
                if run.failed.isdisjoint((name, *part.neighbours))
                for month in part.due
            }
            enter(run.warehouse, own.analysis.name, finished)


def _make_tables(run: Run, analysis: Analysis) -> None:
    """The schema is part of every signature, so tables that are made anew are filled anew."""
    setting, made = f"schema of {analysis.name}", signature(analysis.schema)
    if analysis.schema and run.warehouse.setting(setting) != made:
        run_script(run.warehouse.connection, analysis.schema)
        run.warehouse.remember(setting, made)


def _stale_rows(plan: Plan) -> Iterator[tuple[str, list[Key]]]:
    if plan.starts_afresh:
        return ((table, [owner]) for table, owner, _ in _outputs(plan.analysis))
    return _due_rows(plan)


def _due_rows(plan: Plan) -> Iterator[tuple[str, list[Key]]]:
    for table, owner, scope in _outputs(plan.analysis) if plan.due_months else ():
        yield table, [key | owner for key in scope(plan)]


def _outputs(analysis: Analysis) -> Iterator[tuple[str, Key, Scope]]:
    """Each table that it writes, what marks its rows there, and their scope."""
    yield from ((table, {}, scope) for table, scope in analysis.tables.items())
    yield QUALITY, {"analysis": analysis.name}, analysis.notes
    if analysis.model:
        yield "models", {"stage": analysis.name}, analysis.model
