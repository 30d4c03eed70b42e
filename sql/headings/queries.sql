-- What the search for jumps and the findings on them read.

-- name: jumps
SELECT turbine, day, month, tied FROM heading_jumps ORDER BY day, turbine;

-- name: last_days
FROM heading_days
WHERE month < $month
QUALIFY dense_rank() OVER (PARTITION BY turbine ORDER BY day DESC) <= $days;

-- name: days_of_month
FROM heading_days WHERE month = $month;

-- name: days_of_turbine
FROM heading_days WHERE turbine = $turbine;

-- name: power_days
-- A UTC day can lie in two months.
SELECT
    day,
    neighbour,
    sum(expected_kwh) AS expected_kwh,
    sum(energy_kwh) AS energy_kwh,
    sum(other_kwh) AS other_kwh,
    sum(other_expected_kwh) AS other_expected_kwh,
    sum(from_power_kwh) AS from_power_kwh,
    sum(run_km) AS run_km,
    sum(from_wind_km) AS from_wind_km,
    sum(slope_kwh) AS slope_kwh,
    max(monthly_scatter) AS monthly_scatter
FROM fleet_days
WHERE turbine = $turbine
GROUP BY day, neighbour
ORDER BY day, neighbour;
