"""The [farm] table of site.toml."""

from typing import Annotated

from pydantic import Field, PositiveFloat

from windvitals.config.section import Section


class FarmSettings(Section):
    """The whole-farm models and their control charts."""

    # Kusiak, Zheng and Song chart pairs of records at four standard deviations.
    group_size: Annotated[int, Field(ge=2, le=36)] = 2
    sigmas: Annotated[float, Field(ge=1, le=10)] = 4
    # Their floor of 10 MW, as a share of their farm's capacity.
    low_output_pct: Annotated[float, Field(ge=0, le=50)] = 7
    # Weather moves a whole farm off its curve for an hour or two, but seldom for this long.
    min_run_hours: PositiveFloat = 6
    # A turbine shares a loss when it is this far below its own curve: more than the season does.
    min_loss_pct: Annotated[float, Field(gt=0, lt=100)] = 10
    # The compared models learn from this many records, spread evenly. The paper had 3,476.
    training_records: Annotated[int, Field(ge=500)] = 5000
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 0
