"""A set point that holds back one turbine alone, which may be its own fault and no order."""

from datetime import date

import pandas as pd

from windvitals.config.notes import Note

# Three days of a month are no switching operation.
MIN_HOURS = 72.0
# An order to the farm reaches some other turbine for at least this share of the time.
OTHERS_SHARE = 0.1


def lone_orders(curtailment: pd.DataFrame, turbines: int) -> list[tuple[str, date, Note]]:
    """A warning for each such turbine and month in the rows of `curtailment`."""
    notes = []
    for month, rows in curtailment[curtailment["reason"] == "set point"].groupby("month"):
        most = rows.loc[rows["hours"].idxmax()]
        is_alone = (rows["hours"] > OTHERS_SHARE * most["hours"]).sum() == 1
        if turbines > 1 and is_alone and most["hours"] >= MIN_HOURS:
            message = (
                f"The set point held back this turbine alone for {most['hours']:,.0f} hours, which "
                "counts as curtailed. If nobody ordered that, its controller wrote the set point "
                "during a fault: take power_setpoint_kw out of its source's columns."
            )
            notes.append((most["turbine"], month.date(), Note("lone_order", "warning", message)))
    return notes
