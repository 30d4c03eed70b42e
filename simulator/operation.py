"""What a turbine makes of its wind, and what each fault takes from it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from windvitals.config.signals import SLOT_S
from windvitals.config.states import State
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray
from windvitals.methods.records.turbine import Turbine
from windvitals.simulator.controller import pitch_deg, rotor_speed_rpm, settings_of
from windvitals.simulator.controller_faults import HeatDerating
from windvitals.simulator.design import limit_in_gusts, limit_to_rated, rotor_share
from windvitals.simulator.events import Event, covered_s
from windvitals.simulator.faults import (
    Curtailment,
    Derating,
    Fault,
    IceStandstill,
    Icing,
    PerformanceLoss,
)
from windvitals.simulator.inflow import Inflow
from windvitals.simulator.noise import Noise
from windvitals.simulator.orders import Order, Sensed
from windvitals.simulator.rotor_faults import RotorFault
from windvitals.simulator.weather import Weather

CAUSES = ("alarm", "stopped", "curtailed", "derated", "icing", "underperformance")
# As shares of rated power: what a standing turbine draws, and how well a controller holds a limit.
IDLE_DRAW = 0.0015
CONTROL_RIPPLE = 0.002
FEATHERED_DEG = 88.0


@dataclass(frozen=True)
class Operation:
    """The turbine's true behaviour. `healthy_kw` is `power_kw` plus all of `lost_kw`."""

    power_kw: FloatArray
    healthy_kw: FloatArray
    lost_kw: dict[str, FloatArray]
    performance_ratio: FloatArray
    state: IntArray
    pitch_deg: FloatArray
    setpoint_kw: FloatArray
    alarm_s: FloatArray
    rotor_speed_rpm: FloatArray = field(default_factory=lambda: np.empty(0))


def operate(
    turbine: Turbine,
    inflow: Inflow,
    weather: Weather,
    faults: Sequence[Fault],
    events: Sequence[Event],
    noise: Noise,
    sensed: Sensed | None = None,
) -> Operation:
    """Where causes coincide, each loss goes to the first of `CAUSES` that explains it.

    Operating rules act on the `sensed` weather, by default the true one.
    """
    time, rated_kw = weather.time, turbine.rated_power_kw
    storm = inflow.true_ms > turbine.cut_out_ms
    unlimited = rotor_share(inflow.rotor_ms) * ~storm
    limited: Callable[[FloatArray], FloatArray] = limit_to_rated
    if weather.has_gusts:
        limited = partial(limit_in_gusts, intensity=inflow.std_ms / np.maximum(inflow.true_ms, 1))
    healthy = limited(unlimited)
    ice, iced_up = _ice(faults, weather)
    sensed = sensed or Sensed(time, inflow.true_ms, weather.direction_deg, weather.temperature_c)
    settings = settings_of(faults, sensed)
    kept = [f.kept(time, weather.direction_deg) for f in faults if isinstance(f, RotorFault)]
    caught = unlimited * np.prod(kept, axis=0)
    as_set = settings.limit * limited(caught / settings.limit)
    performance = _performance_ratio(faults, weather, caught)
    performance *= np.divide(as_set, healthy, out=np.ones(len(time)), where=healthy > 0)
    available = healthy * ice * performance
    ordered, shown, own_limit, halted = _limits(faults, sensed, available)

    # Shares of rated power that remain as one cause after the other takes its part.
    left = {"curtailed": np.minimum(healthy, ordered)}
    left["derated"] = np.minimum(left["curtailed"], own_limit)
    left["icing"] = np.minimum(left["derated"], healthy * ice)
    left["underperformance"] = running = np.minimum(np.minimum(ordered, own_limit), available)

    stops = [event for event in events if event.category.stops]
    alarm_s = covered_s((event for event in stops if event.logged), time)
    standing = np.maximum(covered_s(stops, time) / SLOT_S, settings.standing)
    ripple = noise.white("ripple")
    scale_kw = rated_kw * (1 + CONTROL_RIPPLE * ripple)
    idle_kw = -rated_kw * IDLE_DRAW * (1 + 0.2 * ripple)
    healthy_kw = np.where(healthy > 0, healthy * scale_kw, idle_kw)
    lost_kw = {
        "alarm": (healthy_kw - idle_kw) * alarm_s / SLOT_S,
        "stopped": (healthy_kw - idle_kw) * (standing - alarm_s / SLOT_S),
    }
    before = healthy
    for cause, after in left.items():
        lost_kw[cause], before = (before - after) * scale_kw * (1 - standing), after
    # A turbine that stands by order, or for ice, draws power as any other that stands.
    draw_kw = -idle_kw * (healthy > 0) * (1 - standing)
    lost_kw["curtailed"] += draw_kw * halted
    lost_kw["icing"] += draw_kw * (iced_up & ~halted)

    states = {
        State.ALARM: alarm_s > 0,
        State.LOW_WIND: inflow.true_ms < turbine.cut_in_ms,
        State.HIGH_WIND: storm,
        State.STOPPED: standing > 0,
        State.CURTAILED: (ordered < available) | halted,
        State.DERATED: own_limit < available,
        State.ICING: ice < 1,
    }
    spilled = np.where(running < available, caught - running, caught - 1.15 * settings.limit)
    angle_deg = pitch_deg(spilled, settings, noise)
    speed_rpm = rotor_speed_rpm(running, weather.air_density_kgm3, settings, noise)
    feathered = np.maximum(standing, storm | halted | iced_up)
    return Operation(
        power_kw=healthy_kw - sum(lost_kw.values()),
        healthy_kw=healthy_kw,
        lost_kw=lost_kw,
        performance_ratio=performance,
        state=np.select(list(states.values()), list(states), State.NORMAL).astype(np.int8),
        pitch_deg=angle_deg + (FEATHERED_DEG - angle_deg) * feathered,
        setpoint_kw=rated_kw * np.minimum(shown, 1),
        alarm_s=alarm_s,
        rotor_speed_rpm=speed_rpm * (1 - feathered),
    )


