"""OpenOA's GAM power curve, run by the curves benchmark in OpenOA's own interpreter.

Arguments: a CSV to fit on, a CSV to predict, and the file for the predictions.
"""

import sys

import numpy as np
import pandas as pd
from openoa.utils.power_curve import gam_3param

INPUTS = ("wind_speed_ms", "direction_deg", "air_density_kgm3")

if __name__ == "__main__":
    baseline, later = pd.read_csv(sys.argv[1]), pd.read_csv(sys.argv[2])
    predict = gam_3param(*INPUTS, "power_kw", data=baseline)
    np.savetxt(sys.argv[3], predict(*INPUTS, data=later))
