"""What the model comparison tells the user about its input."""

from windvitals.config.notes import Note
from windvitals.methods.curves.conditions import WindSource
from windvitals.methods.curves.interface import NoNeighbours, NotApplicable, NoTurbulence
from windvitals.methods.records.arrays import BoolArray


def nothing_fitted(source: WindSource, reason: str) -> Note:
    """No method has a model of this wind source."""
    message = f"No power curve could be fitted on {source} wind: {reason}."
    return Note("curve_not_fitted", "warning" if source == "nacelle" else "info", message)


def failed_methods(source: WindSource, failures: dict[str, Exception]) -> tuple[Note, ...]:
    """A warning for each method that broke, and a remark for each reason to skip some."""
    notes = []
    skipped: dict[str, list[str]] = {}
    for name, failure in failures.items():
        if not isinstance(failure, NotApplicable):
            cause = f"{type(failure).__name__}: {failure}"
            message = f"{name} failed on {source} wind and is left out of the comparison ({cause})."
            notes.append(Note("curve_method_failed", "warning", message))
        elif not (source == "mast" and isinstance(failure, NoNeighbours | NoTurbulence)):
            skipped.setdefault(str(failure), []).append(name)
    for reason, names in skipped.items():
        message = f"Skipped {', '.join(names)} on {source} wind, because {reason}."
        notes.append(Note("curve_method_skipped", "info", message))
    return tuple(notes)


def named_model_replaced(named: str, chosen: str) -> Note:
    """The model that site.toml names is not among those fitted."""
    message = (
        f"[curves] model names {named}, which could not be fitted. "
        f"The expected power comes from {chosen}, the best by cross-validation."
    )
    return Note("curve_model_replaced", "warning", message)


def curve_continued(source: WindSource, highest_ms: float) -> Note:
    """The baseline ends on the slope of the curve."""
    message = (
        f"The baseline's {source} wind ends at {highest_ms:.1f} m/s, short of rated power. Above "
        "that, expected power follows the warranted curve's shape, or else the cube law."
    )
    return Note("curve_continued", "info", message)


def sparse_mast(with_mast: BoolArray) -> Note:
    """The two wind sources are scored on different records."""
    message = (
        f"The mast covers {with_mast.mean():.0%} of the baseline's normal records. Its methods are "
        "scored on those alone, so their errors do not compare with the nacelle's."
    )
    return Note("mast_coverage", "info", message, int((~with_mast).sum()))
