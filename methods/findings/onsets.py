"""The day on which a finding began, from daily figures."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Self

import numpy as np
import pandas as pd

from windvitals.methods.records.arrays import FloatArray

# The rise of χ² that bounds the 95 % confidence set of a change point: −2 ln(1 − √0.95).
CONFIDENCE_CHI2 = 7.35
# A wider set is no date: first_month says as much.
MAX_SPAN_DAYS = 31
# Standard errors that the step must have in the daily figures alone.
MIN_STEP_SIGMAS = 4.0
# Days before the step that give it a level to leave, and days after it that show it to last.
MIN_DAYS_BEFORE, MIN_DAYS_AFTER = 10, 3
# One day of ice or odd shear counts as no more than this many standard deviations.
CLIP_SIGMAS = 3.0
# Such a day drags the first fit towards it, and sound days then look odd until the next.
ROBUST_ROUNDS = 3
# Shear and stability outlast the day-to-day correlation, which alone would give too narrow a set.
SLOW_NOISE_FACTOR = 1.5
# The standard deviation of normal values, in median absolute deviations.
SIGMA_PER_MAD = 1.4826
# A daily ratio is never steadier than this, whatever a simulated or rounded export says.
MIN_DAILY_SIGMA = 0.002
# A day is routine if it has less than this share of the mean daily hours of the first month.
ROUTINE_SHARE = 0.5
# Less on the day before is a reset or a stray label, unless it lasts past midnight.
MIN_LEADING_HOURS = 1.0


@dataclass(frozen=True)
class Onset:
    """The likeliest first day, and the first and last day of its 95 % confidence set."""

    day: date
    earliest: date
    latest: date

    @property
    def is_sharp(self) -> bool:
        return (self.latest - self.earliest).days <= MAX_SPAN_DAYS

    def not_just_before(self, month: date) -> Self:
        """From that month's first day, if the set holds it and the likeliest is just before it.

        No month is claimed for a day or two that the data can do without.
        """
        is_close = self.day < month <= self.latest and (month - self.day).days < MIN_DAYS_AFTER
        return replace(self, day=month) if is_close else self


def step_onset(
    level: pd.Series,
    weight: pd.Series,
    first: date,
    last: date,
    sign: float,
    zone: str,
    elasticity: pd.Series | None = None,
) -> Onset | None:
    """The site's day, from `first` to `last`, on which a daily series stepped in that direction.

    `level` is the logarithm of a ratio by UTC day, and `weight` is in proportion to the inverse of
    its variance. Each of the site's midnights and noons is tried as the time of the step, by
    weighted least squares of level = a + b × (the share of the UTC day after that time). The best
    fit gives the day, and all whose χ² is within CONFIDENCE_CHI2 of it give the confidence set.
    None if the days show no such step.

    A change that acts like one of wind speed leaves a day at full load as it was. So each step is
    also tried in proportion to the day's `elasticity`, the per cent of energy for 1 % of wind.
    """
    known = np.isfinite(level) & (weight > 0)
    values, weights = level[known].to_numpy(float), weight[known].to_numpy(float)
    tried = pd.date_range(first, pd.Timestamp(last) + pd.Timedelta(hours=12), freq="12h")
    utc = tried.tz_localize(zone, ambiguous=[True] * len(tried), nonexistent="shift_forward")
    ends = level.index[known].to_numpy() + np.timedelta64(1, "D")
    after = (ends - utc.tz_convert(None).to_numpy()[:, None]) / np.timedelta64(1, "D")
    after = np.clip(after, 0, 1)
    usable = ((1 - after).sum(axis=1) >= MIN_DAYS_BEFORE) & (after.sum(axis=1) >= MIN_DAYS_AFTER)
    if not usable.any():
        return None
    tried, after = tried[usable], after[usable]
    if elasticity is not None and elasticity[known].notna().any():
        reach = elasticity[known].fillna(elasticity[known].median()).clip(lower=0).to_numpy(float)
        tried, after = tried.repeat(2), np.stack([after, after * reach], 1).reshape(-1, reach.size)

    weights = usual = weights / np.median(weights)
    explained, fitted = _best_step(values, weights, after, sign)
    for _ in range(ROBUST_ROUNDS):
        misses = np.abs(values - fitted) * np.sqrt(usual)
        limit = CLIP_SIGMAS * max(SIGMA_PER_MAD * float(np.median(misses)), MIN_DAILY_SIGMA)
        # Weighted down and not clipped, since a day on the wrong side of the step is far off too.
        weights = usual / np.maximum(misses / limit, 1) ** 2
        explained, fitted = _best_step(values, weights, after, sign)
    chi2 = explained / _long_run_variance((values - fitted) * np.sqrt(weights))
    if chi2.max() < MIN_STEP_SIGMAS**2:
        return None
    inside = tried[chi2 >= chi2.max() - CONFIDENCE_CHI2]
    # Days without data fit alike, and the last of them is the first on which the change is seen.
    best = np.flatnonzero(np.isclose(chi2, chi2.max(), rtol=1e-9))[-1]
    return Onset(tried[best].date(), inside[0].date(), inside[-1].date())


def spell_onset(hours: pd.Series, past_midnight: pd.Series, first_month: date) -> date | None:
    """The first day of the stops, caps, ice or gaps that make up a finding's first month.

    `hours` has every day, and `past_midnight` marks those that end in a spell. The onset is the
    day after the low point of the month's running sum of hours − allowance, where the allowance is
    ROUTINE_SHARE of the month's daily mean: so a reset three weeks earlier does not date a long
    stop. It is then followed back over the days that lead into it, as far as the month before.
    None if the month has no such hours.
    """
    start, one_day = pd.Timestamp(first_month), pd.Timedelta(days=1)
    month = hours[start : start + pd.offsets.MonthEnd()]
    if not month.sum() > 0:
        return None
    allowance = ROUTINE_SHARE * month.mean()
    day = month.index[np.append(0, np.cumsum(month.to_numpy() - allowance))[:-1].argmin()]
    leads_in = (hours >= max(allowance, MIN_LEADING_HOURS)) | (past_midnight & (hours > 0))
    while day > start - pd.offsets.MonthBegin() and leads_in.get(day - one_day, False):
        day -= one_day
    return day.date()


def hours_by_day(spells: pd.DataFrame, zone: str, amounts: tuple[str, ...]) -> pd.DataFrame:
    """The `amounts` of each `turbine`'s spells by the site's `day`, and `past_midnight`.

    A spell from `start_time` to `end_time`, in UTC, is divided among its days by time.
    """
    start, end = (
        spells[name].dt.tz_localize("UTC").dt.tz_convert(zone).dt.tz_localize(None).to_numpy()
        for name in ("start_time", "end_time")
    )
    # The clock may be put back within a short spell.
    end = np.maximum(end, start + np.timedelta64(1, "s"))
    first, last = start.astype("M8[D]"), (end - np.timedelta64(1, "s")).astype("M8[D]")
    days = (last - first).astype(int) + 1
    row = np.repeat(np.arange(len(spells)), days)
    day = first[row] + np.arange(row.size) - np.repeat(np.cumsum(days) - days, days)
    share = (np.minimum(end[row], day + 1) - np.maximum(start[row], day)) / (end - start)[row]
    parts = pd.DataFrame({name: spells[name].to_numpy(float)[row] * share for name in amounts})
    parts["past_midnight"] = end[row] >= day + 1
    parts = parts.assign(turbine=spells["turbine"].to_numpy()[row], day=day.astype("M8[s]"))
    return parts.groupby(["turbine", "day"], as_index=False).sum()


def _best_step(
    values: FloatArray, weights: FloatArray, after: FloatArray, sign: float
) -> tuple[FloatArray, FloatArray]:
    """The weighted sum of squares that each row of `after` explains, and the best one's fit."""
    mean = np.average(values, weights=weights)
    shapes = after - np.average(after, axis=1, weights=weights)[:, None]
    along, norm = shapes @ (weights * (values - mean)), shapes**2 @ weights
    norm = np.where(norm > 0, norm, np.inf)
    explained = np.where(sign * along > 0, along**2 / norm, 0)
    best = explained.argmax()
    return explained, mean + shapes[best] * along[best] / norm[best]


def _long_run_variance(residuals: FloatArray) -> float:
    """The variance times (1 + ρ) / (1 − ρ), with ρ the correlation of successive days."""
    variance = max(float(np.mean(residuals**2)), MIN_DAILY_SIGMA**2)
    persistence = max(float(residuals[1:] @ residuals[:-1]) / residuals.size / variance, 0)
    return SLOW_NOISE_FACTOR * variance * (1 + persistence) / (1 - persistence)
