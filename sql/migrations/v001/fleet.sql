-- A turbine's judged operation beside each neighbour's, at the reference air density. The row whose neighbour is the turbine itself holds all its judged operation. Key: turbine, month, day, neighbour.
CREATE TABLE main.fleet_days (
    turbine VARCHAR NOT NULL, -- The turbine's name.
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    day DATE NOT NULL, -- The UTC day.
    neighbour VARCHAR NOT NULL, -- The turbine compared with.
    hours DOUBLE, -- Hours in which both ran without a known cause of loss.
    energy_kwh DOUBLE, -- The turbine's energy in those hours.
    expected_kwh DOUBLE, -- What its baseline curve gives, corrected by direction for this pair.
    run_km DOUBLE, -- Its wind run.
    other_kwh DOUBLE, -- The neighbour's energy.
    other_expected_kwh DOUBLE, -- What the neighbour's baseline curve gives.
    strong_kwh DOUBLE, -- energy_kwh with each record weighted by the square of the pair's load.
    strong_expected_kwh DOUBLE, -- expected_kwh, weighted likewise.
    strong_other_kwh DOUBLE, -- other_kwh, weighted likewise.
    strong_other_expected_kwh DOUBLE, -- other_expected_kwh, weighted likewise.
    from_power_kwh DOUBLE, -- The turbine's energy as the neighbour's power predicts it.
    from_wind_km DOUBLE, -- The turbine's wind run as the neighbour's wind speed predicts it.
    compared_kwh DOUBLE, -- Own row: energy while any neighbour was usable.
    compared_km DOUBLE, -- Own row: wind run while any neighbour was usable.
    slope_kwh DOUBLE, -- Own row: change of expected_kwh per relative change of wind speed.
    strong_slope_kwh DOUBLE, -- Own row: the same for strong_expected_kwh.
    vane_offset_deg DOUBLE, -- Own row: how far the vane is off its baseline; NULL if unchecked.
    baseline_hours DOUBLE, -- Hours on which the pair was calibrated; the same every day, as are the next four.
    monthly_scatter DOUBLE, -- Standard deviation of the pair's monthly ratio on the baseline; own row: of the ratio to all neighbours, steps left out.
    peer_curve_ratio DOUBLE, -- Baseline power over the neighbour's at the same anemometer reading; NULL for another type.
    peer_power_ratio DOUBLE, -- Baseline power over the neighbour's at the same time, median over directions.
    peer_full_load_ratio DOUBLE -- Baseline power over the neighbour's at full load.
);

-- A turbine against its sound neighbours. Errors are standard errors of a ratio's logarithm. Key: turbine, month.
CREATE TABLE main.fleet_months (
    turbine VARCHAR NOT NULL, -- The turbine's name.
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    fleet_ratio_low DOUBLE, -- As in health_index.
    fleet_ratio_high DOUBLE, -- As in health_index.
    fleet_ratio DOUBLE, -- As in health_index.
    fleet_energy_kwh DOUBLE, -- As in health_index.
    fleet_expected_kwh DOUBLE, -- As in health_index.
    neighbour_power_ratio DOUBLE, -- As in health_index.
    neighbour_energy_kwh DOUBLE, -- As in health_index.
    neighbour_expected_kwh DOUBLE, -- As in health_index.
    neighbour_wind_ratio DOUBLE, -- As in health_index.
    neighbour_wind_run_km DOUBLE, -- As in health_index.
    neighbour_expected_run_km DOUBLE, -- As in health_index.
    fleet_error DOUBLE, -- Error of fleet_ratio from sampling this month's days.
    baseline_error DOUBLE, -- Error of fleet_ratio from sampling the baseline's days.
    power_error DOUBLE, -- Error of neighbour_power_ratio.
    wind_error DOUBLE, -- Error of neighbour_wind_ratio.
    strong_ratio DOUBLE, -- pair_ratio with the weight on strong wind.
    strong_error DOUBLE, -- Error of strong_ratio.
    pair_ratio DOUBLE, -- fleet_ratio before the neighbours' own faults are taken out.
    neighbours DOUBLE, -- Number of neighbours with enough hours in common.
    fault_chance DOUBLE, -- Chance that the turbine is unfit as a reference for others.
    fault_level DOUBLE, -- Logarithm of its level against the sound turbines of the farm.
    own_ratio DOUBLE, -- Energy over what its own baseline curve gives.
    own_error DOUBLE, -- Error of own_ratio.
    own_energy_kwh DOUBLE, -- Numerator of own_ratio.
    own_hours DOUBLE, -- Hours behind own_ratio.
    elasticity DOUBLE, -- Per cent more expected energy for one per cent more wind speed.
    strong_elasticity DOUBLE, -- The same with the weight on strong wind.
    monthly_scatter DOUBLE, -- Standard deviation of its monthly ratio to all neighbours on the baseline.
    vane_offset_deg DOUBLE, -- How far the vane is off its baseline at the end of the month.
    peers DOUBLE, -- Number of neighbours of the same type.
    peer_curve_ratio DOUBLE, -- Median over those peers of the same column in fleet_days.
    peer_power_ratio DOUBLE, -- Likewise.
    peer_full_load_ratio DOUBLE -- Likewise.
);
