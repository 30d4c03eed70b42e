-- The last month that has an index, or else the last month.
SELECT
    turbine,
    month,
    status,
    fleet_ratio,
    energy_ratio,
    time_availability,
    a.energy_kwh / 1000 AS energy_mwh,
    a.lost_kwh / 1000 AS lost_mwh
FROM health_index
JOIN availability AS a USING (turbine, month)
WHERE month = (SELECT coalesce(max(month) FILTER (status = 'ok'), max(month)) FROM health_index)
ORDER BY fleet_ratio, energy_ratio, turbine;
