-- What the farm analysis reads.

-- name: month
SELECT turbine_id, time, state, normalised_wind_ms, power_kw / density_gain AS normalised_power_kw
FROM labels
WHERE month = $month;
