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
from windvitals.methods.records.arrays import BoolArray, FloatArray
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
# A meter that is contradicted in most months, and in this many, fits the others by chance.
MIN_CONTRADICTED = 3
# Wind and the farm's own consumption move a month's electrical loss by less than this.
UNUSUAL_LOSS = 0.015
CHECK = (
    "Check its dates, its unit, its sign (factor = -1), whether it is a counter or was swapped, "
    "and that the meter and the SCADA data cover the same turbines."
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
    months, bridged_kw = dict(span.by_month()), farm.bridged_kw
    objections = {month: _objection(farm[rows], metered[rows]) for month, rows in months.items()}
    with_meter = [m for m, rows in months.items() if metered[rows].has_rows]
    contradicted = sum(bool(objections[month]) for month in with_meter)
    if contradicted >= MIN_CONTRADICTED and 2 * contradicted > len(with_meter):
        chance = f"it fits here, but the turbines contradict it in {contradicted} other months"
        objections |= {month: objections[month] or chance for month in with_meter}
    turbines_kwh = meter_kwh = 0.0
    for month, rows in months.items():
        own = Metered.none(rows.stop - rows.start) if objections[month] else metered[rows]
        earlier = 1 - meter_kwh / turbines_kwh if turbines_kwh else math.nan
        row = _balance(month, farm[rows], bridged_kw[rows] * SLOT_H, own, earlier)
        if not math.isnan(row.electrical_loss):
            turbines_kwh += row.compared_turbines_kwh
            meter_kwh += row.compared_meter_kwh
        yield row, list(_notes(row, own, objections[month], earlier))


def _objection(farm: FarmRecords, metered: Metered) -> str | None:
    """Why a month's meter cannot be believed."""
    known, doubted = np.isfinite(metered.energy_kwh), metered.is_doubted
    made_kwh, slack_kwh = farm.made_kw * SLOT_H, SLACK_H * float(farm.rated_kw.max())
    if made_kwh[doubted].sum() > max(
        MAX_DOUBTED_SHARE * made_kwh[known | doubted].sum(), slack_kwh
    ):
        return "for most of it, it was reset, impossible, or near nought while the turbines ran"
    for held in (known, metered.is_complete):
        meter_kwh, turbines_kwh = metered.energy_kwh[held].sum(), made_kwh[held].sum()
        unseen_kwh = (farm.rated_kw * (1 - farm.measured_share))[held].sum() * SLOT_H
        low_kwh, high_kwh = np.multiply(BELIEVED_SHARES, turbines_kwh)
        if not low_kwh - slack_kwh <= meter_kwh <= high_kwh + slack_kwh + unseen_kwh:
            shown = f"it shows {meter_kwh / 1000:,.1f} MWh"
            return f"{shown} where the turbines made {turbines_kwh / 1000:,.1f}"
    return None


def _notes(
    row: FarmMonth, metered: Metered, objection: str | None, earlier_loss: float
) -> Iterator[Note]:
    if objection:
        message = f"The meter is not used in this month: {objection}. {CHECK}"
        yield Note("meter_contradicted", "warning", message)
    if count := int(metered.is_doubted.sum()):
        message = (
            f"For {count * SLOT_H:,.1f} hours the meter was reset, impossible, or at nought while "
            "the turbines ran. The turbines' energy stands in for it there."
        )
        yield Note("meter_values", "warning", message, count)
    if abs(row.electrical_loss - earlier_loss) > UNUSUAL_LOSS:
        message = (
            f"The electrical loss is {row.electrical_loss:.1%}, against {earlier_loss:.1%} so far. "
            "Check the meter's values, and whether it or a turbine's power sensor was changed."
        )
        yield Note("electrical_loss", "warning", message)


def _balance(
    month: date, farm: FarmRecords, filled_kwh: FloatArray, metered: Metered, earlier_loss: float
) -> FarmMonth:
    made_kwh, meter_kwh = farm.made_kw * SLOT_H, metered.energy_kwh
    known, complete = np.isfinite(meter_kwh), metered.is_complete
    compared_kwh = float(filled_kwh[complete].sum()), float(meter_kwh[complete].sum())
    has_enough = compared_kwh[0] >= COMPARED_H * farm.rated_kw.max()
    own_loss = 1 - compared_kwh[1] / compared_kwh[0] if has_enough else math.nan
    loss = own_loss if has_enough else earlier_loss
    kept = 1 if math.isnan(loss) else 1 - loss
    # What all turbines made, as far as the meter shows it, or else as their neighbours do.
    by_meter = ~complete & (np.isnan(farm.filled_kw) | (not math.isnan(loss)))
    all_kwh = np.where(known, np.where(by_meter, meter_kwh / kept, filled_kwh), made_kwh)
    actual_kwh = float(meter_kwh[known].sum() + kept * made_kwh[~known].sum())
    has_data = known.any() or np.isfinite(farm.filled_kw).any()
    return FarmMonth(
        month=month,
        actual_kwh=actual_kwh if has_data else math.nan,
        measured_at=_measured_at(known, loss),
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


def _measured_at(is_metered: BoolArray, loss: float) -> str:
    if is_metered.any():
        return "meter" if is_metered.all() else "meter and turbines"
    return "turbines" if math.isnan(loss) else "turbines less usual loss"
