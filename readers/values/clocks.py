"""Local time to UTC, through the skipped hour of spring and the repeated hour of autumn."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo

import numpy as np

from windvitals.methods.records.arrays import BoolArray, IntArray

SECOND_US = 1_000_000
DAY_S = 86_400


@dataclass(frozen=True)
class Clock:
    """A zone's changes. The local times from `from_us[i]` to `to_us[i]` are skipped or repeated.

    `offsets_us[i]` holds before change i. A last change at the end of time closes the lists.
    """

    from_us: IntArray
    to_us: IntArray
    offsets_us: IntArray

    def change_at(self, local_us: IntArray) -> IntArray:
        """The change that each time lies in, or the next one."""
        return np.searchsorted(self.to_us, local_us, side="right")

    def skipped(self, local_us: IntArray) -> BoolArray:
        """Times that the clock never showed."""
        change = self.change_at(local_us)
        return (local_us >= self.from_us[change]) & (np.diff(self.offsets_us) > 0)[change]

    def repeated(self, local_us: IntArray) -> BoolArray:
        """Times that the clock showed twice."""
        change = self.change_at(local_us)
        return (local_us >= self.from_us[change]) & (np.diff(self.offsets_us) < 0)[change]

    def to_utc(self, local_us: IntArray, other_pass: BoolArray | bool = False) -> IntArray:
        """UTC. `other_pass` marks the times that lie on the other side of a change than usual.

        Usually a repeated time is before the change, and the moment that ends the repeated hour
        is after it.
        """
        change = self.change_at(local_us)
        if np.any(other_pass):
            change += other_pass * np.where(self.repeated(local_us), 1, -1)
        return local_us - self.offsets_us[change]


def clock_of(zone: str, first_year: int, last_year: int) -> Clock:
    """The clock of an IANA zone or a fixed offset, for these years."""
    changes = [c for year in range(first_year, last_year + 1) for c in _changes(zone, year)]
    offsets_s = np.array([_offset_s(zone, _new_year_s(first_year)), *(c[1] for c in changes)])
    utc_s = np.array([change[0] for change in changes], np.int64)
    never = np.iinfo(np.int64).max
    return Clock(
        from_us=np.append((utc_s + np.minimum(offsets_s[:-1], offsets_s[1:])) * SECOND_US, never),
        to_us=np.append((utc_s + np.maximum(offsets_s[:-1], offsets_s[1:])) * SECOND_US, never),
        offsets_us=np.append(offsets_s, offsets_s[-1]) * SECOND_US,
    )


def second_pass(
    local_us: IntArray, newest_first: bool, ends_hour: BoolArray
) -> tuple[BoolArray, bool]:
    """Which of one turbine's rows in a repeated hour are of its second pass, and if that is sure.

    In a file in true order the clock jumps back once. In one sorted by local time, each stamp
    stands twice in a row, but for one at the hour's edge if a stamp `ends_hour`. Otherwise the
    first occurrence of a stamp is taken for the earlier.
    """
    if newest_first:
        later, sure = second_pass(local_us[::-1], False, ends_hour[::-1])
        return later[::-1], sure
    steps = np.diff(local_us)
    jumps = np.cumsum(np.append(False, steps < 0))
    if jumps[-1] == 1 or (jumps[-1] == 0 and steps.all()):
        return jumps == 1, bool(jumps[-1])
    order = np.argsort(local_us, kind="stable")
    occurrence = np.empty(len(order), np.int64)
    occurrence[order] = np.arange(len(order)) - np.searchsorted(local_us[order], local_us[order])
    later = occurrence % 2 == 1
    unpaired = len(later) - 2 * later.sum()
    sure = bool(jumps[-1] == 0 and unpaired <= ends_hour.any())
    return later | (ends_hour & (ends_hour.sum() == 1)), sure


def _zone(name: str) -> tzinfo:
    if name[0] not in "+-":
        return ZoneInfo(name)
    offset = timedelta(hours=int(name[1:3]), minutes=int(name[4:6]))
    return timezone(-offset if name[0] == "-" else offset)


def _new_year_s(year: int) -> int:
    return int(datetime(year, 1, 1, tzinfo=UTC).timestamp())


def _offset_s(zone: str, utc_s: int) -> int:
    offset = datetime.fromtimestamp(utc_s, _zone(zone)).utcoffset()
    return int(offset.total_seconds()) if offset else 0


@cache
def _changes(zone: str, year: int) -> tuple[tuple[int, int], ...]:
    """The second of each change in a year, and the offset from then on."""
    changes = []
    for low in range(_new_year_s(year), _new_year_s(year + 1), DAY_S):
        high = low + DAY_S
        if (after := _offset_s(zone, high)) != _offset_s(zone, low):
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (low, middle) if _offset_s(zone, middle) == after else (middle, high)
            changes.append((high, after))
    return tuple(changes)
