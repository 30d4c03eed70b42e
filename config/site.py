"""site.toml as a whole: the site, its turbines and its baseline."""

from typing import Annotated, Literal, Self

from pydantic import (
    Field,
    PositiveFloat,
    PositiveInt,
    ValidationInfo,
    field_validator,
    model_validator,
)

from windvitals.config.budget import Budget
from windvitals.config.checks import CheckSettings
from windvitals.config.contracts import Contract, check_contract_names
from windvitals.config.curves import CurveSettings
from windvitals.config.dynamics import DynamicsSettings
from windvitals.config.events import Event, check_names
from windvitals.config.farm import FarmSettings
from windvitals.config.filters import FilterSettings
from windvitals.config.findings import FindingSettings
from windvitals.config.notify import NotifySettings
from windvitals.config.operating_rules import OperatingRule
from windvitals.config.plant_sources import MeterSource, ReanalysisSource, with_names
from windvitals.config.section import Month, Section, Zone, did_you_mean
from windvitals.config.section import turbine_key as turbine_key
from windvitals.config.sensors import SensorSettings
from windvitals.config.sources import AlarmSource, HighFrequencySource, MastSource, ScadaSource
from windvitals.config.states import Category


class SiteFacts(Section):
    """The [site] table."""

    name: Annotated[str, Field(min_length=1)]
    timezone: Zone = "UTC"
    elevation_m: Annotated[float, Field(ge=-500, le=6000)] = 0
    price_per_mwh: PositiveFloat | None = None
    currency: str = ""
    asset_table: str | None = None

    @property
    def has_elevation(self) -> bool:
        """Whether `elevation_m` was stated, if only as 0. Otherwise sea level is an assumption."""
        return "elevation_m" in self.model_fields_set


class BaselineSettings(Section):
    """The months on which the models are fitted. By default, each turbine's first twelve."""

    first: Month | None = Field(None, alias="from")
    last: Month | None = Field(None, alias="to")

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.first and self.last and self.first > self.last:
            raise ValueError("'from' is later than 'to'. Swap them.")
        return self


class TurbineType(Section):
    """A turbine model's data sheet."""

    rated_power_kw: Annotated[float, Field(gt=0, le=50_000)]
    cut_in_ms: Annotated[float, Field(ge=0, le=10)] = 3.5
    cut_out_ms: Annotated[float, Field(gt=10, le=45)] = 25
    hub_height_m: PositiveFloat | None = None
    rotor_diameter_m: PositiveFloat | None = None
    regulation: Literal["pitch", "stall"] = "pitch"
    warranted_curve: str | None = None
    warranted_density_kgm3: Annotated[float, Field(ge=0.6, le=1.6)] | None = None
    warranted_turbulence: float | None = None

    @field_validator("warranted_turbulence")
    @classmethod
    def _is_an_intensity(cls, given: float | None) -> float | None:
        if given is not None and not 0 <= given <= 0.3:
            raise ValueError(f"{given:g} is no turbulence intensity. For 10 %, write 0.10.")
        return given


class TurbineEntry(Section):
    """One turbine's type and position."""

    type: str | None = None
    latitude: Annotated[float, Field(ge=-90, le=90)] | None = None
    longitude: Annotated[float, Field(ge=-180, le=180)] | None = None


class AvailabilitySettings(Section):
    """Which stops the contract does not hold against the turbine's time availability."""

    available_categories: tuple[Category, ...] = (
        Category.READY_STANDBY,
        Category.OUT_OF_ENVIRONMENTAL_SPECIFICATION,
    )


class RunSettings(Section):
    """How and when the work is done. No result depends on it."""

    task_runner: Literal["auto", "threads", "processes", "dask"] = "auto"
    workers: PositiveInt | None = None
    dask_address: str | None = None
    dask_wait_s: PositiveInt = 300
    database_memory_mb: Annotated[int, Field(ge=128)] = 200
    schedule: str = "0 6 2 * *"


class SiteConfig(Section):
    """Everything in one site.toml."""

    site: SiteFacts
    baseline: BaselineSettings = BaselineSettings()
    turbine_types: Annotated[dict[str, TurbineType], Field(min_length=1)]
    turbines: dict[str, TurbineEntry] = Field(default_factory=dict)
    scada: tuple[ScadaSource, ...] = ()
    alarms: tuple[AlarmSource, ...] = ()
    mast: tuple[MastSource, ...] = ()
    high_frequency: tuple[HighFrequencySource, ...] = ()
    meter: tuple[MeterSource, ...] = ()
    reanalysis: tuple[ReanalysisSource, ...] = ()
    budget: Budget | None = None
    contracts: tuple[Contract, ...] = ()
    checks: CheckSettings = CheckSettings()
    sensors: SensorSettings = SensorSettings()
    filters: FilterSettings = FilterSettings()
    operating_rules: tuple[OperatingRule, ...] = ()
    events: tuple[Event, ...] = ()
    curves: CurveSettings = CurveSettings()
    availability: AvailabilitySettings = AvailabilitySettings()
    findings: FindingSettings = FindingSettings()
    farm: FarmSettings = FarmSettings()
    dynamics: DynamicsSettings = DynamicsSettings()
    run: RunSettings = RunSettings()
    notify: NotifySettings = NotifySettings()

    @field_validator("reanalysis")
    @classmethod
    def _name_products(cls, sources: tuple[ReanalysisSource, ...]) -> tuple[ReanalysisSource, ...]:
        return with_names(sources)

    @field_validator("contracts")
    @classmethod
    def _contracts_differ(cls, contracts: tuple[Contract, ...]) -> tuple[Contract, ...]:
        check_contract_names(contracts)
        return contracts

    @field_validator("events")
    @classmethod
    def _read_journal(cls, events: tuple[Event, ...], info: ValidationInfo) -> tuple[Event, ...]:
        """An event may call a turbine by the name that it has in an export, before `rename`."""
        check_names(events)
        renames = [pair for source in info.data.get("scada", ()) for pair in source.rename.items()]
        in_use = {turbine_key(n) for n in (*info.data.get("turbines", ()), *dict(renames).values())}
        names = {turbine_key(old): new for old, new in renames if turbine_key(old) not in in_use}
        return tuple(event.renamed(names) for event in events)

    @model_validator(mode="after")
    def _turbines_have_a_type(self) -> Self:
        types = list(self.turbine_types)
        seen: dict[str, str] = {}
        for name, entry in self.turbines.items():
            if entry.type is None and len(types) > 1:
                raise ValueError(f"[turbines.{name}] needs a type: one of {', '.join(types)}.")
            if entry.type is not None and entry.type not in types:
                raise ValueError(
                    f"[turbines.{name}] has the type '{entry.type}', which is not under "
                    f"[turbine_types]. {did_you_mean(entry.type, types)}"
                )
            if (other := seen.setdefault(turbine_key(name), name)) != name:
                raise ValueError(f"[turbines.{name}] repeats [turbines.{other}]. Remove one.")
        return self

    def entry_of(self, turbine: str) -> TurbineEntry:
        """The turbine's own table, or an empty one."""
        key = turbine_key(turbine)
        listed = (entry for name, entry in self.turbines.items() if turbine_key(name) == key)
        return next(listed, TurbineEntry())

    def type_of(self, turbine: str) -> str | None:
        """The name of the turbine's type. None if there are several and it is not listed."""
        if len(self.turbine_types) == 1:
            return next(iter(self.turbine_types))
        return self.entry_of(turbine).type
