"""The part of a known loss that is only a wind speed read too high."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from windvitals.methods.findings.finding import Finding
from windvitals.methods.findings.together import AMOUNTS
from windvitals.methods.records.turbine import Turbine

# Filters and charts pick the worst records, which lie up to this much lower still.
SELECTION_MARGIN = 0.15
# A turbine that waits for wind seems to miss less than this share of its rated power.
WAITING_SHARE = 0.05


def misread_months(
    fleet: pd.DataFrame, health: pd.DataFrame, findings: Sequence[Finding]
) -> pd.Series:
    """By turbine and month, the `shortfall` of all operation from the turbine's own curve.

    Only where one of the `findings` doubts the wind speed. A change inside the baseline has bent
    the curve, and so puts every month in doubt.
    """
    in_doubt = pd.Series(False, fleet.index)
    for finding in findings:
        first, last = pd.Timestamp(finding.first_month), pd.Timestamp(finding.last_month)
        theirs = health if finding.turbine is None else health[health["turbine"] == finding.turbine]
        is_bent = theirs.loc[theirs["month"] == first, "in_baseline"].astype(bool).mean() > 0.5
        months = fleet["month"].between(first, last) | is_bent
        in_doubt |= months & fleet["turbine"].isin(theirs["turbine"])
    ratios = fleet[in_doubt].set_index(["turbine", "month"])["own_ratio"].astype(float)
    # A turbine that hardly ran in a month is taken to read as in its other months.
    shortfall = 1 - ratios.fillna(ratios.groupby("turbine").transform("median"))
    return shortfall[shortfall > 0].rename("shortfall")


def misread_parts(
    spells: pd.DataFrame, shortfalls: pd.Series, turbines: Sequence[Turbine]
) -> pd.DataFrame:
    """The AMOUNTS of each of the `spells` that a misread wind explains.

    Whether the anemometer or the rotor made the shortfall, the turbine could not have made that
    share of its potential. Ice or a cap that is little deeper, and a stop in what seems to be just
    enough wind, are explained in full.
    """
    keys = list(zip(spells["turbine"], spells["month"], strict=True))
    shortfall, deepest = (
        pd.Series([by_month.get(key, np.nan) for key in keys], spells.index, float)
        for by_month in (shortfalls.to_dict(), _deepest_nearby(shortfalls).to_dict())
    )
    lost_kwh, potential_kwh = spells["lost_kwh"], spells["lost_kwh"] + spells["made_kwh"]
    rated_kw = spells["turbine"].map({t.name: t.rated_power_kw for t in turbines}).astype(float)
    is_waiting = lost_kwh < WAITING_SHARE * rated_kw * (spells["hours"] - spells["unknown_hours"])
    is_shallow = lost_kwh < _explained_share(deepest) * potential_kwh
    in_doubt = deepest.notna() & (spells["kind"] != "data_gap")
    in_full = in_doubt & is_shallow.where(spells["kind"] != "downtime", is_waiting)
    parts = spells[AMOUNTS].mul(in_full.astype(float), axis=0)
    in_part_kwh = np.clip(shortfall * potential_kwh, 0, lost_kwh).where(
        in_doubt & shortfall.notna(), 0
    )
    return parts.assign(lost_kwh=lost_kwh.where(in_full, in_part_kwh))


def is_misread(run: Finding, shortfalls: pd.Series) -> bool:
    """Whether a finding of the farm's control chart is no deeper than its months' shortfall."""
    shortfalls = _deepest_nearby(shortfalls)
    month = shortfalls.index.get_level_values("month")
    during = shortfalls[
        (month >= pd.Timestamp(run.first_month)) & (month <= pd.Timestamp(run.last_month))
    ]
    return bool(-run.size_pct / 100 < _explained_share(during).median())


def _explained_share(shortfall: pd.Series) -> pd.Series:
    """The deepest loss that it can feign. In light wind it acts twice as strongly as in a month."""
    return 1 - (1 - shortfall) ** 2 + SELECTION_MARGIN


def _deepest_nearby(shortfalls: pd.Series) -> pd.Series:
    """The largest of a month and those beside it: a change may begin on a month's last day."""
    rows = shortfalls.reset_index()
    moved = [rows.assign(month=rows["month"] + pd.DateOffset(months=n)) for n in (-1, 0, 1)]
    return pd.concat(moved).groupby(["turbine", "month"])["shortfall"].max()
