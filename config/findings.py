"""The [findings] table of site.toml."""

from typing import Annotated, Any

from pydantic import Field, PositiveFloat, model_validator

from windvitals.config.section import Section

Percent = Annotated[float, Field(gt=0, lt=100)]


class FindingSettings(Section):
    """When a change is reported."""

    # Keeps false findings well under one in 20 turbine-years.
    threshold_sigma: Annotated[float, Field(ge=2, le=10)] = 3.3
    # Sound nacelle anemometers wander by enough to mimic anything smaller.
    min_change_pct: Percent = 2.0
    # Sound turbines of one type differ by a few per cent with their place and their sensors.
    min_peer_deficit_pct: Percent = 4.0
    # The usual level of a power-curve warranty.
    guarantee_pct: Annotated[float, Field(gt=0, le=110)] = 95.0
    # The contract's yearly mean wind at the hub. Without it, the mean of the measured wind.
    warranty_mean_wind_ms: Annotated[float, Field(ge=3, le=15)] | None = None
    # Shares of a month's potential energy. Service visits and resets stay below the first.
    downtime_pct: Percent = 5.0
    derating_pct: Percent = 2.0
    icing_pct: Percent = 2.0
    # A stop this long in a month is no routine, however little wind it missed.
    downtime_hours: PositiveFloat = 72.0
    # Three days of a month.
    data_gap_pct: Percent = 10.0
    # Clear of the 10° within which vanes agree, so an offset near that is not noted each month.
    vane_jump_deg: Annotated[float, Field(ge=10, le=180)] = 15.0
    # Sound headings part by up to 5° within weeks. A nacelle that is 8° askew loses about 2 %.
    min_turn_deg: Annotated[float, Field(ge=6, le=180)] = 8.0
    # Controllers hold these far more closely. A turbine whose figures scatter gets wider limits.
    min_pitch_change_deg: Annotated[float, Field(gt=0, le=20)] = 0.3
    min_rotor_speed_change_pct: Percent = 1.0
    # A day's highest power in full wind scatters by up to 3 % with that wind.
    min_power_limit_change_pct: Percent = 3.0

    @model_validator(mode="before")
    @classmethod
    def _turn_follows_jump(cls, given: Any) -> Any:
        """A site that has set only `vane_jump_deg` means that for its findings too."""
        if isinstance(given, dict) and isinstance(jump := given.get("vane_jump_deg"), int | float):
            return {"min_turn_deg": jump} | given if 10 <= jump <= 180 else given
        return given
