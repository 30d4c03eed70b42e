-- Which turbines were weakest over the last six months, and is it the rotor or the anemometer?
-- A weak rotor lowers power_ratio. An anemometer that reads high raises wind_ratio instead.
SELECT
    turbine,
    sum(fleet_energy_kwh) / sum(fleet_expected_kwh) AS fleet_ratio,
    sum(neighbour_energy_kwh) / sum(neighbour_expected_kwh) AS power_ratio,
    sum(neighbour_wind_run_km) / sum(neighbour_expected_run_km) AS wind_ratio,
    sum(hours) AS hours
FROM health_index
WHERE month > (SELECT max(month) FROM health_index) - INTERVAL 6 MONTH
GROUP BY turbine
ORDER BY fleet_ratio NULLS LAST, turbine;
