"""What needs attention, from the monthly tables."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass, field, replace
from datetime import date

import numpy as np
import pandas as pd

from windvitals.config.farm import FarmSettings
from windvitals.config.findings import FindingSettings
from windvitals.config.notes import Note
from windvitals.methods.changes.indices import Indices
from windvitals.methods.changes.noise import Spread
from windvitals.methods.farm.findings import shared_findings
from windvitals.methods.findings.alike import beside_common, common_changes, is_settled
from windvitals.methods.findings.caps import beside_caps, beside_losses
from windvitals.methods.findings.farmwide import Farm, farmwide_findings
from windvitals.methods.findings.finding import Finding
from windvitals.methods.findings.misread import is_misread, misread_months, misread_parts
from windvitals.methods.findings.outages import data_gaps, known_losses
from windvitals.methods.findings.peers import from_first_day
from windvitals.methods.findings.performance import performance_findings
from windvitals.methods.findings.spells import losses_without
from windvitals.methods.findings.vanes import vane_jumps
from windvitals.methods.fleet.comparison import MONTH_COLUMNS
from windvitals.methods.journal.series import Journal
from windvitals.methods.records.arrays import FloatArray
from windvitals.methods.records.turbine import Turbine
from windvitals.methods.warranty.windows import VerifiedWindows, WarrantyMonths


@dataclass(frozen=True)
class History:
    """All months of `fleet_months`, `health_index`, `availability` and `energy_loss`.

    `spells`, `extents` and `runs` are `loss_spells`, `month_extents` and `farm_runs`; without them
    nothing is taken to be shared. `explained_gaps` has the unusable `hours` by `turbine` and
    `month` that a sensor fault's finding is about.
    """

    turbines: Sequence[Turbine]
    fleet: pd.DataFrame
    health: pd.DataFrame
    availability: pd.DataFrame
    losses: pd.DataFrame
    # Read when asked for, since a whole farm's sums are large.
    warranty: Callable[[str], WarrantyMonths | None] | None = None
    # The last month of each name that another carries on.
    renamed: Mapping[str, date] = field(default_factory=dict)
    spells: pd.DataFrame = field(default_factory=pd.DataFrame)
    extents: pd.DataFrame = field(default_factory=pd.DataFrame)
    runs: pd.DataFrame = field(default_factory=pd.DataFrame)
    explained_gaps: pd.DataFrame | None = None
    journal: Journal = field(default_factory=Journal)


@dataclass(frozen=True)
class Outcome:
    """The findings, and notes for `data_quality` with their turbine and month."""

    findings: tuple[Finding, ...]
    notes: tuple[tuple[str, date, Note], ...]


def find(history: History, settings: FindingSettings, farm: FarmSettings | None = None) -> Outcome:
    """Every episode in the history. After a turbine's baseline, no month looks ahead."""
    all_indices = turbine_indices(history)
    common = common_changes(all_indices, settings)
    findings: list[Finding] = []
    wind_doubts, notes = [*common], []
    for indices in all_indices:
        changes, withdrawn = performance_findings(indices, settings)
        changes, absorbed = beside_common(indices, changes, common)
        is_alone = not indices.fleet.known.any()
        wind_doubts += [f for f in changes if is_alone or f.kind == "anemometer_shift"]
        warranty = _warranty(history, indices.turbine, settings)
        found, doubts = from_first_day(indices, changes, settings, warranty)
        findings += found
        remarks = [*withdrawn, *absorbed, *doubts, *_vane_jumps(indices, settings.vane_jump_deg)]
        if len(history.turbines) > 1:
            remarks += _alone(indices)
        notes += [(indices.turbine, month, note) for month, note in remarks]
    findings += [f for f in common if not is_settled(f, findings, len(all_indices))]
    findings += _with_known_cause(history, wind_doubts, settings, farm or FarmSettings())
    findings = beside_caps(beside_losses(findings, history.availability, history.turbines))
    names = {None, *(turbine.name for turbine in history.turbines)}
    findings = sorted((f for f in findings if f.turbine in names), key=lambda f: f.finding_id)
    return Outcome(tuple(findings), tuple(note for note in notes if note[0] in names))


def turbine_indices(history: History) -> list[Indices]:
    """Each turbine's monthly series, as the detector tests them."""
    return list(_with_farm_spread(list(_indices(history))))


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


