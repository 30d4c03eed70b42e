import tomllib
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from windvitals.config.errors import ConfigError
from windvitals.config.site import SiteConfig
from windvitals.simulator.exports import write_site
from windvitals.simulator.farm import FarmSpec, simulate
from windvitals.simulator.faults import DataGap

SPEC = FarmSpec(turbines=2, months=2, faults=(DataGap("T02", "2022-01-31", "2022-02-02"),))


def config_of(folder):
    return SiteConfig.model_validate(tomllib.loads((folder / "site.toml").read_text("utf-8")))


def table_of(folder, source):
    """A source's files under the canonical names."""
    table = pd.concat(map(pd.read_csv, sorted(folder.glob(source.files))))
    return pd.DataFrame({name: table[header] for name, header in source.columns.mapped.items()})


def files_of(folder):
    return {path.name: path.read_bytes() for path in (folder / "data").iterdir()}


@pytest.mark.parametrize("monthly_files", [True, False])
def test_the_site_file_leads_to_the_farms_own_records(tmp_path, monthly_files):
    farm = simulate(SPEC)
    write_site(farm, tmp_path, monthly_files=monthly_files, warranted=True, price_per_mwh=80)
    config, readings = config_of(tmp_path), farm.readings("T02")
    readings = readings[np.isfinite(readings.power_kw)]
    scada = table_of(tmp_path, config.scada[0]).query("turbine == 'T02'")
    assert len(scada) == (59 - 2) * 144
    np.testing.assert_array_equal(pd.to_datetime(scada["time"]), readings.time)
    for signal in config.scada[0].columns.signals:
        np.testing.assert_allclose(scada[signal], getattr(readings, signal))
    mast = table_of(tmp_path, config.mast[0])
    np.testing.assert_allclose(mast["wind_speed_ms"], farm.weather.mast_wind_speed_ms)
    assert list(table_of(tmp_path, config.alarms[0])["message"]) == list(farm.alarms()["message"])
    curve = pd.read_csv(tmp_path / config.turbine_types["SIM82"].warranted_curve)
    assert curve.iloc[-1].tolist() == [25, 2050]
    assert config.site.price_per_mwh == 80


def test_writing_again_with_less_leaves_nothing_stale(tmp_path):
    write_site(simulate(SPEC), tmp_path)
    write_site(simulate(SPEC), tmp_path, signals=(), mast=False, alarms=False, monthly_files=False)
    config = config_of(tmp_path)
    assert set(files_of(tmp_path)) == {"scada.csv"}
    assert set(config.scada[0].columns.signals) == {"wind_speed_ms", "power_kw"}
    assert config.mast == config.alarms == ()


def test_a_longer_run_keeps_the_earlier_files(tmp_path):
    write_site(simulate(SPEC), tmp_path)
    earlier = files_of(tmp_path)
    write_site(simulate(replace(SPEC, months=3)), tmp_path)
    assert earlier.items() < files_of(tmp_path).items()


@pytest.mark.parametrize("name", ["site.toml", "data/scada.csv"])
def test_a_users_files_are_never_overwritten(tmp_path, name):
    (tmp_path / "data").mkdir()
    (tmp_path / name).write_text("mine", "utf-8")
    with pytest.raises(ConfigError, match="not written by the simulator"):
        write_site(simulate(SPEC), tmp_path)
    assert [path.read_text("utf-8") for path in tmp_path.rglob("*.*")] == ["mine"]
