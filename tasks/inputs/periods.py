"""Periods of stored rows, as a user types and reads them."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

from windvitals.config.errors import ConfigError
from windvitals.config.section import clock_in
from windvitals.warehouse.versions import ALL_TIME, Extent, Interval

MAX_NAMES = 6
_WHEN = re.compile(r"[12]\d{3}-\d\d(?P<day>-\d\d(?P<time>[T ]\d\d:\d\d(Z|[+-]\d\d:\d\d)?)?)?")


def interval_of(first: str | None, last: str | None, zone: str) -> Interval:
    """From the start of one month, day or minute to the end of another."""
    start = ALL_TIME[0] if first is None else _bounds("--from", first, zone)[0]
    end = ALL_TIME[1] if last is None else _bounds("--to", last, zone)[1]
    if start >= end:
        raise ConfigError(f"--from {first} is after --to {last}. Swap them.")
    return start, end


def as_argument(time: datetime, zone: str) -> str:
    """A UTC time for `--from` or `--to`. Its offset settles the hour that autumn has twice."""
    return _local(time, zone).isoformat(timespec="minutes").replace("+00:00", "Z")


def described(extent: Extent, zone: str) -> str:
    """Such as "288 rows of T1 and T2, 2024-01-10 00:00 to 2024-01-10 23:50"."""
    rows = f"{extent.rows:,} row{'s' * (extent.rows != 1)}"
    if extent.first is None or extent.last is None:
        return rows
    first, last = (f"{_local(time, zone):%Y-%m-%d %H:%M}" for time in (extent.first, extent.last))
    turbines = f" of {listed(extent.turbines)}" if extent.turbines else ""
    return f"{rows}{turbines}, {first} to {last}"


def listed(names: Sequence[str], most: int = MAX_NAMES) -> str:
    """The names in a sentence, the surplus as a count."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def forget_command(path: str, options: str) -> str:
    """The command line that forgets rows of a file."""
    path = f"./{path}" if path.startswith("-") else path
    if not re.fullmatch(r"[\w./:-]+", path):
        # Every shell takes double quotes, but most look for these signs within them.
        path = f"'{path}'" if re.search(r'[$`"!]', path) else f'"{path}"'
    return f"`windvitals forget SITE {path} {options}".rstrip() + "`"


def _local(time: datetime, zone: str) -> datetime:
    return time.replace(tzinfo=UTC).astimezone(clock_in(zone))


def _bounds(option: str, text: str, zone: str) -> Interval:
    mistake = ConfigError(
        f"{option}: '{text}' is no month, day or time. Write it as 2024-03, 2024-03-15 or "
        "2024-03-15T08:30, in the site's time zone."
    )
    if not (given := _WHEN.fullmatch(text.strip())):
        raise mistake
    try:
        start = datetime.fromisoformat(given[0] if given["day"] else f"{given[0]}-01")
    except ValueError:
        raise mistake from None
    start = start.replace(tzinfo=start.tzinfo or clock_in(zone))
    if given["time"]:
        end = start.astimezone(UTC) + timedelta(minutes=1)
    elif given["day"]:
        end = start + timedelta(days=1)
    else:
        end = (start + timedelta(days=31)).replace(day=1)
    return start.astimezone(UTC).replace(tzinfo=None), end.astimezone(UTC).replace(tzinfo=None)
