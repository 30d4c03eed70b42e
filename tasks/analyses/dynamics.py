"""Analyses the high-frequency data that is new or changed."""

from collections.abc import Mapping
from datetime import date

import numpy as np

from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.fitting.storage import to_bytes
from windvitals.methods.records.calendar import Span
from windvitals.tasks.engine.plan import Plan, due_input, signature
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.tables import QUALITY
from windvitals.tasks.inputs.check import impossible_values, repeats_note
from windvitals.tasks.turbine.dynamics import DynamicsJob, analyse_dynamics
from windvitals.warehouse.ledger import Ledger, enter, read_ledger
from windvitals.warehouse.rows import clear_matching
from windvitals.warehouse.series import offered_rows

KIND = "high_frequency"
TABLES = ("results.dynamic_power_curves", "results.dynamic_fields", "results.dynamic_health_index")


def analyse_high_frequency(run: Run, plan: Plan) -> None:
    """Month by month, because a turbine's first curve may be the reference of its later ones."""
    ledger = read_ledger(run.warehouse, KIND)
    wanted = _signatures(run, plan, ledger)
    due = [key for key in wanted if plan.period.redoes(key[1]) or ledger.get(key) != wanted[key]]
    stale = [{"turbine": t, "month": m} for t, m in {*due, *ledger.keys() - wanted.keys()}]
    with run.warehouse.transaction():
        for table in TABLES:
            clear_matching(run.warehouse, table, stale)
        clear_matching(run.warehouse, QUALITY, [{**key, "stage": "dynamics"} for key in stale])
        clear_matching(run.warehouse, "ledger", [{**key, "kind": KIND} for key in stale])
        enter(run.warehouse, KIND, dict.fromkeys(due))
    ids = {turbine.name: number for number, turbine in plan.known.items()}
    for month in sorted({month for _, month in due}):
        names = [name for name, other in due if other == month]
        jobs = (_job(run, plan, ids[name], month) for name in names)
        # A month at 1 Hz is large, so none waits in memory for a free worker.
        run.on_workers(f"Dynamics of {month:%Y-%m}", analyse_dynamics, jobs, len(names), waiting=0)
        finished = [(name, month) for name in names if name not in run.failed]
        enter(run.warehouse, KIND, {key: wanted[key] for key in finished})
        run.computed.add(month)


def _signatures(run: Run, plan: Plan, ledger: Ledger) -> Mapping[tuple[str, date], str]:
    """Each month's signature covers the turbine's earlier ones, for the sake of the reference."""
    so_far = {
        n: signature(run.version, run.config_hash, to_bytes(t)) for n, t in plan.known.items()
    }
    signatures = {}
    for f in due_input(run, plan.fingerprints, KIND, plan.known, plan.period.last, ledger)[0]:
        so_far[f.turbine_id] = signature(so_far[f.turbine_id], f.fingerprint)
        signatures[plan.known[f.turbine_id].name, f.month] = so_far[f.turbine_id]
    return signatures


def _job(run: Run, plan: Plan, number: int, month: date) -> DynamicsJob:
    turbine, span = plan.known[number], Span(month, month, run.zone)
    offered = offered_rows(run.warehouse, KIND, [number], span)
    samples = {
        n: offered.columns[n][~offered.repeats] for n in ("time", "wind_speed_ms", "power_kw")
    }
    notes = [repeats_note(int(offered.repeats.sum()))] if offered.repeats.any() else []
    for values in impossible_values(run, offered, turbine.rated_power_kw):
        samples[values.signal][values.rows[~offered.repeats]] = np.nan
        notes.append(values.note(int(values.rows.sum())))
    run.note(notes, "dynamics", turbine=turbine.name, month=month)
    first = run.warehouse.arrays(
        "dynamics/queries/first_langevin_curve", turbine=turbine.name, month=month
    )
    return DynamicsJob(
        turbine,
        number,
        span,
        first_curve=PointCurve(**first) if first["power_kw"].size else None,
        settings=run.config.dynamics,
        **samples,
    )
