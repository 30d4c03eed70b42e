"""Whether a change of heading is the nacelle's, or only that of its north.

A knocked vane and a reset encoder look alike in the directions. Only the first costs power.
"""

from enum import Enum, auto

from windvitals.methods.headings.power import PowerChange, yaw_cost

# A turbine that stood further askew would stop on its loads, and lose half its power until then.
MAX_YAW_DEG = 45.0
# A loss fits an angle from half to twice its cost: measured exponents of the cosine run from
# under 2 to 3, and the nacelle need not have stood straight before.
FITS = (0.5, 2.0)
# Near the lower end, an unrelated loss beside an encoder's jump is too likely for a claim.
CONFIRMS_FROM = 0.65
# Standard errors of a likely loss and of a sure one. The day is known, so no search inflates them.
LIKELY_SIGMAS, SURE_SIGMAS = 2.0, 2.5


class Verdict(Enum):
    """What the power says of a change of heading."""

    YAW = auto()
    LIKELY_YAW = auto()
    NO_LOSS = auto()
    OPEN = auto()
    LOSS_TOO_LARGE = auto()
    LOSS_AT_ANOTHER_TIME = auto()
    ANEMOMETER = auto()
    OTHER_CAUSE = auto()
    GAIN = auto()
    NACELLE_STAYED = auto()

    @property
    def is_yaw(self) -> bool:
        return self in (Verdict.YAW, Verdict.LIKELY_YAW)

    @property
    def is_turbine(self) -> bool:
        """Whether the power moved as the angle says: down, or up from an earlier error."""
        return self.is_yaw or self is Verdict.GAIN


def judge(angle_deg: float, change: PowerChange | None, is_detected: bool = False) -> Verdict:
    """Hold the change of power on the heading's day against what the angle would cost.

    If the monthly index has found that change too, it `is_detected` and needs no second test.
    """
    if abs(angle_deg) > MAX_YAW_DEG:
        return Verdict.NO_LOSS
    if change is None or (cost := -yaw_cost(angle_deg, change.elasticity)) <= 0:
        return Verdict.OPEN
    loss, error = -change.performance.size, change.performance.error
    if max(FITS[0] * cost, SURE_SIGMAS * error) <= -loss <= FITS[1] * cost:
        return Verdict.GAIN
    if loss < FITS[0] * cost:
        return Verdict.NO_LOSS if loss + SURE_SIGMAS * error < cost else Verdict.OPEN
    if loss < LIKELY_SIGMAS * error and not is_detected:
        return Verdict.OPEN
    if loss - LIKELY_SIGMAS * error > FITS[1] * cost:
        return Verdict.LOSS_TOO_LARGE
    at_once = -change.at_once.size
    if at_once < loss / 2 and at_once + LIKELY_SIGMAS * change.at_once.error < loss:
        return Verdict.LOSS_AT_ANOTHER_TIME
    # Vane and anemometer are often one instrument, and a new one may read high. Its share of the
    # loss is what the power beside the neighbours lacks, or what the higher wind speed explains.
    by_power, by_wind = 1 + change.power / loss, change.elasticity * change.wind / loss
    if min(by_power, by_wind) > 1 / 2:
        return Verdict.ANEMOMETER
    is_sure = loss >= max(SURE_SIGMAS * error, CONFIRMS_FROM * cost)
    return Verdict.YAW if is_sure and (by_power + by_wind) / 2 <= 1 / 2 else Verdict.LIKELY_YAW
