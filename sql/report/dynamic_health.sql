-- Each turbine's latest month of high-frequency results.
SELECT turbine, month, reference, area_ratio, relaxation_per_s, hours, status
FROM dynamic_health_index
WHERE month <= $month OR $is_latest
QUALIFY month = max(month) OVER (PARTITION BY turbine)
ORDER BY area_ratio, turbine;
