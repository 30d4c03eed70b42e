SELECT turbine, method, point, wind_speed_ms, power_kw, uncertainty_kw
FROM dynamic_power_curves
SEMI JOIN (
    SELECT turbine, max(month) AS month
    FROM dynamic_health_index
    WHERE month <= $month OR $is_latest
    GROUP BY turbine
) USING (turbine, month)
ORDER BY turbine, method, point, bin_ms;
