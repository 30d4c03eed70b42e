"""A turbine that has been weak from the first day, which its own baseline hides.

A low power curve alone may be an anemometer that reads high, and low power alone may be a wake.
Only where both are low is the turbine reported, and only power at full load confirms it.
"""

import math
from dataclasses import dataclass
from datetime import date

import numpy as np

from windvitals.config.findings import FindingSettings
from windvitals.config.notes import Note
from windvitals.methods.changes.indices import Indices
from windvitals.methods.findings.finding import Finding, FindingMonth, unconfirmed
from windvitals.methods.findings.warranty import ENDED_BY_SENSOR, below_warranty
from windvitals.methods.findings.wording import energy_text, percent
from windvitals.methods.records.arrays import IntArray
from windvitals.methods.warranty.windows import Windows

# A month and a half of operation has seen most wind speeds and directions.
MIN_HOURS = 700.0
# Without full load to confirm it, a deficit must be this many times the least that is reported.
UNCONFIRMED_FACTOR = 1.5
# And the power at the same times must show this share of it.
POWER_SHARE = 0.7
# The standard deviation of sound anemometers' calibration, in energy.
CALIBRATION_ERROR = 0.02


@dataclass(frozen=True)
class _Deficit:
    """A level as a logarithm, the half width of its interval, and what bears it out."""

    level: float
    margin: float
    support: str
    doubt: str | None = None


def from_first_day(
    indices: Indices,
    changes: list[Finding],
    settings: FindingSettings,
    warranty: Windows | None = None,
) -> tuple[list[Finding], list[tuple[date, Note]]]:
    """`changes` with what is below its peers or its warranty. A gain that ends that is dropped."""
    onset = min((f.first_month for f in changes), default=date.max)
    early = np.flatnonzero(indices.month[: indices.baseline_months] < np.datetime64(onset, "M"))
    hours = np.cumsum(indices.columns["own_hours"][early])
    notes, unexplained = [], 0.0
    if early.size and hours[-1] >= MIN_HOURS:
        detected = indices.date_of(int(early[np.argmax(hours >= MIN_HOURS)]))
        curve, power, full_load = _peer_levels(indices, early)
        least = -math.log1p(-settings.min_peer_deficit_pct / 100)
        peers = float(np.fmax.reduce(indices.columns["peers"][early]))
        deficit = _against_peers(curve, power, full_load, peers, least)
        # What sets its curve apart from its peers', and is no finding, goes to its anemometer.
        unexplained = float(np.fmin(curve - (deficit.level if deficit else 0), 0))
        if deficit:
            gains = (f for f in changes if _seeming_gain(f, deficit))
            cure = min(gains, key=lambda f: f.first_month, default=None)
            kept = [f for f in changes if f is not cure or f.kind != "improvement"]
            changes = [_finding(indices, deficit, detected, cure), *kept]
        elif curve < -least:
            notes.append((detected, _calibration_note(curve)))
    return below_warranty(indices, changes, settings, warranty, unexplained), notes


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
    if max(curve, full_load) < -least / 2 and curve + full_load < -2 * least:
        # Power at full load owes nothing to an anemometer, so the other two only bound it.
        level = max(curve, min(full_load, power)) if curve < full_load else (curve + full_load) / 2
        support = (
            f"It is {-percent(full_load):.1f} % short at full load too, which neither a wake nor "
            "an anemometer explains."
        )
        return _Deficit(level, max(CALIBRATION_ERROR, abs(curve - full_load)), support)
    needed = UNCONFIRMED_FACTOR * least * math.sqrt(0.75 + 0.75 / peers) if peers > 0 else math.inf
    if curve < -needed and power < POWER_SHARE * curve:
        support = (
            f"It also makes {-percent(power):.1f} % less at the same times in a typical wind "
            "direction, so an anemometer alone does not explain it."
        )
        doubt = (
            "Its power at full load does not bear it out, and a sheltered place together with an "
            "anemometer that reads high would look the same."
        )
        return _Deficit(max(curve, power), 2 * CALIBRATION_ERROR, support, doubt)
    return None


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
    by_sensor = cure is not None and cure.kind == "anemometer_shift"
    finding = Finding(
        finding_id=f"{indices.turbine}/first_day",
        turbine=indices.turbine,
        kind="underperformance",
        first_month=indices.date_of(0),
        last_month=indices.date_of(int(months[-1])),
        detected_month=detected,
        ongoing=cure is None,
        evidence=f"From its first month it made {-percent(deficit.level):.1f} % less power "
        f"than its neighbours of the same type at the same wind speed, {energy_text(lost_kwh)} in "
        f"all.{'' if by_sensor else f' {deficit.support}'}",
        size_pct=percent(deficit.level),
        low_pct=percent(deficit.level - deficit.margin),
        high_pct=percent(deficit.level + deficit.margin),
        lost_kwh=lost_kwh,
        months=tuple(
            FindingMonth(indices.date_of(int(place)), percent(deficit.level), float(kwh))
            for place, kwh in zip(months, by_month_kwh, strict=True)
        ),
    )
    doubt = ENDED_BY_SENSOR if by_sensor else deficit.doubt
    return unconfirmed(finding, doubt) if doubt else finding


def _calibration_note(curve: float) -> Note:
    return Note(
        "low_curve",
        "info",
        f"The baseline power curve is {-percent(curve):.1f} % below those of its neighbours of the "
        "same type, but its power beside theirs does not confirm a loss. Check the anemometer's "
        "calibration.",
    )
