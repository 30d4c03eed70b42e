"""The exhibits of a change of heading: the heading and the power, on the same days."""

from collections.abc import Iterator
from datetime import date

import numpy as np
import pandas as pd

from windvitals.methods.findings.exhibits import Exhibit, Role, Trace
from windvitals.methods.findings.wording import day_text, percent
from windvitals.methods.headings.episodes import Episode
from windvitals.methods.headings.moves import SIDE, Move
from windvitals.methods.headings.power import PowerChange, yaw_cost
from windvitals.methods.headings.verdicts import MAX_YAW_DEG
from windvitals.methods.headings.wording import NAMES


def exhibits_of(episode: Episode) -> Iterator[Exhibit]:
    """The heading; and the power, unless the angle is beyond any yaw error."""
    move = episode.telling
    yield _heading(episode)
    if move.change and abs(move.turn.deg) <= MAX_YAW_DEG:
        yield _power(move, move.change)


def _heading(episode: Episode) -> Exhibit:
    first, end = episode.first, episode.end
    turn, deg = first.turn, pd.Series(first.turn.daily_deg, list(first.days)).dropna()
    last = (end or (first, *episode.later)[-1]).day + SIDE
    deg = deg[(deg.index >= first.day - SIDE) & (deg.index <= last)]
    until = end.day if end else date.max
    parts: tuple[tuple[str, Role, pd.Series], ...] = (
        ("Before", "before", deg[deg.index < first.day]),
        ("After", "after", deg[(deg.index >= first.day) & (deg.index < until)]),
        ("After it ended", "own", deg[deg.index >= until]),
    )
    return Exhibit(
        "heading",
        "The heading against the neighbours'",
        f"Each day's {NAMES[first.signal]} less that of {', '.join(turn.agreeing)}, while they ran "
        f"in wind. On {day_text(first.day)} it steps by {turn.deg:+z.1f}° "
        f"(±{2 * turn.error_deg:.1f}); + is clockwise. The neighbours share the wind, so the step "
        "is not the weather.",
        "Day",
        "Against the heading before (°)",
        tuple(
            Trace(name, role, list(days.index), days.tolist(), "points")
            for name, role, days in parts
            if len(days)
        ),
    )


def _power(move: Move, change: PowerChange) -> Exhibit:
    shown = 100 * np.expm1(change.daily)
    days = list(shown.index.date)
    is_before = shown.index.date < move.day
    before, after = shown[is_before], shown[~is_before]
    size_pct = percent(change.performance.size)
    cost_pct = percent(yaw_cost(move.turn.deg, change.elasticity))
    # A gain is that of a nacelle that stood askew before.
    cost_pct *= -1 if move.verdict.is_turbine and size_pct > 0 else 1
    return Exhibit(
        "daily_ratio",
        "The nacelle, or only its reading?",
        f"Energy for the measured wind against the neighbours'. Below rated power, a rotor that "
        f"stands askew makes cos² of the angle, so a true turn of {abs(move.turn.deg):.0f}° would "
        f"move it by {cost_pct:+z.1f} %, and a reading that jumps not at all. It moved by "
        f"{size_pct:+z.1f} % (±{200 * change.performance.error:.1f}). Calm days are not drawn.",
        "Day",
        "Against the level before (%)",
        (
            Trace("Before", "before", list(before.index.date), before.tolist(), "points"),
            Trace("After", "after", list(after.index.date), after.tolist(), "points"),
            Trace("If the nacelle turned", "reference", [move.day, days[-1]], [cost_pct] * 2),
            Trace(
                "Mean level",
                "fit",
                [days[0], move.day, move.day, days[-1]],
                [0, 0, size_pct, size_pct],
            ),
        ),
    )
