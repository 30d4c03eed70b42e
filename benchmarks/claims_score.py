"""Sets one farm's published tables against its truth. `benchmarks.claims` has the definitions."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from benchmarks.claims_farms import Trial
from windvitals.config.signals import SLOT_H
from windvitals.config.states import State
from windvitals.simulator.data_faults import Renamed
from windvitals.simulator.farm import Truth, simulate
from windvitals.simulator.faults import (
    ColdSpell,
    Derating,
    IceStandstill,
    Icing,
    PerformanceLoss,
    Stop,
)

KIND_OF_CAUSE = {
    "alarm": "downtime",
    "stopped": "downtime",
    "derated": "derating",
    "icing": "icing",
    "underperformance": "underperformance",
}
KIND_OF_FAULT = {
    Stop: "downtime",
    Derating: "derating",
    Icing: "icing",
    IceStandstill: "icing",
    PerformanceLoss: "underperformance",
}
VERDICT = {"claimed_mwh": float, "never_mwh": float, "error_mwh": float, "active": object}
ENERGY_LOSS = {"turbine": str, "month": "M8[s]", "kind": str, **VERDICT}
CLAIMS = {"farm": int, "finding_id": str, "scope": str, "confirmed": bool, "evidence": str}
LOSSES = {"farm": int, "turbine": str, "fault": str, "lost_mwh": float, "outcome": str}


@dataclass(frozen=True)
class Published:
    findings: pd.DataFrame
    energy_loss: pd.DataFrame
    finding_months: pd.DataFrame | None = None


@dataclass(frozen=True)
class Score:
    """`claims` and `energy_loss` have a row for each turbine-month, `losses` for each true loss.

    `error_mwh` is the claimed less the true energy, where a true loss existed.
    """

    claims: pd.DataFrame
    energy_loss: pd.DataFrame
    losses: pd.DataFrame
    lost_mwh: float
    published: bool


def read_published(site: Path) -> Published | None:
    if not (results := site / "out" / "results.duckdb").exists():
        return None
    with duckdb.connect(results, read_only=True) as connection:
        there = {name for (name,) in connection.sql("SHOW TABLES").fetchall()}
        wanted = there & {"findings", "energy_loss", "finding_months"}
        return Published(**{name: connection.table(name).df() for name in wanted})


class Facts:
    """What truly happened on a farm, by turbine, month and kind of finding."""

    def __init__(self, trial: Trial) -> None:
        self.trial, self.names = trial, trial.spec.names
        self.known_as = {f.to: f.turbine for f in trial.spec.faults if isinstance(f, Renamed)}
        self.true_mwh: dict[tuple[str, pd.Timestamp, str], float] = {}
        self.planted: set[tuple[str, pd.Timestamp, str]] = set()
        self.storms: set[tuple[str, pd.Timestamp]] = set()
        self.losses: list[tuple[str, str, str, pd.Series]] = []
        farm = simulate(trial.spec)
        for name in self.names:
            self._add(name, farm.truth(name))

    def _add(self, turbine: str, truth: Truth) -> None:
        month = truth.time.astype("M8[M]").astype("M8[s]")
        by_cause = pd.DataFrame({cause: truth.lost_kw[cause] for cause in KIND_OF_CAUSE}, month)
        by_cause *= SLOT_H / 1000
        by_kind = {
            kind: by_cause[[c for c, k in KIND_OF_CAUSE.items() if k == kind]].sum(axis=1)
            for kind in set(KIND_OF_CAUSE.values())
        }
        for kind, mwh in by_kind.items():
            self.true_mwh |= {(turbine, m, kind): v for m, v in mwh.groupby(level=0).sum().items()}
        self.storms |= {(turbine, pd.Timestamp(m)) for m in month[truth.state == State.HIGH_WIND]}
        for name, fault in self.trial.planted:
            if (kind := KIND_OF_FAULT.get(type(fault))) and fault.turbine in (turbine, None):
                mwh = by_kind[kind][fault.active(truth.time)].groupby(level=0).sum()
                if len(mwh := mwh[mwh > 0]):
                    self.losses.append((turbine, name, kind, mwh))
                    self.planted |= {(turbine, m, kind) for m in mwh.index}

    def sharing(self, month: pd.Timestamp, kind: str) -> list[str]:
        """The turbines with a planted loss of this kind, if they are most of the farm."""
        hit = [name for name in self.names if (name, month, kind) in self.planted]
        return hit if 2 * len(hit) > len(self.names) else []

    def judge(
        self, turbine: str | None, month: pd.Timestamp, kind: str, mwh: float
    ) -> list[dict[str, object]]:
        """The verdicts on a month's claim, one for each turbine whose energy it is."""
        if turbine is not None:
            return [
                self._verdict(turbine, month, kind, mwh, (turbine, month, kind) in self.planted)
            ]
        sharing = {name: self.true_mwh[name, month, kind] for name in self.sharing(month, kind)}
        weights = sharing or dict.fromkeys(self.names, 1.0)
        return [
            self._verdict(name, month, kind, mwh * weight / sum(weights.values()), bool(sharing))
            for name, weight in weights.items()
        ]

    def _verdict(
        self, turbine: str, month: pd.Timestamp, kind: str, mwh: float, existed: bool
    ) -> dict[str, object]:
        beyond_mwh = mwh - self.true_mwh.get((turbine, month, kind), 0.0)
        # The simulator counts no loss in a storm, so such a claim has nothing to be sized against.
        if kind == "high_wind" and (turbine, month) in self.storms:
            beyond_mwh = 0.0
        return {
            "turbine": turbine,
            "month": month,
            "kind": kind,
            "claimed_mwh": mwh,
            "never_mwh": 0.0 if existed else max(beyond_mwh, 0.0),
            "error_mwh": beyond_mwh if existed else 0.0,
            "active": self._active(turbine, month),
        }

    def _active(self, turbine: str, month: pd.Timestamp) -> list[str]:
        start, end = month.to_datetime64(), (month + pd.offsets.MonthBegin()).to_datetime64()
        names = {
            name
            for name, fault in self.trial.planted
            if fault.turbine in (turbine, None) and not isinstance(fault, ColdSpell)
            if fault.since < end and fault.until > start
        }
        if not self.trial.elevation:
            names.add("elevation unset")
        return sorted(names) or ["nothing on that turbine in that month"]


