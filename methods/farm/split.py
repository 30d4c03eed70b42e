"""What a learner is given, and what it answers."""

from dataclasses import dataclass

from windvitals.methods.records.arrays import FloatArray

# The last quarter of the training period: with a fifth held out for the test, 60/20/20.
VALIDATION_SHARE = 0.25


@dataclass(frozen=True)
class Split:
    """Training records in time order, and the inputs of later test records."""

    inputs: FloatArray
    power_kw: FloatArray
    test_inputs: FloatArray
    seed: int = 0

    @property
    def early(self) -> slice:
        """The training records on which a learner fits while it still has a choice to make."""
        return slice(0, round(len(self.power_kw) * (1 - VALIDATION_SHARE)))

    @property
    def validation(self) -> slice:
        """The later training records, on which it makes that choice."""
        return slice(self.early.stop, None)


@dataclass(frozen=True)
class Prediction:
    """The power of the test records, and the chosen k if the learner has one."""

    power_kw: FloatArray
    k: int | None = None
