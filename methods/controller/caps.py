"""Whether a spell of derating is a plain limit on the power, judged on its own records.

The daily figure of the limit needs days of full wind, which a short or a low cap may not meet.
"""

from dataclasses import replace

import numpy as np

from windvitals.config.states import State
from windvitals.methods.controller.days import day_and_night, known_median
from windvitals.methods.controller.doubts import COOL_C
from windvitals.methods.controller.figures import FREE
from windvitals.methods.controller.settings import LIMIT
from windvitals.methods.findings.finding import Finding
from windvitals.methods.records.arrays import FloatArray, IntArray

# So large a share of the capped records must be by day, as many by night, and as many in cool air.
LEAST_SHARE = 0.1
LIMIT_ADVICE = (
    "Ask who limited the power and why: look in the controller's log for a power limit, or for a "
    "part that ran hot. If it was ordered, add the set point or an operating rule to site.toml."
)


def is_plain_cap(
    state: IntArray, power_kw: FloatArray, temperature_c: FloatArray, hour: IntArray
) -> bool:
    """Whether the `derated` records keep neither to some hours of the site's clock nor to heat.

    Air counts as cool up to COOL_C, or up to the median in which the turbine ran above the cap.
    """
    capped = state == State.DERATED
    if not capped.any():
        return False
    above = np.isin(state, FREE) & (power_kw > np.quantile(power_kw[capped], 1 - LEAST_SHARE))
    is_warm = temperature_c > np.fmax(COOL_C, known_median(temperature_c[above]))
    return all(rows[capped].mean() >= LEAST_SHARE for rows in (*day_and_night(hour), ~is_warm))


def as_limit(derating: Finding) -> Finding:
    """The finding with `power_limit` as its cause."""
    return replace(derating, cause=LIMIT.cause, advice=LIMIT_ADVICE)
