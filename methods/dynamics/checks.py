"""When high-frequency data cannot carry the Langevin method, and what to tell its owner."""

from dataclasses import dataclass

import numpy as np

from windvitals.config.dynamics import DynamicsSettings
from windvitals.config.notes import Note
from windvitals.methods.dynamics.langevin import Langevin
from windvitals.methods.dynamics.samples import REGULATED_OF_RATED, Samples
from windvitals.methods.fitting.bins import bin_curve
from windvitals.methods.records.arrays import IntArray
from windvitals.methods.records.turbine import Turbine

TOO_SLOW = "sampled_too_slowly"
TOO_LITTLE = "too_little_data"
NO_RELAXATION = "no_relaxation"

# A logger's clock may run this much over its nominal interval.
CLOCK_TOLERANCE = 1.05
# Beyond one relaxation time per step, the return to the curve happens between the samples.
MAX_RELAXATION_PER_STEP = 1.0
# Departures from the curve that correlate less than this over one step are gone within it.
MIN_MEMORY = 0.1
# This many increments settle a correlation or a share to well under 0.01.
CHECKED_INCREMENTS = 200_000
# Three readings that bend by less than this share of their change lie on a line, bar rounding.
STRAIGHT_OF_CHANGE = 0.02
# Measured power does that a few times in a hundred; filled-in power, most of the time.
MAX_STRAIGHT_SHARE = 0.5
# Below this share of the operation in unbroken increments, the owner should see to the gaps.
MIN_COVERED = 0.5


@dataclass(frozen=True)
class Refusal:
    """Why a turbine-month has no curves."""

    status: str
    note: Note


def slow_logger(
    interval_s: float, held: int, rows: int, settings: DynamicsSettings
) -> Refusal | None:
    """Refuse stamps, or fresh readings, that come too seldom."""
    if interval_s * held <= CLOCK_TOLERANCE * settings.max_interval_s:
        return None
    found = f"The samples are {interval_s:.3g} s apart"
    if held > 1:
        found += f", and the wind speed or power changes only every {interval_s * held:.3g} s"
    return _too_slow(
        f"{found}; it needs a fresh reading at least every {settings.max_interval_s:g} s. "
        "Export at about 1 Hz without filling in values, or list these files under [[scada]].",
        rows,
    )


def too_short(hours: float, rows: int, settings: DynamicsSettings) -> Refusal:
    """Refuse a month in which the turbine was hardly seen running."""
    return _too_little(
        f"Only {hours:.2f} h show the turbine running with live wind speed and power; the Langevin "
        f"method needs {settings.min_hours:g} h. Export a longer stretch, and check the columns, "
        "their units and rated_power_kw.",
        rows,
    )


def too_broken(
    covered: float, rows: int, interval_s: float, settings: DynamicsSettings
) -> Refusal | None:
    """Refuse samples that too seldom follow each other at an even pace."""
    hours = covered * rows * interval_s / 3600
    if covered >= MIN_COVERED or hours >= settings.min_hours:
        return None
    return _too_little(
        f"Only {hours:.2f} h lie in runs of {settings.last_lag + 1} evenly spaced samples; the "
        f"Langevin method needs {settings.min_hours:g} h. Export at a fixed rate, with fewer gaps.",
        rows,
    )


