"""From changes of level to episodes: a departure, and the return that ends it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from windvitals.methods.changes.sizes import Change, ChangeFit

# A gain that has lasted this long is what later months are held to.
SETTLING_MONTHS = 4
# What is left after a return counts only if it stands this many standard errors from nothing.
REMAINDER_SIGMAS = 2.5


@dataclass
class Episode:
    """A departure from a level, until the return. Changes are given by position in their list.

    The sizes of `parts` add up to its size, and the last of them began it. `eased_by` are returns
    that went only part of the way, and `ended_by` is the one that ended it.
    """

    parts: list[int]
    inside_another: bool = False
    eased_by: list[int] = field(default_factory=list)
    ended_by: int | None = None


def group_changes(
    changes: Sequence[Change],
    fit: ChangeFit,
    min_size: float,
    is_lasting: Callable[[Episode], bool],
    is_masked: Callable[[Episode, int], bool] | None = None,
    is_expected: Callable[[Episode], bool] | None = None,
) -> list[Episode]:
    """Group changes in time order into episodes, given their fitted sizes.

    A change in the direction of the open episode begins another inside it. One against it eases the
    episode if a remainder stands out, and otherwise ends it; an overshoot that stands out goes on
    to the enclosing episode, or begins a new one. To stand out is to exceed both `min_size` and
    REMAINDER_SIGMAS standard errors.

    A gain that has held for SETTLING_MONTHS and `is_lasting` (is real, and no sensor's error)
    becomes the reference: a later fall ends it, and counts in full as a loss. A change by which
    the open episode only `is_masked` leaves it open, and begins one of its own. A gain that
    `is_expected`, as after a repair, is the reference at once.
    """
    episodes: list[Episode] = []
    open_ones: list[Episode] = []

    def stands_out(parts: list[int], sign: int) -> bool:
        left = fit.total(parts)
        return sign * left.size > max(min_size, REMAINDER_SIGMAS * left.error)

    for number, change in enumerate(changes):
        parts: list[int] | None = [number]
        while (
            parts and open_ones and (began := changes[open_ones[-1].parts[-1]]).sign != change.sign
        ):
            episode = open_ones[-1]
            if is_masked and parts == [number] and is_masked(episode, number):
                break
            settled = began.sign > 0 and change.first - began.first >= SETTLING_MONTHS
            net = [*episode.parts, *episode.eased_by, *parts]
            expected = began.sign > 0 and is_expected is not None and is_expected(episode)
            if expected or (settled and is_lasting(episode)):
                open_ones.pop().ended_by = number
            elif stands_out(net, began.sign):
                episode.eased_by += parts
                parts = None
            else:
                open_ones.pop().ended_by = number
                parts = net if stands_out(net, change.sign) else None
        if parts:
            episodes.append(Episode(parts, inside_another=bool(open_ones)))
            open_ones.append(episodes[-1])
    return episodes
