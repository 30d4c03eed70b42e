from datetime import date

import pandas as pd
import pytest

from windvitals.methods.findings.caps import beside_caps, beside_losses
from windvitals.methods.findings.finding import Finding, FindingMonth
from windvitals.methods.records.turbine import Turbine

MAY = date(2024, 5, 1)


@pytest.mark.parametrize(
    ("peak_kw", "loser", "certainty"),
    [(1780, "T1", "unconfirmed"), (1000, "T1", "confirmed"), (1780, "T2", "confirmed")],
)
def test_a_ceiling_as_deep_as_the_turbines_loss_is_no_certain_cap(peak_kw, loser, certainty):
    cap = Finding("cap", "T1", "derating", MAY, MAY, MAY, True, "", months=(FindingMonth(MAY),))
    loss = Finding("loss", loser, "underperformance", MAY, MAY, MAY, True, "", size_pct=-11)
    months = pd.DataFrame({"turbine": ["T1"], "month": pd.Timestamp(MAY), "peak_kw": peak_kw})
    found = beside_losses([cap, loss], months, [Turbine("T1", 2000), Turbine("T2", 2000)])
    assert [f.certainty for f in found] == [certainty, "confirmed"]


@pytest.mark.parametrize(
    ("size_pct", "until", "certainty"),
    [(-2.5, 6, "unconfirmed"), (-2.5, 9, "confirmed"), (-7, 6, "confirmed")],
)
def test_a_small_loss_is_confirmed_only_once_it_outlasts_the_cap(size_pct, until, certainty):
    cap = Finding("cap", "T1", "derating", MAY, MAY, MAY, False, "")
    loss = Finding(
        "loss", "T1", "underperformance", MAY, date(2024, until, 1), MAY, True, "", size_pct
    )
    assert [f.certainty for f in beside_caps([cap, loss])] == ["confirmed", certainty]
