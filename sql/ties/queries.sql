-- What is read of the ties.

-- name: factors
SELECT start_time, end_time, wind_factor
FROM results.wind_ties
WHERE turbine = $turbine AND start_time < $end AND end_time > $start;

-- name: latest
-- Each stretch's tie as it last stood.
SELECT turbine, sensor_changes, from_date, wind_factor, error, hours, tied_to, stations, is_final
FROM results.wind_ties
QUALIFY month = max(month) OVER (PARTITION BY turbine, sensor_changes)
ORDER BY turbine, sensor_changes;
