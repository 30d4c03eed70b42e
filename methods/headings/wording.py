"""What a finding says of a change of heading."""

from windvitals.methods.findings.wording import day_text, percent
from windvitals.methods.headings.episodes import Episode
from windvitals.methods.headings.jumps import MIN_TURN_DEG
from windvitals.methods.headings.moves import Move
from windvitals.methods.headings.power import yaw_cost
from windvitals.methods.headings.verdicts import MAX_YAW_DEG, Verdict
from windvitals.methods.sensors.faults import DIRECTION, NACELLE

NAMES = {NACELLE: "nacelle direction", DIRECTION: "wind direction"}
CHECK_READING = "Have the vane's alignment and the yaw encoder's north checked."
KEEP_ALIGNMENT = (
    "Ask whether the vane or the yaw offset was adjusted on that day. If so, the other turbines "
    "may gain from the same check."
)
AFTER_REPAIR = "Ask what turned the vane or the yaw offset, so that it does not happen again."
NO_ENERGY = "The comparison with the neighbours allows for the jump, and it counts no energy."
TIED = "It may be a neighbour's heading that turned, the other way."
LIKELY = "The loss is not yet clear enough to rule out that only the reading turned."
SETTLED = "The turn, which owes nothing to the anemometer, shows that it is the turbine."
# Why the power does not settle whether the nacelle turned, or only its reading.
DOUBTS = {
    Verdict.OPEN: "The power cannot tell whether the nacelle turned, or only its reading.",
    Verdict.GAIN: "The power rose with it, as when a yaw error is corrected.",
    Verdict.LOSS_TOO_LARGE: "The angle alone cannot cost that much, but it may be a part.",
    Verdict.LOSS_AT_ANOTHER_TIME: "But the power did not fall on that day.",
    Verdict.ANEMOMETER: "But its anemometer reads higher since, which would look the same.",
    Verdict.OTHER_CAUSE: "Something else changed at that time, and may be the cause of that.",
}


def turbine_evidence(episode: Episode) -> str:
    """The turn beside its loss or gain, and what became of it."""
    first = episode.first
    text = (
        f"On {day_text(first.day)} its {NAMES[first.signal]} turned by {first.turn.deg:+z.0f}° "
        f"against the neighbours'. {_power(first)}"
    )
    for move in episode.later:
        text += f" On {day_text(move.day)} it turned by {move.turn.deg:+z.0f}°, and a loss stayed."
    if end := episode.end:
        back = "back " * episode.is_undone_by(end)
        text += f" On {day_text(end.day)} it turned {back}by {end.turn.deg:+z.0f}°"
        size = end.change and percent(end.change.performance.size)
        text += f", and the power moved {size:+z.1f} %." if size else "."
    return text


def turbine_advice(episode: Episode) -> str:
    """What to do about a yaw error, or about its correction."""
    first = episode.first
    if not first.verdict.is_yaw:
        return KEEP_ALIGNMENT
    if episode.end:
        return AFTER_REPAIR
    way = "clockwise" if first.turn.deg > 0 else "anticlockwise"
    return (
        "Have the wind vane's alignment and the controller's yaw offset checked: seen from above, "
        f"the nacelle points about {abs(first.turn.deg):.0f}° further {way} than before. Resetting "
        "its north alone will not bring the power back."
    )


def reading_evidence(episode: Episode) -> str:
    """The jump of a reading, the later ones, and what the power says."""
    first = episode.first
    names = " and the ".join(NAMES[signal] for signal in first.turns)
    text = (
        f"The {names} jumped by about {first.step_deg:+z.0f}° against the neighbours on "
        f"{day_text(first.day)}"
    )
    text += "".join(f", by {m.step_deg:+z.0f}° on {day_text(m.day)}" for m in episode.later)
    if end := episode.end:
        left_deg = abs(episode.off_deg(end))
        within = f" to within {left_deg:.0f}°" * (left_deg >= MIN_TURN_DEG)
        text += f", and came back{within} on {day_text(end.day)}"
    elif episode.later:
        text += f", which leaves {episode.off_deg():+z.0f}°"
    move = episode.telling
    if move.verdict is Verdict.NACELLE_STAYED:
        why = "The nacelle direction did not jump, so only the reading is off."
    elif abs(move.turn.deg) > MAX_YAW_DEG:
        why = "No turbine runs that far askew, so only the reading is off."
    else:
        why = _power(move) + " So only the reading is off." * (move.verdict is Verdict.NO_LOSS)
    return " ".join(filter(None, (f"{text}.", NO_ENERGY, why)))


def _power(move: Move) -> str:
    if move.change is None:
        return ""
    moved, cost = move.change.performance, yaw_cost(move.turn.deg, move.change.elasticity)
    return (
        f"Standing {abs(move.turn.deg):.0f}° askew costs about {-percent(cost):.1f} %, and "
        f"the power in the same wind moved {percent(moved.size):+z.1f} % "
        f"(±{200 * moved.error:.1f})."
    )
