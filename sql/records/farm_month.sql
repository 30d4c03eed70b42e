SELECT turbine_id, time, state, normalised_wind_ms, power_kw, density_gain
FROM labels
WHERE month = $month;
