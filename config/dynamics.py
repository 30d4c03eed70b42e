"""The [dynamics] table of site.toml."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from windvitals.config.section import Section


class DynamicsSettings(Section):
    """The analysis of high-frequency data."""

    # As in the method of bins, so that the four curves can be compared.
    bin_width_ms: Annotated[float, Field(ge=0.1, le=2)] = 0.5
    # Height of a cell of the fields and of Rauh's histogram, in per cent of rated power.
    power_cell_pct: Annotated[float, Field(ge=0.25, le=10)] = 1.0
    # Faster data is thinned to this step: shorter ones add sensor noise and little else.
    step_s: Annotated[float, Field(ge=0.01, le=60)] = 1.0
    # Gusts, and a turbine's answer to them, last seconds; slower sampling sees neither.
    max_interval_s: Annotated[float, Field(gt=0, le=60)] = 5.0
    # In steps. Measurement noise must have lost its memory by the first lag.
    first_lag: Annotated[int, Field(ge=1, le=10)] = 1
    # In steps. Longer spans let the wind wander further from its bin.
    last_lag: Annotated[int, Field(ge=3, le=20)] = 3
    # Shutting down and starting up follow the controller's ramp, not the wind.
    stop_margin_s: Annotated[float, Field(ge=0, le=3600)] = 120.0
    # Operation that a bin needs for a point: a few dozen relaxation times.
    min_bin_minutes: Annotated[float, Field(ge=1)] = 5.0
    # Operation that a month needs: less gives too few 10-minute blocks for error bars.
    min_hours: Annotated[float, Field(gt=0)] = 2.0

    @model_validator(mode="after")
    def _lags_span_two_steps(self) -> Self:
        if self.last_lag < self.first_lag + 2:
            raise ValueError(
                "telling diffusion from measurement noise takes three lags. "
                f"Set 'last_lag' to {self.first_lag + 2} or more."
            )
        return self
