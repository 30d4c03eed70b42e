"""The faults of the causes benchmark: how each is drawn, and how it is added to real records."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windvitals.simulator.controller import settings_of
from windvitals.simulator.controller_faults import (
    CutInChange,
    CutOutChange,
    HeatDerating,
    PitchChange,
    PowerLimitChange,
    RotorSpeedChange,
)
from windvitals.simulator.design import KNEE, limit_to_rated
from windvitals.simulator.faults import AnemometerShift, Fault, PerformanceLoss, VaneOffset
from windvitals.simulator.operation import FEATHERED_DEG, IDLE_DRAW
from windvitals.simulator.orders import BatStops, NoiseMode, Order, SectorStops, Sensed
from windvitals.simulator.rotor_faults import LossInHours, LossInSector, RotorFault, YawError

# What a fault of a direction sensor is called here. `findings.cause` has no value for it.
VANE = "vane"
# Below this a real blade rests at its fine pitch, and above it the controller has turned it.
RESTING_BELOW_DEG = 0.0


class Dice:
    """Sizes of faults, rounded so that they can be printed in full."""

    def __init__(self, rng: np.random.Generator) -> None:
        self.rng = rng

    def size(self, low: float, high: float, digits: int = 1) -> float:
        return round(self.rng.uniform(low, high), digits)

    def signed(self, low: float, high: float) -> float:
        return self.size(low, high) * int(self.rng.choice([-1, 1]))

    def hours(self, earliest: int, latest: int) -> str:
        start = self.rng.integers(earliest, latest + 1)
        return f"{start:02}:00-{(start + self.rng.integers(6, 11)) % 24:02}:00"

    def sector(self, narrowest_deg: float, widest_deg: float) -> dict[str, float]:
        from_deg = self.size(0, 359, 0)
        to_deg = (from_deg + self.size(narrowest_deg, widest_deg, 0)) % 360
        return {"from_deg": from_deg, "to_deg": to_deg}


@dataclass(frozen=True)
class Kind:
    """A kind of fault, and its true cause. A draw that costs under `least_pct` is made again."""

    cause: str | None
    fault: type[Fault]
    options: Callable[[Dice], dict[str, object]]
    least_pct: float = 0.0


# A pattern may fall into hours, a sector or a heat that the site hardly has.
PATTERN_PCT = 1.5
KINDS = {
    "fine pitch": Kind(
        "pitch", PitchChange, lambda d: {"by_deg": d.signed(0.7, 3), "loss_pct": d.size(1, 5)}
    ),
    "rotor speed": Kind(
        "rotor_speed",
        RotorSpeedChange,
        lambda d: {"by_pct": d.signed(2, 6), "loss_pct": d.size(0.5, 4)},
    ),
    "power limit": Kind(
        "power_limit",
        PowerLimitChange,
        lambda d: {
            "share_of_rated": d.size(*(0.8, 0.96) if d.size(0, 1) < 0.75 else (1.04, 1.07), 2)
        },
    ),
    "yaw error": Kind("yaw", YawError, lambda d: {"by_deg": d.signed(10, 22)}),
    "loss in hours": Kind(
        "time_of_day",
        LossInHours,
        lambda d: {"hours": d.hours(0, 23), "loss_pct": d.size(10, 25)},
        PATTERN_PCT,
    ),
    "noise mode": Kind(
        "time_of_day",
        NoiseMode,
        lambda d: {"hours": d.hours(20, 23), "share_of_rated": d.size(0.55, 0.8, 2)},
        PATTERN_PCT,
    ),
    "bat stops": Kind(
        "time_of_day",
        BatStops,
        lambda d: {"hours": d.hours(19, 22), "wind_below_ms": d.size(5.5, 7)},
        PATTERN_PCT,
    ),
    "loss in a sector": Kind(
        "sector",
        LossInSector,
        lambda d: {**d.sector(40, 90), "loss_pct": d.size(10, 25)},
        PATTERN_PCT,
    ),
    "sector stops": Kind(
        "sector",
        SectorStops,
        lambda d: {**d.sector(20, 40), "wind_above_ms": d.size(6, 9)},
        PATTERN_PCT,
    ),
    "derating in heat": Kind(
        "heat",
        HeatDerating,
        lambda d: {"above_c": d.size(14, 24, 0), "pct_per_c": d.size(5, 15, 0)},
        PATTERN_PCT,
    ),
    "weak rotor": Kind(
        "rotor", PerformanceLoss, lambda d: {"loss_pct": d.size(4, 9), "reaches_rated": True}
    ),
    "anemometer": Kind("anemometer", AnemometerShift, lambda d: {"shift_pct": d.signed(3, 6)}),
    "vane offset": Kind(VANE, VaneOffset, lambda d: {"offset_deg": d.signed(10, 40)}),
    "cut-in": Kind(None, CutInChange, lambda d: {"cut_in_ms": d.size(4.5, 5.5)}),
    "cut-out": Kind(None, CutOutChange, lambda d: {"cut_out_ms": d.size(14, 17)}),
}


def with_fault(rows: pd.DataFrame, fault: Fault, rated_kw: float) -> pd.DataFrame:
    """Real records, by canonical names and in UTC, as they would have been with the fault."""
    rows = rows.copy()
    hit = (rows["turbine"] == fault.turbine) & fault.active(rows["time"].to_numpy("M8[s]"))
    own = rows[hit].copy()
    if isinstance(fault, AnemometerShift):
        own["wind_speed_ms"] *= 1 + fault.shift_pct / 100
    if isinstance(fault, YawError | VaneOffset):
        by_deg = fault.by_deg if isinstance(fault, YawError) else fault.offset_deg
        directions = ["wind_direction_deg", "nacelle_direction_deg"]
        own[directions] = (own[directions] + by_deg) % 360
    running = own["power_kw"] > 0
    own.loc[running, ["power_kw", "pitch_deg"]] = _operated(own[running], fault, rated_kw)
    rows.loc[hit] = own
    return rows


def _operated(rows: pd.DataFrame, fault: Fault, rated_kw: float) -> np.ndarray:
    """Power and pitch. The simulator's knee is undone to find what the rotor could have made."""
    signals = rows[["wind_speed_ms", "wind_direction_deg", "temperature_c"]].to_numpy().T
    sensed = Sensed(rows["time"].to_numpy("M8[s]"), *signals)
    share, pitch_deg = rows["power_kw"].to_numpy() / rated_kw, rows["pitch_deg"].to_numpy()
    settings, below_rated = settings_of([fault], sensed), np.minimum(share, 0.9999)
    caught = below_rated / (1 - below_rated**KNEE) ** (1 / KNEE)
    if isinstance(fault, RotorFault):
        caught *= fault.kept(sensed.time, sensed.direction_deg)
    elif isinstance(fault, PerformanceLoss):
        caught *= fault.ratio(sensed.time)
    available = share / below_rated * settings.limit * limit_to_rated(caught / settings.limit)
    made = available
    if isinstance(fault, Order):
        made = np.minimum(available, fault.limit(sensed, available))
    elif isinstance(fault, HeatDerating):
        made = np.minimum(available, fault.limit(sensed))
    if isinstance(fault, PitchChange):
        resting = pitch_deg < RESTING_BELOW_DEG
        lowest_deg = np.median(pitch_deg[resting]) + fault.by_deg
        pitch_deg = np.where(resting, pitch_deg + fault.by_deg, np.maximum(pitch_deg, lowest_deg))
    spilled = available - made + np.maximum(share - settings.limit, 0) * (settings.limit < 1)
    pitch_deg = pitch_deg + 9 * np.sqrt(spilled)
    standing = np.where(made == 0, 1, np.nan_to_num(settings.standing))
    power_kw = rated_kw * (made * (1 - standing) - IDLE_DRAW * standing)
    return np.column_stack([power_kw, pitch_deg + (FEATHERED_DEG - pitch_deg) * standing])
