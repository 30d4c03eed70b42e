import pandas as pd
import pytest

from windvitals.methods.findings.lone_orders import lone_orders


@pytest.mark.parametrize(
    ("hours", "reason", "warned"),
    [
        ([240, 2], "set point", ["T1"]),
        ([240, 100], "set point", []),
        ([30, 0], "set point", []),
        ([240, 2], "bats", []),
    ],
)
def test_only_a_long_order_to_one_turbine_is_questioned(hours, reason, warned):
    rows = pd.DataFrame({"turbine": ["T1", "T2"], "hours": hours, "reason": reason})
    notes = lone_orders(rows.assign(month=pd.Timestamp("2024-05")), turbines=2)
    assert [turbine for turbine, *_ in notes] == warned
