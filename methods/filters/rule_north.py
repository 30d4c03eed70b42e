"""Whether an operating rule's directions are from true north, or as the turbine reads them.

A controller acts on its own reading, but a permit states true directions. Where site.toml does not
say which of the two a rule quotes, the directions that only one of them covers decide.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from windvitals.methods.filters.band import Band
from windvitals.methods.filters.operating_rules import Rule, inside_any, rule_windows
from windvitals.methods.filters.outliers import MAD_SIGMAS
from windvitals.methods.records.arrays import BoolArray
from windvitals.methods.records.north import North
from windvitals.methods.records.readings import Readings
from windvitals.methods.records.turbine import Turbine

# An hour of records on each side, so that neither is judged on a stray one.
MIN_RECORDS = 6
# A rule acts in this share of its records at least, which a chance outage seldom fills.
MIN_HELD_SHARE = 0.3
# And so many times as often as in those that only the other north covers.
HELD_RATIO = 3.0


def with_north_of_stops(
    readings: Readings, rules: Sequence[Rule], north: North | None, band: Band, turbine: Turbine
) -> tuple[Rule, ...]:
    """The rules, each open one with the north by which these records were held back.

    A record is held back if it lies MAD_SIGMAS below the curve, as a standstill in wind does. A
    rule keeps the north that it has unless the records clearly show the other.
    """
    if north is None or not band.fitted or not any(rule.north_is_open for rule in rules):
        return tuple(rules)
    wind_ms, power_kw = readings.normalised_wind_ms, readings.normalised_power_kw
    can_tell = np.isfinite(power_kw) & (band.sigmas_off(wind_ms, 0 * power_kw) < -MAD_SIGMAS)
    can_tell &= wind_ms < turbine.cut_out_ms
    held = band.sigmas_off(wind_ms, power_kw) < -MAD_SIGMAS

    def inside(rule: Rule) -> BoolArray:
        return inside_any(rule_windows(readings, [rule]), len(readings)) & can_tell

    def settled(rule: Rule) -> Rule:
        other = replace(rule, north=None if rule.north else north)
        now, then = inside(rule), inside(other)
        here, there = held[now & ~then], held[then & ~now]
        if min(here.size, there.size) < MIN_RECORDS:
            return rule
        return other if there.mean() >= max(MIN_HELD_SHARE, HELD_RATIO * here.mean()) else rule

    return tuple(settled(rule) if rule.north_is_open else rule for rule in rules)
