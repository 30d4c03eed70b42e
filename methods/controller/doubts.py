"""What else moves a controller's figures: the sensor, the unit, the hour and the heat."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from windvitals.methods.controller.days import known_median
from windvitals.methods.controller.series import Series
from windvitals.methods.controller.settings import CUT_OUT, LIMIT, PITCH, TOP_SPEED
from windvitals.methods.records.arrays import FloatArray

# Another view of the figure bears a change out if it shows this share of it, on so many days.
SHOWN_SHARE, MIN_VIEW_DAYS = 0.5, 2
# Blades that feather move further. A stuck signal does not, nor one in radians.
MIN_TRAVEL_DEG = 2.0
# No controller is set this far apart, as a level: it is another unit, or another shaft.
MAX_SPEED_LEVEL = 35.0
# No turbine is derated for heat in air as cool as this.
COOL_C = 15.0
# A limit that comes and goes within a week is an order or a fault, and `derating` tells it.
MIN_LIMIT_DAYS = 7
# Power at half load is compared over so many days on either side of a new limit. On La Haute Borne
# it then moves by less than these per cent 19 times in 20: against the neighbours', and by itself.
PART_LOAD_DAYS = 90
PART_LOAD_NOISE_PCT, LONE_PART_LOAD_NOISE_PCT = 3.0, 5.0


@dataclass(frozen=True)
class Contrast:
    """A turbine's days `after` a supposed change, against `before`. `size` is a level."""

    series: Series
    before: slice
    after: slice
    size: float

    def moved(self, values: FloatArray, days: int = MIN_VIEW_DAYS) -> float:
        """The median after less the median before. NaN unless each has so many days."""
        return known_median(values[self.after], days) - known_median(values[self.before], days)

    def moved_in(self, hours: FloatArray) -> float:
        """The same for some hours' level. If those were unknown before, the whole day's counts."""
        before = known_median(hours[self.before], MIN_VIEW_DAYS)
        if np.isnan(before):
            before = known_median(self.series.level[self.before])
        return known_median(hours[self.after], MIN_VIEW_DAYS) - before

    def covers(self, other: Series) -> bool:
        """Whether another turbine has figures both before and after."""
        return bool(np.isfinite(self.moved(other.level)))

    def shows(self, moved: float) -> bool:
        """Whether such a move bears the change out. An unknown one does not."""
        return bool(moved / self.size >= SHOWN_SHARE)


def is_setting(contrast: Contrast, unchanged: Sequence[Series]) -> bool:
    """Whether nothing but a setting explains the change. `unchanged` are peers without one."""
    series, name = contrast.series, contrast.series.setting.name
    if name == CUT_OUT.name:
        lower = contrast.after if contrast.size < 0 else contrast.before
        stops = np.isfinite(series.level[lower]) & ~series.is_bound[lower]
        return bool(stops.sum() >= series.setting.days) and _agrees(contrast, ())
    if not all(contrast.shows(contrast.moved_in(view)) for view in (series.daytime, series.night)):
        return False
    if name == LIMIT.name:
        return _is_limit(contrast, unchanged)
    if name == PITCH.name:
        way = [direction_of_travel(series, days) for days in (contrast.before, contrast.after)]
        return way[0] * way[1] > 0 and _agrees(contrast, unchanged)
    if series.setting.is_relative and abs(contrast.size) > MAX_SPEED_LEVEL:
        return False
    return name == TOP_SPEED.name or _agrees(contrast, unchanged)


def direction_of_travel(series: Series, days: slice) -> float:
    """+1 or −1, the way in which the blades feather. NaN if they were not seen to move.

    The first and the last day are left out, since a signal may stick or recover within them.
    """
    travel_deg = series.travel_deg[days][1:-1]
    return float(np.sign(known_median(travel_deg[np.abs(travel_deg) >= MIN_TRAVEL_DEG])))


def holds_in_cool_air(contrast: Contrast) -> bool | None:
    """Whether the lower limit was seen in air that is cool, or no warmer than at the higher one.

    None without a thermometer.
    """
    coolest_c, level = contrast.series.coolest_c, contrast.series.level
    low, high = (contrast.after, contrast.before)[:: 1 if contrast.size < 0 else -1]
    at_limit = level[low] < known_median(level[low]) + abs(contrast.size) / 2
    seen_c = coolest_c[low][at_limit & np.isfinite(coolest_c[low])]
    if not seen_c.size:
        return None
    return bool(seen_c.min() <= np.fmax(COOL_C, known_median(coolest_c[high])))


def spares_part_load(contrast: Contrast, unchanged: Sequence[Series]) -> bool | None:
    """Whether the power at half load stayed as it was, as it does under a new limit.

    A weak rotor, an anemometer that reads high and a power signal with another scale all move it
    at least as far as the highest power. None if it is nearer to unchanged than to that, but
    within its noise of that.
    """
    before, after = contrast.before, contrast.after
    near = replace(
        contrast,
        before=slice(max(before.stop - PART_LOAD_DAYS, 0), before.stop),
        after=slice(after.start, min(after.stop, after.start + PART_LOAD_DAYS)),
    )
    steady = [peer for peer in unchanged if not contrast.shows(contrast.moved(peer.level))]
    alone, moved = _cross_check(near, ()), _cross_check(near, steady)
    if np.isnan(moved) or near.shows(moved):
        return False
    if near.shows(alone) and abs(alone) > LONE_PART_LOAD_NOISE_PCT:
        return False
    noise = PART_LOAD_NOISE_PCT if steady else LONE_PART_LOAD_NOISE_PCT
    return True if abs(contrast.size - moved) >= noise else None


def _cross_check(contrast: Contrast, unchanged: Sequence[Series]) -> float:
    """How far the cross-check moved, less what the weather did to the peers'."""
    peers = np.array([contrast.moved(peer.cross_check) for peer in unchanged])
    return contrast.moved(contrast.series.cross_check) - np.nan_to_num(known_median(peers))


def _agrees(contrast: Contrast, unchanged: Sequence[Series]) -> bool:
    """Whether the change is also there by the wind, or by the neighbours' wind, where it is known.

    Power that is measured or made differently moves every curve against power, and an anemometer
    moves cut-in and cut-out. Neither moves the cross-check.
    """
    moved = _cross_check(contrast, unchanged)
    return bool(np.isnan(moved)) or contrast.shows(moved)


def _is_limit(contrast: Contrast, unchanged: Sequence[Series]) -> bool:
    """A limit lasts, holds in cool air, and leaves part load alone, as no loss or scale does."""
    seen = contrast.series.known(contrast.after.start, contrast.after.stop)
    return (
        seen[-1] - seen[0] >= MIN_LIMIT_DAYS
        and holds_in_cool_air(contrast) is not False
        and spares_part_load(contrast, unchanged) is not False
    )
