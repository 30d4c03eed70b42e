"""What needs attention, from the monthly tables."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass, field, replace
from datetime import date

import numpy as np
import pandas as pd

from windvitals.config.findings import FindingSettings
from windvitals.config.notes import Note
from windvitals.methods.changes.indices import Indices
from windvitals.methods.changes.noise import Spread
from windvitals.methods.findings.finding import Finding
from windvitals.methods.findings.outages import data_gaps, known_losses
from windvitals.methods.findings.peers import from_first_day
from windvitals.methods.findings.performance import performance_findings
from windvitals.methods.findings.vanes import vane_jumps
from windvitals.methods.fleet.comparison import MONTH_COLUMNS
from windvitals.methods.records.arrays import FloatArray
from windvitals.methods.records.turbine import Turbine
from windvitals.methods.warranty.windows import VerifiedWindows, WarrantyMonths


@dataclass(frozen=True)
class History:
    """All months of `fleet_months`, `health_index`, `availability` and `energy_loss`."""

    turbines: Sequence[Turbine]
    fleet: pd.DataFrame
    health: pd.DataFrame
    availability: pd.DataFrame
    losses: pd.DataFrame
    # Read when asked for, since a whole farm's sums are large.
    warranty: Callable[[str], WarrantyMonths | None] | None = None
    # The last month of each name that another carries on.
    renamed: Mapping[str, date] = field(default_factory=dict)


@dataclass(frozen=True)
class Outcome:
    """The findings, and notes for `data_quality` with their turbine and month."""

    findings: tuple[Finding, ...]
    notes: tuple[tuple[str, date, Note], ...]


def find(history: History, settings: FindingSettings) -> Outcome:
    """Every episode in the history. After a turbine's baseline, no month looks ahead."""
    findings = known_losses(history.losses, history.availability, settings)
    findings += data_gaps(_before_renaming(history), settings)
    notes = []
    for indices in _with_farm_spread(list(_indices(history))):
        changes, withdrawn = performance_findings(indices, settings)
        warranty = _warranty(history, indices.turbine, settings)
        found, doubts = from_first_day(indices, changes, settings, warranty)
        findings += found
        remarks = [*withdrawn, *doubts, *_vane_jumps(indices, settings.vane_jump_deg)]
        if len(history.turbines) > 1:
            remarks += _alone(indices)
        notes += [(indices.turbine, month, note) for month, note in remarks]
    names = {turbine.name for turbine in history.turbines}
    findings = sorted((f for f in findings if f.turbine in names), key=lambda f: f.finding_id)
    return Outcome(tuple(findings), tuple(note for note in notes if note[0] in names))


def _before_renaming(history: History) -> pd.DataFrame:
    """`availability` without the months in which a turbine went on under another name."""
    months = history.availability
    for name, last in history.renamed.items():
        months = months[(months["turbine"] != name) | (months["month"] < pd.Timestamp(last))]
    return months


def _warranty(history: History, name: str, settings: FindingSettings) -> VerifiedWindows | None:
    turbine = next((t for t in history.turbines if t.name == name and t.warranted), None)
    kept = history.warranty(name) if turbine and history.warranty else None
    return VerifiedWindows(kept.sums, kept.air, turbine, settings) if turbine and kept else None


def _indices(history: History) -> Iterator[Indices]:
    if history.fleet.empty or history.health.empty:
        return
    health = history.health
    warranted = health["reference_kwh"].where(health["reference"].isin(["warranted"]))
    health = health[["turbine", "month", "in_baseline", "energy_kwh"]].assign(
        warranted_kwh=warranted
    )
    months = history.fleet.merge(health, how="left", on=["turbine", "month"])
    months = months.sort_values(["turbine", "month"], ignore_index=True)
    columns = {
        name: months[name].to_numpy(dtype=float, na_value=np.nan)
        for name in (*MONTH_COLUMNS, "in_baseline", "energy_kwh", "warranted_kwh")
    }
    month = months["month"].to_numpy().astype("datetime64[M]")
    for turbine, rows in months.groupby("turbine").indices.items():
        baseline = np.flatnonzero(columns["in_baseline"][rows] == 1)
        own = {name: values[rows] for name, values in columns.items()}
        yield Indices(turbine, month[rows], own, int(baseline.max(initial=0)) + 1)


def _with_farm_spread(all_indices: list[Indices]) -> Iterator[Indices]:
    """Gives each turbine the median spread of the turbines whose baselines end no later."""
    ends = np.array([indices.month[indices.baseline_months - 1] for indices in all_indices])
    fleet = np.array([astuple(indices.fleet_index.spread()) for indices in all_indices])
    strong = np.array([astuple(indices.strong_index.spread()) for indices in all_indices])
    for indices, end in zip(all_indices, ends, strict=True):
        farm, strong_farm = (_median(spreads[ends <= end]) for spreads in (fleet, strong))
        yield replace(indices, farm=farm, strong_farm=strong_farm)


def _median(spreads: FloatArray) -> Spread:
    known = spreads[np.isfinite(spreads[:, 0])]
    return Spread(*np.median(known, axis=0)) if known.size else Spread()


def _alone(indices: Indices) -> Iterator[tuple[date, Note]]:
    """A note on the first month of each spell that the turbine ran without a comparison."""
    ran = np.flatnonzero(np.isfinite(indices.columns["own_ratio"]))
    alone = ~indices.fleet.known[ran]
    message = (
        "No neighbour with a common baseline ran beside it, so fleet_ratio and the neighbour "
        "ratios are NULL until one does. Findings fall back on its own baseline, where only "
        "larger changes show."
    )
    for place in ran[alone & ~np.append(False, alone[:-1])]:
        yield indices.date_of(place), Note("not_compared", "info", message)


def _vane_jumps(indices: Indices, least_deg: float) -> Iterator[tuple[date, Note]]:
    for place, jump_deg in vane_jumps(indices.columns["vane_offset_deg"], least_deg):
        doubt = " With one neighbour, it may be that turbine's vane." * indices.has_one_neighbour
        message = (
            f"The wind direction jumped by {jump_deg:+.0f}° against the neighbours, as when a "
            "vane or a nacelle's north is replaced or reset. The comparison with the "
            f"neighbours allows for it; other uses of the direction do not.{doubt} If nobody "
            "worked on it then, have the vane and the nacelle's north checked."
        )
        yield indices.date_of(place), Note("vane_jump", "warning", message)
