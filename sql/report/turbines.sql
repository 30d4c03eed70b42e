-- Every turbine with its figures of the month, weakest first.
SELECT
    t.*,
    h.status,
    h.reference,
    h.in_baseline,
    h.area_ratio,
    h.fleet_ratio,
    h.fleet_ratio_low,
    h.fleet_ratio_high,
    a.energy_kwh,
    a.lost_kwh,
    a.time_availability,
    a.coverage,
    -- A turbine that joins the farm later is not missed before it does.
    coalesce(since.month <= $month, true) AS is_due
FROM turbines AS t
LEFT JOIN (FROM health_index WHERE month = $month) AS h USING (turbine)
LEFT JOIN (FROM availability WHERE month = $month) AS a USING (turbine)
LEFT JOIN (
    SELECT turbine, min(month) AS month
    FROM (
        SELECT turbine, month FROM availability
        UNION SELECT turbine, month FROM dynamic_health_index
    )
    GROUP BY turbine
) AS since USING (turbine)
ORDER BY h.fleet_ratio NULLS LAST, h.area_ratio NULLS LAST, turbine;
