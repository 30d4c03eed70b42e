-- Each turbine's indices from $first to $month.
SELECT
    turbine,
    sum(fleet_energy_kwh) / nullif(sum(fleet_expected_kwh), 0) AS fleet_ratio,
    sum(area_kw_ms) / nullif(sum(reference_area_kw_ms), 0) AS area_ratio
FROM health_index
WHERE month BETWEEN $first AND $month AND status = 'ok'
GROUP BY turbine;
