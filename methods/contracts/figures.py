"""A contract's availability and shortfall, from sums of hours and energy."""

import numpy as np
import pandas as pd

from windvitals.config.contracts import Contract
from windvitals.methods.losses.availability import MAX_UNKNOWN_SHARE

# The sources of a category that nothing but a default stands behind.
UNALLOCATED, GUESSED = ("no_alarm", "counter"), ("unknown_code",)
SUMS = [
    *("available_hours", "unavailable_hours", "excluded_hours", "unknown_hours"),
    *("allowance_hours", "unallocated_hours", "guessed_hours", "unknown_loss_hours"),
    *("energy_kwh", "lost_kwh", "doubtful_kwh"),
]
# Keeps a guarantee that is met to the second from being missed by rounding.
ROUNDING = 1e-9


def period_sums(ledger: pd.DataFrame, periods: pd.DataFrame, days: pd.DataFrame) -> pd.DataFrame:
    """The `SUMS` of each period. `days` has the `start_time` and `energy_kwh` of each day."""
    down = ledger.counts_as == "unavailable"
    open_ = down & ledger.line.isna()
    chosen = {
        **{f"{how}_hours": ledger.counts_as == how for how in ("available", "excluded", "unknown")},
        "unavailable_hours": down,
        "allowance_hours": ledger.in_allowance,
        "unallocated_hours": open_ & ledger.source.isin(UNALLOCATED),
        "guessed_hours": open_ & ledger.source.isin(GUESSED),
        "unknown_loss_hours": down & ledger.lost_kwh.isna(),
    }
    parts = pd.DataFrame({name: ledger.hours * rows for name, rows in chosen.items()})
    parts["lost_kwh"] = ledger.lost_kwh * down
    parts["doubtful_kwh"] = ledger.lost_kwh * (
        chosen["unallocated_hours"] | chosen["guessed_hours"]
    )
    made_kwh = np.append(0, days.energy_kwh.cumsum())
    before, after = (
        days.start_time.searchsorted(periods[end]) for end in ("start_time", "end_time")
    )
    sums = periods[["month", "year"]].join(parts.groupby(ledger.period).sum())
    return sums.assign(energy_kwh=made_kwh[after] - made_kwh[before])


def with_figures(
    sums: pd.DataFrame, contract: Contract, price_per_mwh: float | None
) -> pd.DataFrame:
    """Adds the availability, its bounds and the shortfall to rows of `SUMS` with a `year`.

    By time it is available / (available + unavailable), and by energy made / (made + lost while
    unavailable). The shortfall is made × (guarantee / availability − 1). At the upper bound all
    missing data and all stops of unproven category are available, and at the lower none is.
    """
    counted_h, made_kwh = sums.available_hours + sums.unavailable_hours, sums.energy_kwh.clip(0)
    if contract.basis == "time":
        good, bad, unknown = sums.available_hours, sums.unavailable_hours, sums.unknown_hours
        excusable = sums.unallocated_hours + sums.guessed_hours
    else:
        good = made_kwh.where(sums.unknown_loss_hours <= MAX_UNKNOWN_SHARE * counted_h)
        bad, excusable = sums.lost_kwh, sums.doubtful_kwh
        unknown = (sums.unknown_hours + sums.unknown_loss_hours) * _over(good + bad, counted_h)
    availability, guarantee = _over(good, good + bad), sums.year.map(contract.guarantee_in)
    low = _over(good, good + bad + unknown)
    # Excused time is available, but excused energy was still not made.
    high_good = good + unknown + excusable * (contract.basis == "time")
    high = _over(high_good, high_good + bad - excusable)
    is_met = availability >= guarantee - ROUNDING
    # A turbine that made nothing has no output to scale up.
    missed_kwh = (made_kwh * (_over(guarantee, availability) - 1)).mask(
        availability == 0, guarantee * sums.lost_kwh
    )
    shortfall_kwh = missed_kwh.mask(is_met, 0)
    is_sure = (low >= guarantee - ROUNDING) | (high < guarantee - ROUNDING)
    return sums.drop(columns="doubtful_kwh").assign(
        basis=contract.basis,
        availability=availability,
        availability_low=low,
        availability_high=high,
        guarantee=guarantee,
        verdict=np.select([is_met, availability.notna()], ["met", "missed"], "unknown"),
        certainty=np.where(is_sure, "confirmed", "unconfirmed"),
        shortfall_kwh=shortfall_kwh,
        shortfall_value=shortfall_kwh / 1000 * (price_per_mwh or np.nan),
    )


def by_month(sums: pd.DataFrame, *keys: str) -> pd.DataFrame:
    """A month in which a contract year ends has the guarantee of the new one."""
    added = {"year": "max"} | dict.fromkeys(SUMS, "sum")
    return sums.groupby([*keys, "month"], as_index=False).agg(added)


def to_date(sums: pd.DataFrame) -> pd.DataFrame:
    """Each contract year up to each month's end, for each turbine and, with none, for the farm."""
    farm = sums.groupby(["year", "month"], as_index=False)[SUMS].sum()
    rows = pd.concat([sums, farm], ignore_index=True)
    rows[SUMS] = rows.groupby(["turbine", "year"], dropna=False)[SUMS].cumsum()
    return rows


def _over(numerator: pd.Series, denominator: pd.Series) -> pd.Series:
    return numerator / denominator.where(denominator > 0)
