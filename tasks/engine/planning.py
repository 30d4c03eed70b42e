"""Works out what is due, by comparing signatures with the ledger's.

The signature of an analysis's turbine-month covers the analysis's code and settings and those of
the analyses it needs, the whole site's input in that month, and the same for the baselines of the
turbine and its neighbours. Late data, a changed site.toml, a changed method, a growing baseline
and a killed run all come down to a signature that differs.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date

from windvitals.config.errors import ConfigError
from windvitals.config.notes import Note
from windvitals.methods.fitting.storage import to_bytes
from windvitals.methods.records.baseline import choose_baseline, without_strays
from windvitals.methods.records.calendar import Span, add_months, months_between
from windvitals.methods.records.positions import nearest
from windvitals.methods.records.turbine import Turbine
from windvitals.tasks.engine.analysis import Analysis
from windvitals.tasks.engine.code import code_hash
from windvitals.tasks.engine.plan import Period, Plan, TurbinePlan, due_input, signature
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.step import step
from windvitals.tasks.inputs.turbines import site_turbines
from windvitals.warehouse.fingerprints import Fingerprint, event_fingerprints, refresh_fingerprints
from windvitals.warehouse.ledger import Ledger, read_ledger

# Enough for a robust comparison; a fixed number keeps the cost linear in turbines.
NEIGHBOURS = 6


@step
def plan_work(run: Run, period: Period) -> Plan:
    """What this run has to compute, with a plan for each of its analyses."""
    fingerprints = refresh_fingerprints(run.warehouse, run.zone)
    with_rows = {f.turbine_id for f in fingerprints if f.kind in ("scada", "high_frequency")}
    known = site_turbines(run, with_rows)
    ledgers = {a.name: read_ledger(run.warehouse, a.name) for a in run.analyses}
    reached = {key: None for a in run.analyses if not a.own_turbines for key in ledgers[a.name]}
    last = period.last if period.adds_scada_months else date.min
    offered = _without_strays(run, fingerprints)
    rows, horizon = due_input(run, offered, "scada", known, last, reached)
    if not rows and not any(f.kind == "high_frequency" for f in fingerprints):
        raise ConfigError(_why_nothing(run, fingerprints, period))
    parts = _turbine_plans(run, rows, horizon, fingerprints, known) if rows else []
    site = Plan(period, parts, False, fingerprints, known)
    for analysis in run.analyses:
        site.analyses[analysis.name] = _plan_of(analysis, run, site, ledgers[analysis.name])
    return _with_all_that_is_due(site)


def _plan_of(analysis: Analysis, run: Run, site: Plan, ledger: Ledger) -> Plan:
    if later := [need.name for need in analysis.needs if need.name not in site.analyses]:
        raise ValueError(f"The analysis {analysis.name} must be listed after {', '.join(later)}")
    parts = analysis.own_turbines(run, site) if analysis.own_turbines else site.turbines.values()
    planned = {(part.turbine.name, month) for part in parts for month in part.months}
    afresh, method = not planned.issuperset(ledger), _method_signature(analysis, run)

    def with_due_months(part: TurbinePlan) -> TurbinePlan:
        name = part.turbine.name
        signed = {month: signature(method, inputs) for month, inputs in part.signatures.items()}
        if analysis.looks_back:
            signed = {m: signature(s, signed.get(add_months(m, -1))) for m, s in signed.items()}
        due = {
            month
            for month in part.months
            if afresh or site.period.redoes(month) or ledger.get((name, month)) != signed[month]
        }
        for need in analysis.needs:
            due |= site.analyses[need.name].turbines[name].due
        if not due.isdisjoint(part.baseline_span.months):
            due.update(part.baseline_span.months)
        return replace(part, signatures=signed, due=frozenset(due))

    due = map(with_due_months, parts)
    return Plan(site.period, due, afresh, site.fingerprints, site.known, analysis)


def _method_signature(analysis: Analysis, run: Run) -> str:
    needs = [_method_signature(need, run) for need in analysis.needs]
    settings = analysis.settings(run.config)
    return signature(code_hash(analysis.module), analysis.schema, settings, run.zone, needs)


def _with_all_that_is_due(site: Plan) -> Plan:
    shared = [plan for plan in site.analyses.values() if not plan.analysis.own_turbines]
    parts = (
        replace(part, due=frozenset().union(*(plan.turbines[name].due for plan in shared)))
        for name, part in site.turbines.items()
    )
    afresh = any(plan.starts_afresh for plan in shared)
    whole = Plan(site.period, parts, afresh, site.fingerprints, site.known)
    whole.analyses = site.analyses
    return whole


def _records_by_turbine(rows: Iterable[Fingerprint]) -> dict[int, dict[date, int]]:
    records: dict[int, dict[date, int]] = defaultdict(dict)
    for f in rows:
        records[f.turbine_id][f.month] = f.records
    return records


def _without_strays(run: Run, fingerprints: Sequence[Fingerprint]) -> list[Fingerprint]:
    rows = [f for f in fingerprints if f.kind == "scada"]
    kept = {n: without_strays(records) for n, records in _records_by_turbine(rows).items()}
    last = max((max(months) for months in kept.values()), default=date.max)
    strays = {f for f in rows if not min(kept[f.turbine_id]) <= f.month <= last}
    if strays:
        months = ", ".join(sorted({f"{f.month:%Y-%m}" for f in strays}))
        message = (
            f"A few rows stand far from all others ({months}) and are not used. Check the dates."
        )
        run.note([Note("stray_stamps", "warning", message, sum(f.records for f in strays))])
    return [f for f in rows if f not in strays]


def _turbine_plans(
    run: Run,
    rows: Sequence[Fingerprint],
    horizon: date,
    fingerprints: Sequence[Fingerprint],
    known: Mapping[int, Turbine],
) -> list[TurbinePlan]:
    whole = Span(min(f.month for f in rows), horizon, run.zone)
    inputs = _month_inputs(run, fingerprints, whole)
    records = _records_by_turbine(rows)
    present = {number: turbine for number, turbine in known.items() if number in records}
    settings = run.config.baseline
    baselines = {
        n: choose_baseline(records[n], whole.last, settings.first, settings.last) for n in present
    }
    sheets = {t.name: signature(to_bytes(t)) for t in present.values()}

    parts, own = [], {}
    for number, turbine in present.items():
        baseline = baselines[number]
        span = Span(baseline.first, baseline.last, run.zone)
        fleet = tuple(
            t for n, t in present.items() if not records[n].keys().isdisjoint(span.months)
        )
        own[turbine.name] = signature(
            turbine.name,
            [sheets[t.name] for t in fleet],
            [(month, inputs[month]) for month in span.months],
        )
        months = tuple(months_between(min(records[number]), whole.last))
        neighbours = tuple(t.name for t in nearest(turbine, fleet, NEIGHBOURS))
        parts.append(TurbinePlan(number, turbine, baseline, span, months, fleet, neighbours, {}))

    def signed(part: TurbinePlan) -> TurbinePlan:
        fitted = signature([own[name] for name in (part.turbine.name, *part.neighbours)])
        return replace(part, signatures={m: signature(fitted, inputs[m]) for m in part.months})

    return [signed(part) for part in parts]


def _month_inputs(run: Run, fingerprints: Sequence[Fingerprint], whole: Span) -> dict[date, str]:
    events = event_fingerprints(run.warehouse, whole)
    rows = defaultdict(list)
    for f in fingerprints:
        if f.kind in ("scada", "mast"):
            rows[f.month].append(f.fingerprint)
    return {month: signature(rows[month], events.get(month)) for month in whole.months}


def _why_nothing(run: Run, fingerprints: Sequence[Fingerprint], period: Period) -> str:
    problems = [message for (message,) in run.warehouse.rows("results/obstacles")]
    months = [f.month for f in fingerprints if f.kind == "scada"]
    if months and period.last and min(months) > period.last:
        problems = [
            f"The data begins in {min(months):%Y-%m}, after {period.last:%Y-%m}. Name a later "
            "month, or use `windvitals backfill`, which includes an unfinished one."
        ]
    return "\n".join([f"There is nothing to compute for {run.folder}.", *problems])
