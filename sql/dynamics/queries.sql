-- What the dynamics analysis reads.

-- name: first_langevin_curve
SELECT wind_speed_ms, power_kw
FROM results.dynamic_power_curves
WHERE turbine = $turbine AND method = 'langevin' AND point = 1 AND month = (
    SELECT min(month)
    FROM results.dynamic_health_index
    WHERE turbine = $turbine AND status = 'ok' AND month < $month
)
ORDER BY bin_ms;
