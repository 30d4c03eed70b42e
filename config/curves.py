"""The [curves] table of site.toml, and the registry of power-curve methods."""

from itertools import pairwise
from typing import Annotated

from pydantic import Field, PositiveFloat, field_validator

from windvitals.config.section import Section, did_you_mean

AUTO = "auto"

# Each method's name, and the module of methods/curves/models that has its `fit_<name>`.
# Of methods that score alike the earlier is chosen, so the simple ones come first.
METHODS = {
    "iec_bins": "points",
    "normalised_bins": "normalised_bins",
    "normalised_bins_by_sector": "normalised_bins",
    "polynomial": "polynomial",
    "polynomial_by_range": "polynomial",
    "polynomial_by_sector": "polynomial",
    "polynomial_by_range_and_sector": "polynomial",
    "lmeds_cubics": "robust",
    "lmeds_polygon": "robust",
    "knn": "points",
    "representative_points": "points",
    "logistic": "logistic",
    "monotone_spline": "spline",
    "turbulence_bins": "turbulence",
    "boosted_ambient": "ambient",
    "boosted_neighbours": "neighbours",
}
# These give points of their own for any period. The others are published for the baseline alone.
MEASURED_METHODS = ("iec_bins", "knn", "representative_points")


class CurveSettings(Section):
    """How the power-curve models are fitted, and which gives the expected power."""

    model: str = AUTO
    # Llombart's four: along the turbine row both ways, and across it both ways.
    sectors: Annotated[int, Field(ge=2, le=36)] = 4
    # The centre of the first sector. By default it follows from the turbines' positions.
    row_direction_deg: Annotated[float, Field(ge=0, le=360)] | None = None
    # Where the polynomials by range change over. By default they follow from the curve.
    speed_breaks_ms: tuple[PositiveFloat, ...] | None = None
    # Averages scatter down to a tenth, and stays close to each point of the curve.
    knn_k: Annotated[int, Field(ge=1)] = 100
    # Every fold costs one more fit of every method.
    folds: Annotated[int, Field(ge=2, le=10)] = 3

    @field_validator("model")
    @classmethod
    def _is_registered(cls, name: str) -> str:
        known = [AUTO, *METHODS]
        if name not in known:
            raise ValueError(f"'{name}' is not a power-curve method. {did_you_mean(name, known)}")
        return name

    @field_validator("speed_breaks_ms")
    @classmethod
    def _rises(cls, breaks_ms: tuple[float, ...] | None) -> tuple[float, ...] | None:
        if any(low >= high for low, high in pairwise(breaks_ms or ())):
            raise ValueError("the wind speeds must rise. Write them in order, such as [5, 12.5].")
        return breaks_ms