def interpolated(samples: Samples, starts: IntArray, rows: int, turbine: Turbine) -> Refusal | None:
    """Refuse a power that runs in straight lines, as historians fill it in between readings."""
    starts = starts[:: -(-starts.size // CHECKED_INCREMENTS)]
    before, middle, after = (samples.power_kw[starts + lag] for lag in range(3))
    moving = (after != before) & (middle < REGULATED_OF_RATED * turbine.rated_power_kw)
    straight = np.abs(before - 2 * middle + after) <= STRAIGHT_OF_CHANGE * np.abs(after - before)
    if (straight & moving).sum() <= MAX_STRAIGHT_SHARE * moving.sum():
        return None
    return _too_slow(
        "The power runs in straight lines, so it was interpolated between slower readings. "
        "Export the recorded values, at about 1 Hz.",
        rows,
    )


def no_memory(
    samples: Samples, starts: IntArray, step_s: float, rows: int, settings: DynamicsSettings
) -> Refusal | None:
    """Refuse a power whose departures from its mean curve do not outlast one step."""
    starts = starts[:: -(-starts.size // CHECKED_INCREMENTS)]
    now, then = samples.take(starts), samples.take(starts + 1)
    curve = bin_curve(now.wind_speed_ms, now.power_kw, settings.bin_width_ms)
    before, after = (part.power_kw - curve.power_at(part.wind_speed_ms) for part in (now, then))
    if not before @ after < MIN_MEMORY * np.linalg.norm(before) * np.linalg.norm(after):
        return None
    return _too_slow(
        f"The power keeps no trace of its last sample after {step_s:.3g} s: it settles between "
        "the samples, or noise drowns it. Export at a higher rate.",
        rows,
    )


def unresolved(langevin: Langevin, step_s: float, rows: int) -> Refusal | None:
    """Refuse a relaxation that is too quick for the step, or that was not seen at all."""
    rate_per_s = langevin.relaxation_per_s
    if rate_per_s * step_s > MAX_RELAXATION_PER_STEP:
        return _too_slow(
            f"The power returns to its curve in less than the {step_s:.3g} s between readings. "
            f"Export at least every {step_s / 4:.2g} s.",
            rows,
        )
    if langevin.points and rate_per_s > 0:
        return None
    if not langevin.fields:
        return _too_little(
            "No wind-speed bin between cut-in and cut-out has enough operation for a fixed point. "
            "Export a longer stretch, and check that the wind speed is in m/s.",
            rows,
        )
    message = (
        "In no wind-speed bin is the power seen to return to a fixed point. Export a longer "
        "stretch in partial load, and check that the readings are not smoothed or interpolated."
    )
    return Refusal(NO_RELAXATION, Note("dynamics_relaxation", "warning", message, rows))


def unreadable(rows: int) -> tuple[Note, ...]:
    """A note on samples without two possible readings, if there are any."""
    message = "Samples with a missing or impossible wind speed or power count as gaps."
    return (Note("dynamics_unreadable", "info", message, rows),) if rows else ()


def set_aside(stopped: int, frozen: int, settings: DynamicsSettings) -> tuple[Note, ...]:
    """Notes on the samples that do not show a running turbine."""
    stops = f"Stops, and {settings.stop_margin_s:g} s on either side, are left out of the curves."
    stuck = "The wind speed or power was stuck for a minute or more. Check the sensor and logger."
    notes = (
        Note("dynamics_stops", "info", stops, stopped),
        Note("dynamics_frozen", "warning", stuck, frozen),
    )
    return tuple(note for note in notes if note.rows_affected)


def remarks(
    langevin: Langevin, interval_s: float, held: int, covered: float, rows: int
) -> tuple[Note, ...]:
    """What the reader of an accepted curve should know about it."""
    notes = []
    if held > 1:
        message = (
            f"Readings change only every {held * interval_s:.3g} s, so the repeats between them "
            "are left out of the increments. Export without filling in values."
        )
        notes.append(Note("dynamics_held_values", "warning", message, rows - rows // held))
    if covered < MIN_COVERED:
        message = (
            f"Gaps or uneven stamps leave {covered:.0%} of the operation for the Langevin curve. "
            "Export at one fixed rate."
        )
        notes.append(Note("dynamics_gaps", "warning", message, round((1 - covered) * rows)))
    if several := [f"{found[0].bin_ms:g}" for found in langevin.points if len(found) > 1]:
        message = (
            f"The power has several stable states at {', '.join(several)} m/s, as under derating "
            "or a change of mode. The health index follows the most frequent one."
        )
        notes.append(Note("dynamics_several_states", "info", message))
    return tuple(notes)


def _too_slow(reason: str, rows: int) -> Refusal:
    message = f"Sampled too slowly for the Langevin method. {reason}"
    return Refusal(TOO_SLOW, Note("dynamics_sampling", "error", message, rows))


def _too_little(message: str, rows: int) -> Refusal:
    return Refusal(TOO_LITTLE, Note("dynamics_coverage", "warning", message, rows))
