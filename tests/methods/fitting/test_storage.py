import io
import json
import subprocess
import sys
from dataclasses import dataclass

import numpy as np
import pytest

from tests.farm_readings import simulated
from tests.methods.curves.samples import farm
from windvitals.config.curves import CurveSettings
from windvitals.config.farm import FarmSettings
from windvitals.config.filters import FilterSettings
from windvitals.config.states import State
from windvitals.methods.changes.sizes import Estimate
from windvitals.methods.curves.comparison import fit_models
from windvitals.methods.farm.chart import Limits
from windvitals.methods.farm.monitoring import fit_farm
from windvitals.methods.filters.labelling import fit_screen
from windvitals.methods.fitting.bins import PointCurve, bin_curve
from windvitals.methods.fitting.storage import from_bytes, stored, to_bytes
from windvitals.methods.fleet.calibration import Pair
from windvitals.methods.fleet.pairs import calibrate
from windvitals.methods.records.air import Climate
from windvitals.methods.records.turbine import Turbine
from windvitals.simulator.farm import FarmSpec, simulate


def test_nested_models_come_back_as_they_were():
    curve = PointCurve(np.array([3.0, 4.0]), np.array([0.0, np.nan]))
    named, number = from_bytes(to_bytes(({"array": curve, "class": None}, np.float64(1.5))))
    assert (named["class"], number) == (None, 1.5)
    np.testing.assert_array_equal(named["array"].power_kw, [0.0, np.nan])


@pytest.mark.parametrize(
    "name", ["pathlib:Path", "no_such_name", "windvitals.methods.fitting.bins:bin_curve"]
)
def test_loading_builds_nothing_but_models(name):
    with pytest.raises(ValueError, match="not a windvitals model"):
        from_bytes(json.dumps({"class": name, "fields": {}}).encode())


def test_a_fresh_process_finds_the_class_by_its_name():
    script = (
        "import sys; from windvitals.methods.fitting.storage import from_bytes;"
        "assert 'windvitals.methods.farm.chart' not in sys.modules;"
        "print(from_bytes(sys.stdin.buffer.read()))"
    )
    limits = Limits(6, -1.0, 1.0, 2.0)
    printed = subprocess.check_output([sys.executable, "-c", script], input=to_bytes(limits))
    assert printed.decode().strip() == repr(limits)


def test_a_name_belongs_to_one_class():
    @dataclass
    class Other:
        pass

    with pytest.raises(ValueError, match=r"already belongs to .*PointCurve"):
        stored("point_curve")(Other)
    with pytest.raises(ValueError, match="plain name"):
        stored("module:Class")(Other)


def test_an_unregistered_class_is_stored_by_its_path():
    written = to_bytes(Estimate(1.0, 0.5))
    assert b"windvitals.methods.changes.sizes:Estimate" in written
    assert from_bytes(written) == Estimate(1.0, 0.5)


def test_the_first_releases_paths_and_field_names_still_load():
    def model(path, **fields):
        return {"class": f"windvitals.methods.{path}", "fields": fields}

    array = {"array": None}
    outline = model(
        "health.calibration:Pair",
        neighbour="T02",
        curve=model("bins:PointCurve", wind_speed_ms=array, power_kw=array),
        performance=array,
        power=array,
        wind=array,
        hours=72.0,
        monthly_levels=array,
        standing=model("health.calibration:Standing", curve=0.9, power=1.0, full_load=1.1),
    )
    arrays = io.BytesIO()
    for number in range(6):
        np.save(arrays, np.full(2, float(number)))
    pair = from_bytes(json.dumps(outline).encode() + b"\n" + arrays.getvalue())
    assert isinstance(pair, Pair)
    assert (pair.curve.power_kw[0], pair.peer_ratios.curve) == (1.0, 0.9)
    assert b"windvitals." not in to_bytes(pair)


def test_nothing_that_the_pipeline_stores_holds_a_module_path():
    readings, neighbours = farm(2000)
    state = np.full(len(readings), State.NORMAL)
    curve = bin_curve(readings.wind_speed_ms, readings.power_kw)
    turbine = Turbine("T", 2000, warranted=curve)
    models = fit_models(readings, state, neighbours, turbine, [turbine], CurveSettings())
    calibration = calibrate(readings, state, neighbours, turbine)
    screen = fit_screen(readings, turbine, [turbine], FilterSettings())
    whole = simulated(simulate(FarmSpec(turbines=3, months=3)))
    farm_model = fit_farm(whole, FarmSettings(training_records=500)).model
    assert models.nacelle and calibration.pairs and farm_model
    everything = turbine, Climate({}, 80.0), screen, models, calibration, farm_model
    assert b"windvitals." not in to_bytes(everything)
