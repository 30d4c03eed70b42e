"""Joins the moves of a heading into episodes, each from a move until the one that undoes it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import dropwhile

import numpy as np

from windvitals.methods.fleet.vanes import AGREEMENT_DEG, wrap_deg
from windvitals.methods.headings.jumps import are_together
from windvitals.methods.headings.moves import Move
from windvitals.methods.headings.verdicts import LIKELY_SIGMAS, MAX_YAW_DEG, Verdict

# A repair that also sets a new north shows only in the power, of which so much must return.
RECOVERED_SHARE = 0.75


@dataclass
class Episode:
    """The move that began it, the `later` ones that did not end it, and the one that did."""

    first: Move
    later: list[Move] = field(default_factory=list)
    end: Move | None = None

    @property
    def is_turbine(self) -> bool:
        """Whether the nacelle moved and the power with it, and not only a reading."""
        first = self.first
        return first.verdict.is_yaw or (first.verdict is Verdict.GAIN and first.effect is not None)

    def off_deg(self, *further: Move) -> float:
        """How far the heading is from where it was, after its moves and any further ones."""
        moves = (self.first, *self.later, *further)
        total_deg = sum(move.turn.deg if self.is_turbine else move.step_deg for move in moves)
        return float(wrap_deg(np.array(total_deg)))

    @property
    def telling(self) -> Move:
        """The first move that is small enough for a yaw error, or else the first."""
        moves = (move for move in (self.first, *self.later) if abs(move.turn.deg) <= MAX_YAW_DEG)
        return next(moves, self.first)

    def is_undone_by(self, move: Move) -> bool:
        """Whether the heading is back: within half of how far it was off, and AGREEMENT_DEG."""
        return abs(self.off_deg(move)) < min(abs(self.off_deg()) / 2, AGREEMENT_DEG)

    def is_repaired_by(self, move: Move) -> bool:
        """Whether a yaw error ends with this move.

        It does if the heading is back, unless the loss clearly stays: a north can be reset on a
        nacelle that still stands askew. At any other heading, the power must have come back.
        """
        if not (self.first.verdict.is_yaw and self.first.change):
            return False
        if move.change is None:
            return self.is_undone_by(move)
        loss, back = -self.first.change.performance.size, move.change.performance
        margin = LIKELY_SIGMAS * back.error
        if self.is_undone_by(move):
            return back.size >= loss / 2 or back.size + margin >= loss
        return back.size >= max(RECOVERED_SHARE * loss, margin)


def episodes_of(moves: Sequence[Move], least_deg: float) -> list[Episode]:
    """The farm's episodes. A turbine has at most one open episode of its readings.

    A move of the readings by less than `least_deg` begins none.
    """
    episodes: list[Episode] = []

    def open_ones(move: Move) -> list[Episode]:
        return [e for e in episodes if e.first.jump.turbine == move.jump.turbine and not e.end]

    for group in _ties(moves):
        # The power settles a tie: the others' jumps only mirror that of the one that it shows.
        repairs = [m for m in group if any(e.is_repaired_by(m) for e in open_ones(m))]
        for move in repairs or [m for m in group if m.verdict.is_yaw] or group:
            if not _continues(open_ones(move), move):
                episode = Episode(move)
                episodes += [episode] * (episode.is_turbine or abs(move.turn.deg) >= least_deg)
    return episodes


def _continues(episodes: Sequence[Episode], move: Move) -> bool:
    """Adds the move to the turbine's open episodes. False if it begins one of its own."""
    askew = [episode for episode in episodes if episode.first.verdict.is_yaw]
    reading = next((episode for episode in episodes if not episode.is_turbine), None)
    repaired = list(dropwhile(lambda episode: not episode.is_repaired_by(move), askew))
    is_new = Episode(move).is_turbine and not repaired and (move.verdict.is_yaw or not askew)
    is_on_top = move.verdict.is_turbine or any(episode.is_undone_by(move) for episode in askew)
    if repaired or is_new or (askew and is_on_top):
        for episode in repaired:
            episode.end = move
        for episode in askew[: len(askew) - len(repaired)]:
            episode.later.append(move)
        # A reading that was briefly far off has come back with this move.
        if reading and move.step_deg != move.turn.deg:
            reading.end = move
        return not is_new
    if reading and reading.is_undone_by(move):
        reading.end = move
    elif reading:
        reading.later.append(move)
    return reading is not None


def _ties(moves: Sequence[Move]) -> Iterator[list[Move]]:
    """The moves in the order of their days, with the tied ones of one day together."""
    left = sorted(moves, key=lambda move: (move.day, move.jump.turbine))
    while left:
        first = left[0].jump
        is_tied = [m.jump.tied and first.tied and are_together(m.jump, first) for m in left]
        yield [left[0], *(m for m, tied in zip(left[1:], is_tied[1:], strict=True) if tied)]
        left = [m for m, tied in zip(left[1:], is_tied[1:], strict=True) if not tied]
