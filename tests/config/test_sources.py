import pytest
from pydantic import ValidationError

from windvitals.config.sources import AlarmSource, MastSource, ScadaSource
from windvitals.config.states import Category

COLUMNS = {"time": "t", "power_kw": "p", "wind_speed_ms": "w"}
EVENTS = {"start": "s", "code": "c"}


def test_values_are_brought_to_one_spelling():
    source = ScadaSource(files="a", turbine=7, columns=COLUMNS, units={"power_kw": " mw"})
    assert (source.patterns, source.turbine, source.units) == (("a",), "7", {"power_kw": "MW"})
    log = AlarmSource(files=["a", "b"], columns=EVENTS, codes={"7": "Forced outage"})
    assert log.codes == {"7": Category.FORCED_OUTAGE}


@pytest.mark.parametrize(
    ("kind", "settings", "message"),
    [
        (ScadaSource, {"files": []}, "name or pattern"),
        (ScadaSource, {"encoding": "ansii"}, "not a text encoding"),
        (ScadaSource, {"turbine": " "}, "it is empty"),
        (ScadaSource, {"units": {"power_kw": "hp"}}, "Use one of kW, W, MW"),
        (ScadaSource, {"units": {"power": "MW"}}, "Did you mean 'power_kw'"),
        (ScadaSource, {"units": {"temperature_c": "K"}}, "unit but no column"),
        (ScadaSource, {"turbine": "A", "columns": COLUMNS | {"turbine": "n"}}, "Keep one"),
        (ScadaSource, {"turbine_from_file": "*.csv"}, "needs {turbine}"),
        (ScadaSource, {"columns": COLUMNS | {"wind_speed_ms": "p"}}, "both name 'p'"),
        (ScadaSource, {"columns": COLUMNS | {"pitch_deg": "{turbine} b"}}, "header of power_kw"),
        (MastSource, {"columns": {"time": "t"}}, "no signal is mapped"),
        (MastSource, {}, "unknown key 'power_kw'"),
        (AlarmSource, {"columns": {"start": "s"}}, "Map code, message or category"),
        (AlarmSource, {"columns": EVENTS, "codes": {"1": "forced"}}, "mean 'forced_outage'"),
        (AlarmSource, {"columns": EVENTS | {"end": "e"}, "state_changes": True}, "until the next"),
    ],
)
def test_a_mistake_says_what_to_do(kind, settings, message):
    with pytest.raises(ValidationError, match=message):
        kind.model_validate({"files": "a", "columns": COLUMNS} | settings)
