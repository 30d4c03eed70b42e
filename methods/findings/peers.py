"""A turbine that has been weak from the first day, which its own baseline hides.

A low power curve alone may be an anemometer that reads high, and low power alone may be a wake.
Only where both are low, or the power at full load is, is the turbine blamed.
"""

import math
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from windvitals.config.findings import FindingSettings
from windvitals.config.notes import Note
from windvitals.methods.changes.indices import Indices
from windvitals.methods.findings.finding import Finding, FindingMonth
from windvitals.methods.findings.wording import energy_text, percent
from windvitals.methods.records.arrays import IntArray

# A month and a half of operation has seen most wind speeds and directions.
MIN_HOURS = 700.0
# Without full load to confirm it, a deficit must be this many times the least that is reported.
UNCONFIRMED_FACTOR = 1.5
# And the power at the same times must show this share of it.
POWER_SHARE = 0.7
# Standard deviations, in energy: of sound anemometers' calibration, and of a month's season.
CALIBRATION_ERROR = 0.02
SEASON_ERROR = 0.03


@dataclass(frozen=True)
class _Deficit:
    """A level as a logarithm, the half width of its interval, and what it was held against."""

    level: float
    margin: float
    against: str
    support: str


def from_first_day(
    indices: Indices, changes: list[Finding], settings: FindingSettings
) -> tuple[list[Finding], list[tuple[date, Note]]]:
    """`changes` with such a finding added. A gain that makes up for it ends it, and is dropped."""
    onset = min((f.first_month for f in changes), default=date.max)
    early = np.flatnonzero(indices.month[: indices.baseline_months] < np.datetime64(onset, "M"))
    hours = np.cumsum(indices.columns["own_hours"][early])
    if not early.size or hours[-1] < MIN_HOURS:
        return changes, []
    detected = indices.date_of(int(early[np.argmax(hours >= MIN_HOURS)]))
    curve, power, full_load = _peer_levels(indices, early)
    least = -math.log1p(-settings.min_peer_deficit_pct / 100)
    peers = float(np.fmax.reduce(indices.columns["peers"][early]))
    deficit = _against_peers(curve, power, full_load, peers, least)
    notes = [(detected, _calibration_note(curve))] if not deficit and curve < -least else []
    deficit = deficit or _against_warranty(indices, early, curve, settings.guarantee_pct)
    if deficit is None:
        return changes, notes
    gains = (f for f in changes if _seeming_gain(f, deficit))
    cure = min(gains, key=lambda f: f.first_month, default=None)
    finding = _finding(indices, deficit, detected, cure)
    return [finding, *(f for f in changes if f is not cure or f.kind != "improvement")], notes


def _peer_levels(indices: Indices, early: IntArray) -> tuple[float, float, float]:
    """Curve, power and full load against the peers, as they were before any change."""
    compared = early[indices.fleet.known[early]]
    if not compared.size:
        return math.nan, math.nan, math.nan
    fullest = compared[np.argmax(indices.columns["peers"][compared])]
    curve, power, full_load = (
        math.log(ratio) if (ratio := indices.columns[f"peer_{name}_ratio"][fullest]) > 0 else np.nan
        for name in ("curve", "power", "full_load")
    )
    # Those are means over the baseline, which a fault that began in it has lowered.
    start = float(
        np.average(indices.fleet.value[compared], weights=indices.columns["own_hours"][compared])
    )
    return curve + start, power + max(start, 0), full_load + max(start, 0)


def _against_peers(
    curve: float, power: float, full_load: float, peers: float, least: float
) -> _Deficit | None:
    against = "than its neighbours of the same type at the same wind speed"
    if max(curve, full_load) < -least / 2 and curve + full_load < -2 * least:
        # Power at full load owes nothing to an anemometer, so the other two only bound it.
        level = max(curve, min(full_load, power)) if curve < full_load else (curve + full_load) / 2
        support = (
            f"It is {-percent(full_load):.1f} % short at full load too, which neither a wake nor "
            "an anemometer explains."
        )
        return _Deficit(level, max(CALIBRATION_ERROR, abs(curve - full_load)), against, support)
    needed = UNCONFIRMED_FACTOR * least * math.sqrt(0.75 + 0.75 / peers) if peers > 0 else math.inf
    if curve < -needed and power < POWER_SHARE * curve:
        support = (
            f"It also makes {-percent(power):.1f} % less at the same times in a typical wind "
            "direction, so an anemometer alone does not explain it."
        )
        return _Deficit(max(curve, power), 2 * CALIBRATION_ERROR, against, support)
    return None


def _against_warranty(
    indices: Indices, early: IntArray, curve: float, guarantee_pct: float
) -> _Deficit | None:
    made, promised = (indices.columns[name][early] for name in ("energy_kwh", "warranted_kwh"))
    known = (made > 0) & (promised > 0)
    if not known.any():
        return None
    level = math.log(made[known].sum() / promised[known].sum())
    # The season cancels over a full year.
    margin = 2 * SEASON_ERROR * max(1 - known.sum() / 12, 0.1)
    # What sets it apart from its peers has been put down to its anemometer.
    if level - np.fmin(curve, 0) + margin >= math.log(guarantee_pct / 100):
        return None
    support = "This rests on the nacelle anemometer: check its calibration before a claim."
    margin = math.hypot(margin, 2 * CALIBRATION_ERROR)
    return _Deficit(level, margin, "than its warranted curve gives", support)


def _seeming_gain(finding: Finding, deficit: _Deficit) -> bool:
    """Whether the finding lifted the power curve by at least half of the deficit."""
    # A power curve moves about twice as far as the anemometer, the other way.
    per_size = {"improvement": 1, "anemometer_shift": -2}.get(finding.kind, 0)
    return per_size * finding.size_pct >= -percent(deficit.level) / 2


def _finding(indices: Indices, deficit: _Deficit, detected: date, cure: Finding | None) -> Finding:
    end = np.datetime64(cure.first_month if cure else date.max, "M")
    months = np.flatnonzero(indices.month < end)
    by_month_kwh = indices.columns["own_energy_kwh"][months] * math.expm1(-deficit.level)
    lost_kwh = float(by_month_kwh.sum())
    finding = Finding(
        finding_id=f"{indices.turbine}/first_day",
        turbine=indices.turbine,
        kind="underperformance",
        first_month=indices.date_of(0),
        last_month=indices.date_of(int(months[-1])),
        detected_month=detected,
        ongoing=cure is None,
        evidence=f"From its first month it made {-percent(deficit.level):.1f} % less power "
        f"{deficit.against}, {energy_text(lost_kwh)} in all. {deficit.support}",
        size_pct=percent(deficit.level),
        low_pct=percent(deficit.level - deficit.margin),
        high_pct=percent(deficit.level + deficit.margin),
        lost_kwh=lost_kwh,
        months=tuple(
            FindingMonth(indices.date_of(int(place)), percent(deficit.level), float(kwh))
            for place, kwh in zip(months, by_month_kwh, strict=True)
        ),
    )
    if cure and cure.kind == "anemometer_shift":
        doubt = "It ended when the anemometer changed, so the sensor is the likelier cause."
        return replace(finding, evidence=finding.evidence.replace(deficit.support, doubt))
    return finding


def _calibration_note(curve: float) -> Note:
    return Note(
        "low_curve",
        "info",
        f"The baseline power curve is {-percent(curve):.1f} % below those of its neighbours of the "
        "same type, but its power beside theirs does not confirm a loss. Check the anemometer's "
        "calibration.",
    )
