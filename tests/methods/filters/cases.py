"""Records for the labelling tests: a few written out, or a simulated turbine's."""

from functools import cache

import numpy as np

from windvitals.config.filters import FilterSettings
from windvitals.config.states import State
from windvitals.methods.filters.comparison import label_by_month
from windvitals.methods.filters.labelling import fit_screen
from windvitals.methods.records.readings import Readings
from windvitals.methods.records.turbine import Turbine
from windvitals.simulator.farm import FarmSpec, simulate

TURBINE = Turbine("T01", rated_power_kw=2000)
YEAR = slice(0, 52_560)


def records(wind_ms, power_kw, turbine=TURBINE, start="2024-01-01", **signals):
    """Consecutive records. A single value stands for all of them."""
    signals |= {"wind_speed_ms": wind_ms, "power_kw": power_kw}
    n = max(np.size(wind_ms), np.size(power_kw))
    time = np.datetime64(start, "s") + 600 * np.arange(n)
    return Readings.of(turbine, time, **{k: np.broadcast_to(v, n) for k, v in signals.items()})


def states_of(
    readings, turbine=TURBINE, baseline=slice(None), zone="UTC", fleet=(), rules=(), **settings
):
    """The states, with some of the same records as the baseline."""
    chosen = FilterSettings(**settings)
    screen = fit_screen(readings[baseline], turbine, fleet or [turbine], chosen, zone, rules)
    return label_by_month(readings, np.zeros(len(readings), bool), screen, turbine, chosen)


def names_of(readings, **options):
    """The same as one string."""
    return " ".join(State(state).label for state in states_of(readings, **options))


@cache
def simulated(*faults, months=14, **spec):
    """A turbine, its readings and their truth, from January 2022."""
    farm = simulate(FarmSpec(turbines=2, months=months, faults=faults, **spec))
    return farm.turbine("T01"), *farm.run("T01")


def share_of_loss_found(state, *faults, **spec):
    """The true shortfall of the records labelled so, over the true loss to that cause."""
    turbine, readings, truth = simulated(*faults, **spec)
    found = states_of(readings, turbine, YEAR) == state
    return (truth.healthy_kw - truth.power_kw)[found].sum() / truth.lost_kw[state.label].sum()