def _ice(faults: Sequence[Fault], weather: Weather) -> tuple[FloatArray, BoolArray]:
    """The share of power that ice leaves, and where it stops the rotor."""
    ratio, iced_up = np.ones(len(weather.time)), np.zeros(len(weather.time), bool)
    for fault in faults:
        if isinstance(fault, Icing):
            iced = fault.active(weather.time) & (weather.temperature_c < fault.below_c)
            ratio[iced] *= 1 - fault.loss_pct / 100
        elif isinstance(fault, IceStandstill):
            ratio[fault.active(weather.time)] *= 1 - fault.loss_pct / 100
            iced_up |= fault.stands(weather.time)
    return ratio * ~iced_up, iced_up


def _performance_ratio(
    faults: Sequence[Fault], weather: Weather, unlimited: FloatArray
) -> FloatArray:
    ratio = np.ones(len(weather.time))
    for fault in faults:
        if isinstance(fault, PerformanceLoss):
            kept = fault.ratio(weather.time)
            if fault.reaches_rated:
                turning = np.maximum(unlimited, 1e-9)
                kept = limit_to_rated(turning * kept) / limit_to_rated(turning)
            ratio *= kept
    return ratio


def _limits(
    faults: Sequence[Fault], sensed: Sensed, available: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray, BoolArray]:
    """As shares of rated power: the ordered limit, what the set point shows, and the own limit.

    Last come the slots in which an order stops the rotor.
    """
    halted = np.zeros(len(available), bool)
    ordered, shown, own = np.full((3, len(available)), np.inf)
    for fault in faults:
        if isinstance(fault, Derating):
            np.minimum(own, fault.share_of_rated, out=own, where=fault.active(sensed.time))
        elif isinstance(fault, HeatDerating):
            np.minimum(own, fault.limit(sensed), out=own)
        elif isinstance(fault, Curtailment):
            share = fault.share_of_available
            limit = fault.share_of_rated if share is None else share * available
            active = fault.active(sensed.time)
            np.minimum(ordered, limit, out=ordered, where=active)
            np.minimum(shown, limit, out=shown, where=active & fault.setpoint)
        elif isinstance(fault, Order):
            allowed = fault.limit(sensed, available)
            halted |= allowed == 0
            np.minimum(ordered, allowed, out=ordered)
            np.minimum(shown, fault.shown(sensed.time), out=shown)
    return ordered, shown, own, halted