def _with_known_cause(
    history: History, wind_doubts: list[Finding], settings: FindingSettings, chart: FarmSettings
) -> list[Finding]:
    """Stops, caps, ice and gaps, and the control chart's runs. No energy is in two of them.

    What a misread wind explains goes first, then what the farm shares. The rest is the turbines'.
    """
    availability, losses, spells = history.availability, history.losses, history.spells
    if history.extents.empty:
        gaps = data_gaps(_before_renaming(history), settings, history.explained_gaps)
        return [*known_losses(losses, availability, settings), *gaps]
    latest = history.extents[history.extents["month"] == history.extents["month"].max()]
    # A month without any record is computed only if later ones exist, and so is a gap throughout.
    latest_hours, end = latest["recorded_hours"].max(), latest["recorded_until"].max()
    end = end if latest_hours else spells["end_time"].max()

    def of_turbines(losses: pd.DataFrame, explained: pd.DataFrame | None) -> list[Finding]:
        gaps = data_gaps(_before_renaming(history), settings, explained, latest_hours)
        return [*known_losses(losses, availability, settings), *gaps]

    shortfalls = misread_months(history.fleet, history.health, wind_doubts)
    misread = misread_parts(spells, shortfalls, history.turbines)
    losses = losses_without(losses, spells.assign(**misread))
    spells = spells.assign(**(spells[misread.columns] - misread)).query("hours > 0")
    farm = Farm(history.turbines, spells, availability, end, chart)
    shared, taken = farmwide_findings(farm, of_turbines(losses, history.explained_gaps))
    explained = [history.explained_gaps, taken.assign(hours=taken["unusable_hours"])]
    found = [*shared, *of_turbines(losses_without(losses, taken), pd.concat(explained))]
    charted = shared_findings(history.runs, latest["month"].max().date())
    return found + [f for f in charted if not is_misread(f, shortfalls) and not _is_told(f, found)]


def _is_told(charted: Finding, found: list[Finding]) -> bool:
    """Whether the labelled records have given a finding of its kind in one of its months."""
    return any(
        f.kind == charted.kind
        and f.first_month <= charted.last_month
        and charted.first_month <= f.last_month
        for f in found
    )


def _with_all_operation(history: History) -> pd.DataFrame:
    """`fleet_months`, with `own_energy_kwh` widened to all that a change in performance touches.

    That is the energy made without a known cause of loss, also outside the measurement sector and
    with a distrusted anemometer. A month that has only such energy gets a row.
    """
    if history.extents.empty:
        return history.fleet
    keys = ["turbine", "month"]
    made_kwh = history.availability.set_index(keys)["energy_kwh"].astype(float)
    touched_kwh = (made_kwh - history.extents.set_index(keys)["explained_kwh"]).clip(lower=0)
    months = history.fleet.set_index(keys)
    months = months.reindex(months.index.union(touched_kwh.index[touched_kwh > 0]))
    judged = months["own_hours"].groupby("turbine")
    is_between = judged.ffill().notna() & judged.bfill().notna()
    months = months[is_between].assign(own_energy_kwh=touched_kwh.reindex(months.index[is_between]))
    return months.fillna({"own_hours": 0.0, "own_energy_kwh": 0.0}).reset_index()


def _indices(history: History) -> Iterator[Indices]:
    if history.fleet.empty or history.health.empty:
        return
    health = history.health
    warranted = health["reference_kwh"].where(health["reference"].isin(["warranted"]))
    health = health[["turbine", "month", "in_baseline", "energy_kwh"]].assign(
        warranted_kwh=warranted
    )
    months = _with_all_operation(history).merge(health, how="left", on=["turbine", "month"])
    months = months.sort_values(["turbine", "month"], ignore_index=True)
    columns = {
        name: months[name].to_numpy(dtype=float, na_value=np.nan)
        for name in (*MONTH_COLUMNS, "in_baseline", "energy_kwh", "warranted_kwh")
    }
    month = months["month"].to_numpy().astype("datetime64[M]")
    for turbine, rows in months.groupby("turbine").indices.items():
        baseline = np.flatnonzero(columns["in_baseline"][rows] == 1)
        own = {name: values[rows] for name, values in columns.items()}
        yield Indices(
            turbine,
            month[rows],
            own,
            int(baseline.max(initial=0)) + 1,
            wind_covariance=history.journal.wind_covariance(turbine, month[rows]),
            renewed=history.journal.renewed(turbine, month[rows]),
        )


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
            f"The wind direction jumped by {jump_deg:+z.0f}° against the neighbours, as when a "
            "vane or a nacelle's north is replaced or reset. The comparison with the "
            f"neighbours allows for it; other uses of the direction do not.{doubt} If nobody "
            "worked on it then, have the vane and the nacelle's north checked."
        )
        yield indices.date_of(place), Note("vane_jump", "warning", message)
