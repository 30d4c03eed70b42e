"""The loss by hour, direction, temperature, wind and load, as charts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windvitals.methods.filters.runs import run_bounds
from windvitals.methods.findings.exhibits import Exhibit, Role, Trace
from windvitals.methods.findings.wording import day_text
from windvitals.methods.patterns.conditions import (
    CLOCK_STEP_MINUTES,
    COLDEST_C,
    SECTOR_STEP_DEG,
    WIND_STEP_MS,
    Condition,
)
from windvitals.methods.patterns.load import FULL_LOAD, PART_LOAD, ByLoad
from windvitals.methods.patterns.pattern import HOURS, PERIOD, Pattern
from windvitals.methods.patterns.samples import Sample
from windvitals.methods.patterns.wording import when_text
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray

# A point needs an hour of records.
MIN_RECORDS = 6
LOAD_STEP = 0.1
STOOD = "Time stood still with wind to run (%)"
SHORT = "Output short of the baseline curve (%)"


@dataclass(frozen=True)
class _Axis:
    """How the conditions on some `axes` are drawn: bin n starts at `start` + n × `step`."""

    name: str
    axes: tuple[str, ...]
    label: str
    step: float
    bins_per_point: int
    start: float = 0.0


AXES = (
    _Axis("hour", HOURS, "Hour of the day ({zone})", CLOCK_STEP_MINUTES / 60, 2),
    _Axis("direction", ("sector",), "Wind direction by the turbine (°)", SECTOR_STEP_DEG, 1),
    _Axis("temperature", ("temperature",), "Air temperature (°C)", 1, 1, COLDEST_C),
    _Axis("wind speed", ("wind_above", "wind_below"), "Wind speed (m/s)", WIND_STEP_MS, 1),
)


def pattern_exhibits(
    pattern: Pattern, name: str, own: Sample, neighbours: Sample, zone: str, stops: bool
) -> tuple[Exhibit, ...]:
    """A chart for each condition of the pattern, of the records that meet all the others."""
    window, known = pattern.window, own.circumstances
    onset = (pattern.onset - known.first_day).days
    period = [c for c in window.conditions if c.axis in PERIOD and c.axis != "since"]
    charts = []
    for axis in (axis for axis in AXES if window.on(*axis.axes)):
        others = window.without(*axis.axes, *PERIOD)
        drawn = next((c for c in window.conditions if c.axis in axis.axes and c.size > 2), None)
        along = drawn.axis if drawn else "clock"
        series: tuple[tuple[str, Role, Sample, bool], ...] = (
            (f"{name} from {day_text(pattern.onset)}", "after", own, True),
            (f"{name} before", "before", own, False),
            ("Neighbours at the same times", "reference", neighbours, True),
        )
        traces, figures = [], {}
        for label, role, sample, is_during in series:
            seen = sample.circumstances
            rows = seen.meet(others) & ((seen.day >= onset) == is_during)
            rows &= seen.meet(period if is_during else ()) & (seen.bins[along] < seen.sizes[along])
            point, lost_pct = _means(sample, rows, seen.bins[along] // axis.bins_per_point)
            if point.size:
                x = axis.start + (point + 0.5) * axis.bins_per_point * axis.step
                traces.append(Trace(label, role, x.tolist(), lost_pct.tolist()))
                inside = seen.meet(c for c in window.conditions if c.axis in axis.axes)
                figures[role] = [100 * sample.mean(rows & side) for side in (inside, ~inside)]
        shaded = _shaded(axis, [c for c in window.conditions if c.axis in axis.axes], own, pattern)
        charts.append(
            Exhibit(
                key=f"loss_by_{axis.name.replace(' ', '_')}",
                title=f"{'Stops' if stops else 'Loss'} by {axis.name}",
                caption=_caption(name, figures, stops, when_text(pattern, zone, axis.axes)),
                x_label=axis.label.format(zone="UTC" if along == "utc_clock" else zone),
                y_label=STOOD if stops else SHORT,
                traces=tuple(traces),
                shaded=shaded,
            )
        )
    return tuple(charts)


def load_exhibit(
    name: str,
    during: Sample,
    before: Sample,
    neighbours: Sample,
    loss: ByLoad | None,
    has_neighbours: bool,
) -> Exhibit:
    """The shortfall against the baseline curve at each load. `loss` has the rest taken out."""
    series: tuple[tuple[str, Role, Sample], ...] = (
        (f"{name} during the finding", "after", during),
        (f"{name} before", "before", before),
        ("Neighbours at the same times", "reference", neighbours),
    )
    traces, top = [], round(1 / LOAD_STEP)
    for label, role, sample in series:
        step = np.minimum(sample.load / LOAD_STEP + 0.5, top).astype(np.intp)
        point, lost_pct = _means(sample, np.ones(len(step), dtype=bool), step)
        if point.size:
            traces.append(Trace(label, role, (100 * point / top).tolist(), lost_pct.tolist()))
    caption = "Energy short of each turbine's own baseline curve, by the load that the curve gives."
    parts = (("below", PART_LOAD, loss.part), ("from", FULL_LOAD, loss.full)) if loss else ()
    if known := [
        f"{100 * lost:.1f} % {side} {100 * load:.0f} % of rated power"
        for side, load, lost in parts
        if np.isfinite(lost)
    ]:
        against = "the neighbours and the months before" if has_neighbours else "the months before"
        caption += f" Against {against}, it lost {' and '.join(known)}."
    stretches = {"part": (100 * LOAD_STEP, 100 * PART_LOAD), "full": (100 * FULL_LOAD, 100.0)}
    return Exhibit(
        key="loss_by_load",
        title="Loss by load",
        caption=caption,
        x_label="Load by the baseline curve (% of rated power)",
        y_label=SHORT,
        traces=tuple(traces),
        shaded=(stretches[loss.only_at],) if loss and loss.only_at else (),
    )


def _means(sample: Sample, rows: BoolArray, point: IntArray) -> tuple[IntArray, FloatArray]:
    """The points that have enough records, and their mean loss in per cent."""
    point, weight = point[rows], sample.weight[rows]
    kept = np.flatnonzero(np.bincount(point) >= MIN_RECORDS)
    lost = np.bincount(point, weight * sample.lost[rows])[kept]
    return kept, 100 * lost / np.bincount(point, weight)[kept]


def _caption(name: str, figures: dict[Role, list[float]], stops: bool, others: str) -> str:
    """`figures` has each series' loss in per cent, inside the shaded part and outside it."""
    verb, of = ("stood for", " of the time") if stops else ("lost", "")
    subjects: dict[Role, str] = {
        "after": name,
        "before": "Before, it",
        "reference": "Its neighbours",
    }
    sentences = [
        f"{subjects[role]} {verb} {round(inside)} %{of} in the shaded part, and "
        f"{round(outside)} % outside it."
        if role == "after"
        else f"{subjects[role]} {verb} {round(inside)} % there, and {round(outside)} % outside."
        for role, (inside, outside) in figures.items()
        if np.isfinite(inside + outside)
    ]
    return " ".join([*sentences, *([f"Only records {others} are drawn."] if others else [])])


def _shaded(
    axis: _Axis, conditions: Sequence[Condition], own: Sample, pattern: Pattern
) -> tuple[tuple[float, float], ...]:
    """The stretches of the axis that meet the conditions. For the sun, the hours mostly dark."""
    known = own.circumstances
    along = "clock" if conditions[0].axis == "night" else conditions[0].axis
    rows = known.meet(c for c in pattern.window.conditions if c.axis in PERIOD)
    bins, size = known.bins[along][rows], known.sizes[along]
    records = np.bincount(bins, minlength=size + 1)[:size]
    inside = np.bincount(bins, known.meet(conditions)[rows], size + 1)[:size]
    drawn = np.flatnonzero(records)
    # A bin without records goes with those on both sides of it.
    holds = np.interp(np.arange(size), drawn, 2 * inside[drawn] > records[drawn], 0, 0) == 1
    return tuple(
        (float(axis.start + first * axis.step), float(axis.start + end * axis.step))
        for first, end in zip(*run_bounds(holds), strict=True)
    )
