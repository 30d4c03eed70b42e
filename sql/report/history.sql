-- Ten years are as many as a chart can show.
SELECT
    turbine,
    month,
    area_ratio,
    fleet_ratio,
    fleet_ratio_low,
    fleet_ratio_high,
    coverage
FROM availability
LEFT JOIN health_index USING (turbine, month)
WHERE month <= $month AND month > $month - INTERVAL 10 YEAR
ORDER BY turbine, month;
