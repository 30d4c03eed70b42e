"""A pattern in words, and what to do about it."""

from collections.abc import Sequence
from dataclasses import replace

from windvitals.methods.findings.finding import Cause
from windvitals.methods.findings.wording import day_text
from windvitals.methods.patterns.conditions import COLDEST_C, SECTOR_STEP_DEG, WIND_STEP_MS
from windvitals.methods.patterns.load import ByLoad
from windvitals.methods.patterns.pattern import HOURS, Pattern
from windvitals.methods.patterns.rules import clock_text

# A longer wait for the pattern's weather leaves its first day in doubt.
SURE_DAYS = 7
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
ELSEWHERE: dict[Cause, str] = {
    "time_of_day": "at other times",
    "sector": "in other directions",
    "heat": "in cooler air",
}
ORDERS: dict[Cause, str] = {
    "time_of_day": "for bats, noise, shadow or the market",
    "sector": "for loads or noise",
}
LOOK_AT: dict[Cause, str] = {
    "time_of_day": "the controller's timers and its noise, bat and shadow modes",
    "sector": "the controller's sector management",
}
DECLARE = "add the suggested rule to site.toml, and the energy will count as curtailed."
NO_WEEKDAYS = " A rule cannot name weekdays, so it covers the other days too."
SITE_CLOCK = " Its hours are by the site's clock, and cover both summer and winter time."
COOLING = (
    "Have the cooling checked: filters, fans, coolant and oil, and the temperatures of gearbox, "
    "generator and converter."
)
DISTURBED_SECTOR = (
    "Look for what is new in that direction, such as a turbine, a building or trees, and for "
    "anything on the nacelle that disturbs the anemometer or the vane. Ask whether sector "
    "management was set."
)
WAKE_OR_SENSOR = (
    "It fades at full load, as the loss in a new wake does. An anemometer that is disturbed from "
    "that side would show the same, with nothing lost."
)
LOGGED = (
    "The log shows these stops as faults: start from its codes in the table alarm_losses. If a "
    "code stands for an order, give it the category requested_shutdown under categories in "
    "[[alarms]]."
)
AT_LOAD = {
    "part": "At part load the rotor decides: look at the blades' surface, their fine pitch and "
    "the yaw alignment.",
    "full": "At full load the controller decides: look at its power limit, and at warnings of "
    "temperature or from the converter.",
}


def when_text(pattern: Pattern, zone: str, but: Sequence[str] = ()) -> str:
    """Such as "from 20:00 to 05:00 (UTC), above 10 °C, below 6.5 m/s", `but` for some axes."""
    window, parts = replace(pattern.window, conditions=pattern.window.without(*but)), []
    if hours := window.on(*HOURS):
        clock = (
            f"{clock_text(hours).replace('-', ' to ')} ({zone if hours.axis == 'clock' else 'UTC'})"
        )
        parts.append(f"from {'sunset to sunrise' if hours.axis == 'night' else clock}")
    if days := window.on("weekday"):
        first, last = WEEKDAYS[days.first], WEEKDAYS[(days.end - 1) % 7]
        parts.append(f"on {first}s" if days.count == 1 else f"{first} to {last}")
    if sector := window.on("sector"):
        edges = (f"{step * SECTOR_STEP_DEG % 360}°" for step in (sector.first, sector.end))
        parts.append(f"in wind from {' to '.join(edges)} by its own reading")
    if warmth := window.on("temperature"):
        parts.append(f"above {warmth.first + COLDEST_C} °C")
    if above := window.on("wind_above"):
        parts.append(f"above {above.first * WIND_STEP_MS:g} m/s")
    if below := window.on("wind_below"):
        parts.append(f"below {below.end * WIND_STEP_MS:g} m/s")
    return ", ".join(parts)


def pattern_text(pattern: Pattern, zone: str, stops: bool, subject: str = "it") -> str:
    """Where the loss sits, how deep it is, how often that was seen, and how sure its day is."""
    text, free = _contrast_text(pattern, zone, stops, subject), pattern.last_free
    if free and (pattern.onset - free).days > SURE_DAYS:
        text += (
            f" It may date from any day after {day_text(free)}: no such weather came in between."
        )
    return text


def _contrast_text(pattern: Pattern, zone: str, stops: bool, subject: str) -> str:
    when, elsewhere = when_text(pattern, zone), ELSEWHERE[pattern.cause]
    seen = f"in {len(pattern.occasions)} of the {pattern.compared} two-day periods that had both"
    if limit := pattern.heat_limit:
        fall = f"falls by about {100 * limit.slope:.0f} % of rated power with each degree"
        level = f"is about {100 * limit.top:.0f} % of rated power"
        shape = " and ".join([level] * (limit.top < 1) + [fall] * (limit.slope > 0))
        return (
            f"The loss comes {when}, under a limit that {shape}. Where the wind gave clearly more, "
            f"{subject} made {100 * pattern.depth:.0f} % less than {elsewhere}. That showed in "
            f"{len(pattern.occasions)} of the {pattern.compared} two-day periods with such weather."
        )
    if stops:
        inside_pct = min(100 * (pattern.depth + pattern.outside), 100)
        return (
            f"The stops come {when}: then {subject} stood for {inside_pct:.0f} % of the time, and "
            f"{elsewhere} for {100 * pattern.outside:.0f} %. That showed {seen}."
        )
    return (
        f"The loss comes {when}: then {subject} made {100 * pattern.depth:.0f} % less than "
        f"{elsewhere} in the same wind. That showed {seen}."
    )


def rule_name(pattern: Pattern, stops: bool) -> str:
    """A name for the entry, which the operator may replace by the reason."""
    return f"{'stops' if stops else 'limit'} by {pattern.cause.replace('_', ' ')}"


def order_text(pattern: Pattern) -> str:
    """Why a loss that looks ordered is unconfirmed."""
    return (
        f"That looks like an order, as {ORDERS[pattern.cause]}, and may be no fault of a turbine."
    )


def rule_advice(pattern: Pattern) -> str:
    """What to check about a pattern that has a suggested rule."""
    note = NO_WEEKDAYS if pattern.window.on("weekday") else ""
    if (hours := pattern.window.on(*HOURS)) and hours.axis not in ("clock", "night"):
        note += SITE_CLOCK
    if pattern.cause == "heat":
        return f"{COOLING} If the data sheet provides for it, {DECLARE}{note}"
    return (
        f"Ask whether it was ordered. If not, have {LOOK_AT[pattern.cause]} checked. "
        f"If it was, {DECLARE}{note}"
    )


def load_text(loss: ByLoad) -> str:
    """A sentence on a loss that only one load has."""
    return (
        f"The loss sits at {loss.only_at} load: its output moved {-100 * loss.part:+z.1f} % at "
        f"part load and {-100 * loss.full:+z.1f} % at full load."
    )
