"""Running the analysis on simulated data, and scoring it against the truth."""

import numpy as np

from windvitals.config.dynamics import DynamicsSettings
from windvitals.methods.dynamics.analysis import analyse
from windvitals.methods.records.turbine import Turbine

RATED_KW = 2000.0
TURBINE = Turbine("T1", RATED_KW)


def analysed(run, **settings):
    return analyse(run.time, run.wind_speed_ms, run.power_kw, TURBINE, DynamicsSettings(**settings))


def points(result, run, method="langevin"):
    """A method's main points from 5 to 15 m/s, with their miss of the true curve."""
    rows = result.curves.query("method == @method and point == 1 and 5 <= bin_ms <= 15")
    miss_kw = rows.power_kw - run.curve.power_at(rows.wind_speed_ms.to_numpy())
    return rows.assign(miss_kw=miss_kw, miss_pct=100 * miss_kw / RATED_KW).set_index("bin_ms")


def rms_pct(result, run, method="langevin"):
    return np.sqrt((points(result, run, method).miss_pct ** 2).mean())


def note(result, check):
    (found,) = (note for note in result.notes if note.check == check)
    return found
