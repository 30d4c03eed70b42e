"""Farms in memory on which before-and-after tests are tried, and the tests' rows."""

from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import numpy as np

from windvitals.config.events import Event
from windvitals.config.loading import load_site
from windvitals.config.site import SiteConfig
from windvitals.methods.events.changes import Farm, Toggle
from windvitals.methods.events.records import Records
from windvitals.methods.records.arrays import BoolArray, FloatArray
from windvitals.methods.records.calendar import Span, add_months, month_start
from windvitals.methods.records.turbine import Turbine
from windvitals.simulator.farm import FarmSpec, simulate
from windvitals.tasks.comparing.inputs import SIGNALS, records_of
from windvitals.tasks.comparing.published import open_farm
from windvitals.tasks.comparing.rows import EventRows, designs_of, rows_of

# An aerodynamic gain fades over this last share of the way to rated power.
FADE_SHARE = 0.15
ARRAYS = ("state", "power_kw", "normalised_wind_ms", "direction_deg", "temperature_c", "alarm_s")


@dataclass(frozen=True)
class Trial:
    """A farm with all its records."""

    farm: Farm
    records: dict[str, Records]

    @property
    def span(self) -> Span:
        return Span(self.farm.first_day, add_months(self.farm.end_day, -1), self.farm.zone)

    def read(self, turbine: Turbine, span: Span) -> Records:
        """The part of a turbine's records that lies in the span."""
        own = self.records[turbine.name]
        rows = slice(*self.span.slot_of(np.array([span.start, span.end])))
        return replace(own, **{name: getattr(own, name)[rows] for name in ARRAYS})

    def since(self, day: date) -> BoolArray:
        """Whether each record is of that day or a later one."""
        return self.span.time >= month_start(day, self.farm.zone)

    def up_to(self, end_day: date) -> "Trial":
        """As it was before that first of a month. Only findings known by then are kept."""
        known = [
            replace(f, last_month=add_months(end_day, -1), ongoing=True)
            if f.last_month >= add_months(end_day, -1)
            else f
            for f in self.farm.findings
            if f.detected_month < end_day
        ]
        return Trial(replace(self.farm, end_day=end_day, findings=known), self.records)

    def changed(self, name: str, **arrays: np.ndarray) -> "Trial":
        """With other arrays for one turbine."""
        return Trial(self.farm, self.records | {name: replace(self.records[name], **arrays)})

    def gaining(self, name: str, rows: BoolArray, gain: float) -> tuple["Trial", float]:
        """With a gain at part load in some records, and the per cent that it adds to them."""
        own = self.records[name]
        power_kw = np.where(
            rows, with_gain(own.power_kw, own.turbine.rated_power_kw, gain), own.power_kw
        )
        made = (np.nansum(np.maximum(kw[rows], 0)) for kw in (power_kw, own.power_kw))
        return self.changed(name, power_kw=power_kw), 100 * (next(made) / next(made) - 1)

    def test(self, event: Event, *others: Event, **facts: object) -> EventRows:
        """The event's rows, with `others` in the journal and other `facts` of the `Farm`."""
        config = self.farm.config.model_copy(update={"events": (event, *others)})
        farm = replace(self.farm, config=config, **facts)
        return rows_of(farm, event, designs_of(farm, event), self.read)


def with_gain(power_kw: FloatArray, rated_kw: float, gain: float) -> FloatArray:
    """More power at part load, and none at rated power."""
    return power_kw * (1 + gain * np.clip((1 - power_kw / rated_kw) / FADE_SHARE, 0, 1))


def upgrade(day: date, *turbines: str, **more: object) -> Event:
    """An entry of the journal."""
    keys = {"name": "kit", "kind": "upgrade", "turbines": turbines, "date": day}
    return Event.model_validate(keys | more)


def toggling(first: date, days: int, hours: float) -> Toggle:
    """On for so many hours from the start of a UTC day, then off for as many, and so on."""
    start = np.datetime64(first, "us")
    edges = np.arange(
        start, start + np.timedelta64(days, "D"), np.timedelta64(int(60 * hours), "m")
    )
    periods = np.column_stack([edges[:-1], edges[1:]])
    return Toggle(periods[::2], periods[1::2])


def published_trial(site: Path) -> Trial:
    """A computed site, with its own states and findings."""
    with open_farm(site, load_site(site)) as (farm, read):
        span = Trial(farm, {}).span
        return Trial(farm, {turbine.name: read(turbine, span) for turbine in farm.fleet})


def simulated_trial(spec: FarmSpec) -> Trial:
    """A simulated farm with the true states, and without findings."""
    simulated, records = simulate(spec), {}
    for turbine in simulated.turbines:
        readings, truth = simulated.run(turbine.name)
        columns = {name: getattr(readings, name) for name in SIGNALS}
        records[turbine.name] = records_of(turbine, columns | {"state": truth.state})
    config = SiteConfig.model_validate(
        {
            "site": {"name": spec.name},
            "turbine_types": {"all": {"rated_power_kw": spec.rated_power_kw}},
        }
    )
    first = date.fromisoformat(f"{spec.first_month}-01")
    return Trial(Farm(config, simulated.turbines, first, add_months(first, spec.months)), records)
