"""Each month's energy at the turbines and at the meter, and the electrical loss between them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np

from windvitals.config.notes import Note
from windvitals.config.signals import SLOT_H
from windvitals.methods.metering.records import FarmRecords
from windvitals.methods.metering.slots import Metered
from windvitals.methods.records.calendar import Span

# Cables and transformers lose 1 to 5 %, and a turbine's own meter errs by 1 or 2 %. A meter outside
# these shares of the turbines' sum measures something else.
BELIEVED_SHARES = (0.85, 1.03)
# In hours at full load: what a calm's own consumption or a clock's offset may add to that.
SLACK_H = 2.0
# In hours at full load: the least energy from which a month has an electrical loss of its own.
COMPARED_H = 10.0
# Only for a meter that was doubted while the turbines made more than this share of their energy.
MAX_DOUBTED_SHARE = 0.5
CHECK = (
    "Check its unit, its sign (factor = -1), whether it is a counter, and that the meter and the "
    "SCADA data cover the same turbines."
)


@dataclass(frozen=True)
class FarmMonth:
    """A row of `farm_energy`."""

    month: date
    actual_kwh: float
    measured_at: str
    turbines_kwh: float
    unrecorded_kwh: float
    electrical_kwh: float
    electrical_loss: float
    meter_kwh: float
    meter_coverage: float
    compared_hours: float
    compared_turbines_kwh: float
    compared_meter_kwh: float
    lost_kwh: float
    gross_kwh: float
    blank_share: float
    coverage: float
    rated_kw: float
    full_load_kwh: float


def farm_months(
    farm: FarmRecords, metered: Metered, span: Span
) -> Iterator[tuple[FarmMonth, list[Note]]]:
    """Each month, with what is wrong with its meter.

    A month with too little complete data takes the electrical loss of those before it.
    """
    turbines_kwh = meter_kwh = 0.0
    bridged_kw = farm.bridged_kw
    for month, rows in span.by_month():
        own, notes = _believed(farm[rows], metered[rows])
        earlier = 1 - meter_kwh / turbines_kwh if turbines_kwh else math.nan
        row = _balance(month, farm[rows], bridged_kw[rows] * SLOT_H, own, earlier)
        if not math.isnan(row.electrical_loss):
            turbines_kwh += row.compared_turbines_kwh
            meter_kwh += row.compared_meter_kwh
        yield row, notes


def _believed(farm: FarmRecords, metered: Metered) -> tuple[Metered, list[Note]]:
    """The month's meter, or none if the turbines contradict it."""
    known, doubted = np.isfinite(metered.energy_kwh), metered.is_doubted
    made_kwh, rated_kw = farm.made_kw * SLOT_H, float(farm.rated_kw.max())
    made_in_doubt = made_kwh[doubted].sum()
    if made_in_doubt > max(MAX_DOUBTED_SHARE * made_kwh[known | doubted].sum(), SLACK_H * rated_kw):
        message = (
            "The meter is not used in this month: most of its values are impossible for this "
            f"farm, or near nought while the turbines run. {CHECK}"
        )
        return Metered.none(len(known)), [Note("meter_contradicted", "warning", message)]
    has_enough = made_kwh[metered.is_complete].sum() >= COMPARED_H * rated_kw
    held = metered.is_complete if has_enough else known
    meter_kwh, turbines_kwh = metered.energy_kwh[held].sum(), made_kwh[held].sum()
    unseen_kwh = (farm.rated_kw * (1 - farm.measured_share))[held].sum() * SLOT_H
    low_kwh = BELIEVED_SHARES[0] * turbines_kwh - SLACK_H * rated_kw
    high_kwh = BELIEVED_SHARES[1] * turbines_kwh + SLACK_H * rated_kw + unseen_kwh
    if not low_kwh <= meter_kwh <= high_kwh:
        message = (
            f"The meter is not used in this month: it shows {meter_kwh / 1000:,.1f} MWh where the "
            f"turbines made {turbines_kwh / 1000:,.1f}. {CHECK}"
        )
        return Metered.none(len(known)), [Note("meter_contradicted", "warning", message)]
    message = (
        f"For {doubted.sum() * SLOT_H:,.1f} hours the meter was reset, impossible, or at nought "
        "while the turbines ran. The turbines' energy stands in for it there."
    )
    return metered, [Note("meter_values", "warning", message, doubted.sum())] * int(doubted.any())


def _balance(
    month: date, farm: FarmRecords, filled_kwh: np.ndarray, metered: Metered, earlier_loss: float
) -> FarmMonth:
    made_kwh, meter_kwh = farm.made_kw * SLOT_H, metered.energy_kwh
    known, complete = np.isfinite(meter_kwh), metered.is_complete
    compared_kwh = float(filled_kwh[complete].sum()), float(meter_kwh[complete].sum())
    has_enough = compared_kwh[0] >= COMPARED_H * farm.rated_kw.max()
    own_loss = 1 - compared_kwh[1] / compared_kwh[0] if has_enough else math.nan
    loss = own_loss if has_enough else earlier_loss
    if not known.any():
        loss = math.nan
    kept = 1 if math.isnan(loss) else 1 - loss
    # What all turbines made, as far as the meter shows it, or else as their neighbours do.
    by_meter = ~complete & (np.isnan(farm.filled_kw) | (not math.isnan(loss)))
    all_kwh = np.where(known, np.where(by_meter, meter_kwh / kept, filled_kwh), made_kwh)
    actual_kwh = float(meter_kwh[known].sum() + kept * made_kwh[~known].sum())
    has_data = known.any() or np.isfinite(farm.filled_kw).any()
    return FarmMonth(
        month=month,
        actual_kwh=actual_kwh if has_data else math.nan,
        measured_at="meter" if known.all() else "meter and turbines" if known.any() else "turbines",
        turbines_kwh=float(made_kwh.sum()) if np.isfinite(farm.filled_kw).any() else math.nan,
        unrecorded_kwh=float((all_kwh - made_kwh).sum()),
        electrical_kwh=math.nan if math.isnan(loss) else float(all_kwh.sum()) - actual_kwh,
        electrical_loss=own_loss,
        meter_kwh=float(meter_kwh[known].sum()) if known.any() else math.nan,
        meter_coverage=float(known.mean()),
        compared_hours=float(complete.sum() * SLOT_H),
        compared_turbines_kwh=compared_kwh[0],
        compared_meter_kwh=compared_kwh[1],
        lost_kwh=float(farm.lost_kw.sum() * SLOT_H),
        gross_kwh=float(np.nansum(farm.gross_kw) * SLOT_H),
        blank_share=float(np.isnan(farm.gross_kw).mean()),
        coverage=float(farm.known_share.mean()),
        rated_kw=float(farm.rated_kw.max()),
        full_load_kwh=float(farm.rated_kw.sum() * SLOT_H),
    )
