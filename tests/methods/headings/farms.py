"""A farm's daily headings and energies, written out with planted turns and losses."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from windvitals.config.findings import FindingSettings
from windvitals.methods.headings.differences import Differences
from windvitals.methods.headings.episodes import episodes_of
from windvitals.methods.headings.findings import with_episodes
from windvitals.methods.headings.jumps import LOOK_BACK_DAYS, new_jumps
from windvitals.methods.headings.moves import moves_of

DAILY_KWH = 10_000.0
YEAR = pd.date_range("2023-01-01", "2023-12-31")


@dataclass(frozen=True)
class Planted:
    """From `since` until `until`: the heading turned, and the power and the anemometer scaled."""

    turbine: str
    since: str
    until: str = "2100"
    deg: float = 0.0
    power: float = 1.0
    wind: float = 1.0
    signals: tuple[int, ...] = (0, 1)


def askew(turbine, since, until="2100", *, deg, **more):
    return Planted(turbine, since, until, deg, np.cos(np.radians(deg)) ** 2, **more)


class Farm:
    """Headings scatter by 1.5° a day and energies by 1.5 %. No day reaches rated power."""

    def __init__(self, *planted, turbines="ABCD", until="2023-12-31", signals=(0, 1), seed=0):
        random, shape = np.random.default_rng(seed), (len(turbines), YEAR.size)
        heading = random.uniform(0, 360, (len(turbines), 1)) + random.normal(0, 1.5, shape)
        heading = np.array([heading + (0 if n in signals else np.nan) for n in (0, 1)])
        power, wind = 1 + random.normal(0, 0.015, shape), np.ones(shape)
        for one in planted:
            row, days = turbines.index(one.turbine), (one.since <= YEAR) & (one.until > YEAR)
            heading[list(one.signals), row] += one.deg * days
            power[row, days] *= one.power
            wind[row, days] *= one.wind
        self.turbines, self.days = turbines, YEAR[until >= YEAR]
        self.heading, self.power, self.wind = (
            values[..., : self.days.size] for values in (heading, power, wind)
        )

    def differences(self, name, days=slice(None)):
        own = self.turbines.index(name)
        deg = (self.heading[:, [own]] - np.delete(self.heading, own, axis=1) + 180) % 360 - 180
        others = tuple(self.turbines.replace(name, ""))
        return Differences(others, self.days.to_numpy("M8[D]")[days], deg[..., days])

    def power_days(self, name):
        own, expected_kwh = self.turbines.index(name), DAILY_KWH * self.wind**3
        rows = [
            {
                "day": self.days,
                "neighbour": other,
                "energy_kwh": DAILY_KWH * self.power[own],
                "expected_kwh": expected_kwh[own],
                "other_kwh": DAILY_KWH * self.power[row],
                "other_expected_kwh": expected_kwh[row],
                "from_power_kwh": DAILY_KWH * self.power[row],
                "run_km": self.wind[own],
                "from_wind_km": self.wind[row],
                "slope_kwh": 3 * expected_kwh[own],
                "monthly_scatter": 0.005,
            }
            for row, other in enumerate(self.turbines)
        ]
        return pd.concat(map(pd.DataFrame, rows), ignore_index=True)

    def jumps(self):
        found = []
        for month in np.unique(self.days.month):
            first, end = np.searchsorted(self.days.month, [month, month + 1])
            days = slice(max(first - LOOK_BACK_DAYS, 0), end)
            recent = {name: self.differences(name, days) for name in self.turbines}
            found += new_jumps(recent, found, date(2023, month, 1))
        return sorted(found, key=lambda jump: (jump.day, jump.turbine))

    def findings(self, *given, **settings):
        jumps, chosen, moves, energy_kwh = self.jumps(), FindingSettings(**settings), [], {}
        for row, name in enumerate(self.turbines):
            moves += moves_of(name, self.differences(name), self.power_days(name), jumps, given)
            energy_kwh[name] = pd.Series(DAILY_KWH * self.power[row], self.days)
        last_months = dict.fromkeys(self.turbines, self.days[-1].date().replace(day=1))
        episodes = episodes_of(moves, chosen.min_turn_deg)
        return with_episodes(given, episodes, energy_kwh, last_months, chosen)
