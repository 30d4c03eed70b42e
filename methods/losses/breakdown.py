"""A period's lost energy by cause, by order and by alarm code."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windvitals.config.signals import SLOT_H
from windvitals.config.states import State
from windvitals.methods.filters.ordered_stops import ORDERED_STOPS
from windvitals.methods.filters.reasons import ReasonArray, order_name
from windvitals.methods.losses.energy import CAUSES, Losses, known_sum
from windvitals.methods.records.alarms import Overlap


@dataclass(frozen=True)
class CauseLoss:
    """A row of `energy_loss`."""

    cause: str
    hours: float
    lost_kwh: float
    unknown_hours: float


@dataclass(frozen=True)
class CodeLoss:
    """A row of `alarm_losses`."""

    code: str
    message: str | None
    category: str
    events: int
    hours: float
    lost_kwh: float


@dataclass(frozen=True)
class OrderLoss:
    """A row of `curtailment`."""

    reason: str
    hours: float
    lost_kwh: float


def losses_by_cause(losses: Losses) -> list[CauseLoss]:
    """The totals of each cause that occurs."""
    rows = []
    for cause in CAUSES:
        lost_kw = losses.lost_kw[losses.cause == cause]
        if lost_kw.size:
            unknown_hours = float(np.isnan(lost_kw).sum() * SLOT_H)
            lost_kwh = known_sum(lost_kw) * SLOT_H
            rows.append(CauseLoss(cause.label, lost_kw.size * SLOT_H, lost_kwh, unknown_hours))
    return rows


def losses_by_code(losses: Losses, logged: Overlap) -> list[CodeLoss]:
    """Shares each record's loss among its events by their seconds. Costliest first."""
    events = logged.events
    stops, cause = events.stops[logged.event], losses.cause[logged.slot]
    ordered = ~stops | np.isin(events.category, ORDERED_STOPS)[logged.event]
    to_blame = (stops & (cause == State.ALARM)) | (ordered & (cause == State.CURTAILED))
    slot_s = np.bincount(logged.slot, logged.seconds * to_blame, logged.slots)[logged.slot]
    share = np.divide(logged.seconds, slot_s, out=np.zeros(len(slot_s)), where=to_blame)
    lost_kwh = np.where(to_blame, losses.lost_kw[logged.slot], 0) * share * SLOT_H
    codes, first, of_event, count = np.unique(
        events.code.astype(str), return_index=True, return_inverse=True, return_counts=True
    )
    rows = []
    for index, code in enumerate(codes):
        own = of_event[logged.event] == index
        rows.append(
            CodeLoss(
                code=str(code),
                message=events.message[first[index]],
                category=events.category[first[index]],
                events=int(count[index]),
                hours=float(logged.seconds[own].sum() / 3600),
                lost_kwh=known_sum(lost_kwh[own]) if own.any() else 0.0,
            )
        )
    return sorted(rows, key=lambda row: (-np.nan_to_num(row.lost_kwh), -row.hours))


def losses_by_order(
    losses: Losses, reason: ReasonArray, rule_names: Sequence[str]
) -> list[OrderLoss]:
    """The `curtailed` loss by its reason. Rules of the same name share a row."""
    curtailed = losses.cause == State.CURTAILED
    codes: dict[str, list[int]] = {}
    for code in np.unique(reason[curtailed]).tolist():
        codes.setdefault(order_name(code, rule_names), []).append(code)
    lost_kw = {name: losses.lost_kw[curtailed & np.isin(reason, c)] for name, c in codes.items()}
    return [
        OrderLoss(name, kw.size * SLOT_H, known_sum(kw) * SLOT_H) for name, kw in lost_kw.items()
    ]
