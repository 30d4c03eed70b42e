"""Works out which turbine-months are due, by comparing signatures with the ledger's.

A month's signature covers the settings, the whole site's input in that month, and the same for
the baselines of the turbine and its neighbours. Late data, a changed site.toml, a growing
baseline and a killed run all come down to a signature that differs.
"""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime

from windvitals.config.errors import ConfigError
from windvitals.config.notes import Note
from windvitals.methods.fitting.storage import to_bytes
from windvitals.methods.records.baseline import Baseline, choose_baseline, without_strays
from windvitals.methods.records.calendar import Span, add_months, month_of, months_between, spans_of
from windvitals.methods.records.positions import nearest
from windvitals.methods.records.turbine import Turbine
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.step import step
from windvitals.tasks.inputs.turbines import site_turbines
from windvitals.warehouse.fingerprints import Fingerprint, event_fingerprints, refresh_fingerprints
from windvitals.warehouse.ledger import Ledger, read_ledger

# Enough for a robust comparison; a fixed number keeps the cost linear in turbines.
NEIGHBOURS = 6


@dataclass(frozen=True)
class Period:
    """What a flow asks for: results up to `last`, and from `redo_from` on even if up to date."""

    last: date | None = None
    redo_from: date | None = None
    adds_scada_months: bool = True

    def redoes(self, month: date) -> bool:
        return self.redo_from is not None and self.redo_from <= month <= (self.last or month)


@dataclass(frozen=True)
class TurbinePlan:
    """One turbine's part. `fleet` is the farm as it stood during its baseline."""

    id: int
    turbine: Turbine
    baseline: Baseline
    baseline_span: Span
    months: tuple[date, ...]
    fleet: tuple[Turbine, ...]
    neighbours: tuple[str, ...]
    signatures: Mapping[date, str]
    due: frozenset[date] = frozenset()

    @property
    def refits(self) -> bool:
        return self.baseline.first in self.due

    def due_spans(self, fitting: bool) -> list[Span]:
        """The baseline if it is due; or else the due months outside it."""
        if fitting:
            return [self.baseline_span] if self.refits else []
        return spans_of(self.due - set(self.baseline_span.months), self.baseline_span.zone)


class Plan:
    """The site's turbines by name. Not a dataclass, or Prefect would walk it at every step."""

    def __init__(
        self,
        period: Period,
        turbines: Iterable[TurbinePlan],
        starts_afresh: bool,
        fingerprints: Sequence[Fingerprint],
        known: Mapping[int, Turbine],
    ) -> None:
        self.period, self.starts_afresh = period, starts_afresh
        self.fingerprints, self.known = fingerprints, known
        self.turbines = {part.turbine.name: part for part in turbines}
        self.fleet = [part.turbine for part in self.turbines.values()]
        self.months = sorted({m for part in self.turbines.values() for m in part.months})
        self.due_months = sorted({m for part in self.turbines.values() for m in part.due})

    def pieces(self, fitting: bool, without: Collection[str]) -> list[tuple[TurbinePlan, Span]]:
        """The jobs of one pass over the turbines."""
        parts = (part for name, part in self.turbines.items() if name not in without)
        return [(part, span) for part in parts for span in part.due_spans(fitting)]


def last_finished_month(zone: str) -> date:
    """The month before the present one."""
    return add_months(month_of(datetime.now(UTC).replace(tzinfo=None), zone), -1)


@step
def plan_work(run: Run, period: Period) -> Plan:
    """What this run has to compute."""
    fingerprints = refresh_fingerprints(run.warehouse, run.zone)
    with_rows = {f.turbine_id for f in fingerprints if f.kind in ("scada", "high_frequency")}
    known = site_turbines(run, with_rows)
    ledger = read_ledger(run.warehouse, "scada")
    last = period.last if period.adds_scada_months else date.min
    rows, horizon = due_input(run, _without_strays(run, fingerprints), "scada", known, last, ledger)
    if not rows and not any(f.kind == "high_frequency" for f in fingerprints):
        raise ConfigError(_why_nothing(run, fingerprints, period))
    parts = _turbine_plans(run, rows, horizon, fingerprints, known) if rows else []
    planned = {(part.turbine.name, month) for part in parts for month in part.months}
    afresh = not planned.issuperset(ledger)
    parts = [_with_due_months(part, {} if afresh else ledger, period) for part in parts]
    return Plan(period, parts, afresh, fingerprints, known)


def due_input(
    run: Run,
    fingerprints: Sequence[Fingerprint],
    kind: str,
    known: Mapping[int, Turbine],
    last: date | None,
    ledger: Ledger,
) -> tuple[list[Fingerprint], date]:
    """The input up to the horizon: the month asked for, or as far as results already reach.

    The horizon is never later than the data, but may be an empty month in the middle of it.
    """
    present = add_months(last_finished_month(run.zone), 1)
    rows = [f for f in fingerprints if f.kind == kind and f.turbine_id in known]
    if future := sum(f.records for f in rows if f.month > present):
        message = f"{future} {kind} rows are dated in the future and not used. Check the dates."
        run.note([Note("future_stamps", "warning", message, future)])
    asked = max([last or present, *(month for _, month in ledger)])
    horizon = min(asked, max((f.month for f in rows if f.month <= present), default=present))
    return [f for f in rows if f.month <= horizon], horizon


def signature(*parts: object) -> str:
    """A hash of text, bytes, or anything whose repr is complete."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]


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
            run.version,
            run.config_hash,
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


def _with_due_months(part: TurbinePlan, ledger: Ledger, period: Period) -> TurbinePlan:
    due = {
        month
        for month in part.months
        if period.redoes(month) or ledger.get((part.turbine.name, month)) != part.signatures[month]
    }
    if not due.isdisjoint(part.baseline_span.months):
        due.update(part.baseline_span.months)
    return replace(part, due=frozenset(due))


def _why_nothing(run: Run, fingerprints: Sequence[Fingerprint], period: Period) -> str:
    problems = [message for (message,) in run.warehouse.rows("results/obstacles")]
    months = [f.month for f in fingerprints if f.kind == "scada"]
    if months and period.last and min(months) > period.last:
        problems = [
            f"The data begins in {min(months):%Y-%m}, after {period.last:%Y-%m}. Name a later "
            "month, or use `windvitals backfill`, which includes an unfinished one."
        ]
    return "\n".join([f"There is nothing to compute for {run.folder}.", *problems])