def score(trial: Trial, published: Published | None) -> Score:
    facts = Facts(trial)
    claims, ledger, seen = [], [], []
    if published:
        booked = _booked_mwh(published.energy_loss, facts)
        ledger = [row for key, mwh in booked.items() for row in facts.judge(*key, mwh)]
        for finding in published.findings.itertuples():
            name = finding.turbine
            turbine = None if pd.isna(name) else facts.known_as.get(name, name)
            confirmed = getattr(finding, "certainty", "confirmed") == "confirmed"
            months = pd.date_range(finding.first_month, finding.last_month, freq="MS")
            seen += [
                (name, month, finding.kind, confirmed)
                for month in months
                for name in ([turbine] if turbine else facts.sharing(month, finding.kind))
            ]
            if not finding.lost_kwh > 0:
                continue
            about = {
                "farm": trial.number,
                "finding_id": finding.finding_id,
                "scope": "turbine" if turbine else "farm",
                "confirmed": confirmed,
                "evidence": finding.evidence,
            }
            as_booked = [booked.get((turbine, month, finding.kind), 0.0) for month in months]
            spread = _spread(finding.finding_id, pd.Series(as_booked, months), published)
            claims += [
                about | row
                for month, mwh in (spread * finding.lost_kwh / 1000).items()
                for row in facts.judge(turbine, month, finding.kind, mwh)
            ]
    return Score(
        claims=_table(claims, CLAIMS | ENERGY_LOSS),
        energy_loss=_table(ledger, ENERGY_LOSS),
        losses=_table(list(_outcomes(facts, set(seen))), LOSSES),
        lost_mwh=sum(facts.true_mwh.values()),
        published=published is not None,
    )


def _booked_mwh(rows: pd.DataFrame, facts: Facts) -> dict[tuple[str, pd.Timestamp, str], float]:
    rows = rows[rows.cause != "curtailed"]
    keys = [rows.turbine.replace(facts.known_as), rows.month, rows.cause.replace(KIND_OF_CAUSE)]
    return (rows.lost_kwh.groupby(keys).sum() / 1000).to_dict()


def _spread(finding_id: str, as_booked: pd.Series, published: Published) -> pd.Series:
    """Each month's share of a finding's energy."""
    weights = [as_booked, pd.Series(1.0, as_booked.index)]
    if (months := published.finding_months) is not None:
        weights.insert(0, months[months.finding_id == finding_id].set_index("month").lost_kwh)
    usable = (weight.fillna(0).clip(lower=0) for weight in weights)
    weight = next(weight for weight in usable if weight.sum() > 0)
    return weight / weight.sum()


def _outcomes(
    facts: Facts, seen: set[tuple[str, pd.Timestamp, str, bool]]
) -> Iterator[dict[str, object]]:
    for turbine, fault, kind, mwh in facts.losses:
        found = [any((turbine, m, kind, sure) in seen for m in mwh.index) for sure in (True, False)]
        yield {
            "farm": facts.trial.number,
            "turbine": turbine,
            "fault": fault,
            "lost_mwh": mwh.sum(),
            "outcome": ("confirmed", "unconfirmed", "missed")[np.argmax([*found, True])],
        }


def _table(rows: list[dict[str, object]], columns: dict[str, object]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=list(columns)).astype(columns)
