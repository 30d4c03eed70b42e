"""What a run has to compute: its turbines, their baselines, and the months that are due."""

import hashlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime

from windvitals.config.notes import Note
from windvitals.methods.records.baseline import Baseline
from windvitals.methods.records.calendar import Span, add_months, month_of, spans_of
from windvitals.methods.records.turbine import Turbine
from windvitals.tasks.engine.analysis import Analysis
from windvitals.tasks.engine.run import Run
from windvitals.warehouse.fingerprints import Fingerprint
from windvitals.warehouse.ledger import Ledger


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

    @property
    def due_years(self) -> list[int]:
        return sorted({month.year for month in self.due})

    def due_spans(self, fitting: bool) -> list[Span]:
        """The baseline if it is due; or else the due months outside it."""
        if fitting:
            return [self.baseline_span] if self.refits else []
        return spans_of(self.due - set(self.baseline_span.months), self.baseline_span.zone)


class Plan:
    """The turbines by name, with what one analysis has to compute for each.

    The plan of the whole run has what is due for any analysis, and their plans in `analyses`.
    Not a dataclass, or Prefect would walk it at every step.
    """

    def __init__(
        self,
        period: Period,
        turbines: Iterable[TurbinePlan],
        starts_afresh: bool,
        fingerprints: Sequence[Fingerprint],
        known: Mapping[int, Turbine],
        analysis: Analysis | None = None,
    ) -> None:
        self._analysis, self.is_done = analysis, False
        self.analyses: dict[str, Plan] = {}
        self.period, self.starts_afresh = period, starts_afresh
        self.fingerprints, self.known = fingerprints, known
        self.turbines = {part.turbine.name: part for part in turbines}
        self.fleet = [part.turbine for part in self.turbines.values()]
        self.months = sorted({m for part in self.turbines.values() for m in part.months})
        self.due_months = sorted({m for part in self.turbines.values() for m in part.due})

    @property
    def analysis(self) -> Analysis:
        """The analysis whose plan this is."""
        if self._analysis is None:
            raise ValueError("This is the plan of a whole run: take one of its `analyses`")
        return self._analysis

    def pieces(self, fitting: bool, without: Collection[str]) -> list[tuple[TurbinePlan, Span]]:
        """The jobs of one pass over the turbines."""
        parts = (part for name, part in self.turbines.items() if name not in without)
        return [(part, span) for part in parts for span in part.due_spans(fitting)]


def last_finished_month(zone: str) -> date:
    """The month before the present one."""
    return add_months(month_of(datetime.now(UTC).replace(tzinfo=None), zone), -1)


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
