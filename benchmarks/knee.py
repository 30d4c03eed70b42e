"""How many sound records are called outliers at each wind speed, and what that costs in F1.

python -m benchmarks.knee [--seed N]

On simulated turbines in three turbulences, and on La Haute Borne if WINDVITALS_REAL_DATA is set.
"""

import argparse
import os
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import assessment
from benchmarks.curves import la_haute_borne
from benchmarks.filter_faults import spoil
from benchmarks.filters import score
from windvitals.config.filters import FilterSettings
from windvitals.config.states import JUDGED, State
from windvitals.methods.filters.comparison import label_by_month
from windvitals.methods.filters.labelling import fit_screen
from windvitals.methods.records.arrays import IntArray
from windvitals.methods.records.readings import Readings
from windvitals.methods.records.turbine import Turbine
from windvitals.simulator.farm import simulate
from windvitals.simulator.spec import FarmSpec

TURBULENCES = (0.08, 0.14, 0.20)
YEAR = slice(0, 52_560)
# In fewer records, a single outlier is over 1 %.
MIN_BIN_RECORDS = 100
# A running record with its blades this far out is starting or stopping, and is not sound.
PITCHED_OUT_DEG = 25
SPOILED_SHARES = (0.15, 0.3)


def labelled(readings: Readings, turbine: Turbine) -> IntArray:
    """The states by the default filters, with the first year as the baseline."""
    settings = FilterSettings()
    screen = fit_screen(readings[YEAR], turbine, [turbine], settings)
    return label_by_month(readings, np.zeros(len(readings), bool), screen, turbine, settings)


def outliers_pct(readings: Readings, state: IntArray) -> pd.Series:
    """The per cent of the sound records in each 1 m/s bin that are outliers."""
    sound = np.isin(state, JUDGED) & ~(readings.pitch_deg > PITCHED_OUT_DEG)
    bin_ms = np.round(readings.wind_speed_ms[sound]).astype(int)
    bins = pd.Series(state[sound] == State.OUTLIER).groupby(bin_ms)
    return 100 * bins.mean()[bins.size() >= MIN_BIN_RECORDS]


def gusty_turbine(turbulence: float, seed: int) -> tuple[pd.Series, float]:
    """`outliers_pct` over two healthy years, and the mean F1 with faults added to the first."""
    farm = simulate(FarmSpec(turbines=2, months=24, turbulence=turbulence, seed=seed))
    turbine, readings = farm.turbine("T01"), farm.readings("T01")
    year, scores = readings[YEAR], []
    pitch_deg = np.where(year.alarm_s > 0, 90, year.pitch_deg)
    for share in SPOILED_SHARES:
        case = spoil(year.wind_speed_ms, year.power_kw, pitch_deg, turbine, share, seed)
        signals = {"wind_speed_ms": case.wind_speed_ms, "power_kw": case.power_kw}
        state = labelled(Readings.of(turbine, year.time, **signals), turbine)
        scores.append(score(state != State.NORMAL, case)[0])
    return outliers_pct(readings, labelled(readings, turbine)), float(np.mean(scores))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    seed, columns = parser.parse_args().seed, {}
    for turbulence in TURBULENCES:
        columns[f"turbulence {turbulence:.2f}"], f1 = gusty_turbine(turbulence, seed)
        print(f"F1 in turbulence {turbulence:.2f}: {f1:.3f}")
    if real_data := os.environ.get("WINDVITALS_REAL_DATA"):
        with assessment.prefect_server():
            cases = la_haute_borne(Path(real_data))
        columns |= {case.turbine.name: outliers_pct(case.readings, case.state) for case in cases}
        farm = {
            name: np.concatenate([getattr(case.readings, name) for case in cases])
            for name in ("wind_speed_ms", "pitch_deg")
        }
        time = np.concatenate([case.readings.time for case in cases])
        state = np.concatenate([case.state for case in cases])
        columns["all four"] = outliers_pct(Readings.of(cases[0].turbine, time, **farm), state)
    print("\nPer cent of sound records that are outliers, by wind speed in m/s")
    print(pd.DataFrame(columns).T.round(1).to_string(na_rep=""))


if __name__ == "__main__":
    main()
