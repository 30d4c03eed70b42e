"""Sets the findings of a trial against what was planted."""

from dataclasses import dataclass

import pandas as pd

from benchmarks.causes_farms import Planted
from benchmarks.causes_faults import VANE

NOT_FOUND = "not found"
OUTCOMES = ["right", "wrong", "open", NOT_FOUND]
DIRECTION_SIGNALS = ("north", "wind_direction_deg", "nacelle_direction_deg")
# A farm's own finding may move this far when a fault is added, and still be the same one.
SAME_START = pd.Timedelta(days=62)


@dataclass(frozen=True)
class Verdict:
    """What was made of one planted fault. `days_off` is its `onset_date` less the true one."""

    named: str
    outcome: str
    days_off: float = float("nan")
    confirmed: bool = False


def new_findings(findings: pd.DataFrame, untouched: pd.DataFrame) -> pd.DataFrame:
    """Those that the farm does not have without any planted fault."""
    keys = ["turbine", "kind", "cause", "signal", "certainty"]
    pairs = findings.merge(untouched[[*keys, "first_month"]], on=keys, suffixes=("", "_own"))
    own = pairs[(pairs["first_month"] - pairs["first_month_own"]).abs() <= SAME_START]
    return findings[~findings["finding_id"].isin(own["finding_id"])]


def findings_of(planted: Planted, findings: pd.DataFrame) -> pd.DataFrame:
    """The turbine's findings that reach the month of the onset or a later one."""
    month = pd.Timestamp(planted.fault.since.astype("M8[M]"))
    own = findings["turbine"] == planted.fault.turbine
    return findings[own & (findings["last_month"] >= month)]


def judge(planted: Planted, findings: pd.DataFrame) -> Verdict:
    """One wrong cause makes the verdict wrong, whatever else was said of the turbine."""
    verdicts = [_verdict(planted, row) for row in findings_of(planted, findings).itertuples()]
    order = ["wrong", "right", "open"]
    return min(
        verdicts,
        key=lambda v: (order.index(v.outcome), abs(v.days_off) if pd.notna(v.days_off) else 1e9),
        default=Verdict(NOT_FOUND, NOT_FOUND),
    )


def _verdict(planted: Planted, finding: tuple) -> Verdict:
    named = finding.cause if pd.notna(finding.cause) else "unknown"
    confirmed = finding.certainty == "confirmed"
    if finding.kind == "sensor_fault" and finding.signal in DIRECTION_SIGNALS:
        named = VANE if confirmed or planted.cause == VANE else "unknown"
    # `rotor` leaves the reason open, but does blame the turbine rather than a sensor.
    vague = ("unknown",) if planted.cause in ("anemometer", VANE) else ("unknown", "rotor")
    outcome = "right" if named == planted.cause else "open" if named in vague else "wrong"
    days_off = (finding.onset_date - pd.Timestamp(planted.fault.since)) / pd.Timedelta(days=1)
    return Verdict(named, outcome, days_off, confirmed)
