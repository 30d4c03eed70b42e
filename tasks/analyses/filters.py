"""Checks and labels the due records, turbine by turbine."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from windvitals.methods.records.calendar import Span, spans_of
from windvitals.tasks.engine.plan import Plan, TurbinePlan
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.tables import QUALITY
from windvitals.tasks.inputs.check import checked_mast, checked_scada, note_mast
from windvitals.tasks.turbine.label import LabelJob, label_turbine
from windvitals.warehouse.rows import clear_matching
from windvitals.warehouse.series import logged_events, stored_models

# Turbine-months checked at a time: about 40 MB of rows.
CHECKED_TOGETHER = 72


def label_records(run: Run, plan: Plan) -> None:
    """The baselines first, since their filters label the other months."""
    run.workers.turbine_months = sum(len(part.due) for part in plan.turbines.values())
    clear_matching(run.warehouse, QUALITY, [{"stage": "mast", "month": m} for m in plan.due_months])
    for span in spans_of(plan.due_months, run.zone) if run.config.mast else ():
        note_mast(run, span)
    for title, fitting in (("Labelling baselines", True), ("Labelling months", False)):
        pieces = plan.pieces(fitting, without=run.failed)
        run.on_workers(title, label_turbine, _jobs(run, pieces, fitting), len(pieces))


def _jobs(
    run: Run, pieces: Sequence[tuple[TurbinePlan, Span]], fitting: bool
) -> Iterator[LabelJob]:
    alike: dict[tuple[Span, float], list[TurbinePlan]] = defaultdict(list)
    for part, span in pieces:
        alike[span, part.turbine.rated_power_kw].append(part)
    fitted = {} if fitting or not pieces else stored_models(run.warehouse, "label")
    for (span, rated_power_kw), parts in alike.items():
        mast = checked_mast(run, span) if run.config.mast else {}
        size = max(1, CHECKED_TOGETHER // len(span.months))
        for group in (parts[start : start + size] for start in range(0, len(parts), size)):
            names = {part.id: part.turbine.name for part in group}
            rows = checked_scada(run, names, rated_power_kw, span)
            for part, checked in zip(group, rows, strict=True):
                yield LabelJob(
                    part.turbine,
                    part.id,
                    span,
                    fleet=part.fleet if fitting else (),
                    signals=checked.signals,
                    impossible=checked.impossible,
                    mast=mast,
                    events=logged_events(run.warehouse, part.id, span)
                    if run.config.alarms
                    else None,
                    elevation_m=run.config.site.elevation_m,
                    settings=run.config.filters,
                    fitted=fitted.get(part.turbine.name),
                )
