-- What the fleet analysis writes.

-- name: set_fleet_columns
UPDATE {table} AS h
SET
    fleet_ratio = f.fleet_ratio,
    fleet_ratio_low = f.fleet_ratio_low,
    fleet_ratio_high = f.fleet_ratio_high,
    fleet_energy_kwh = f.fleet_energy_kwh,
    fleet_expected_kwh = f.fleet_expected_kwh,
    neighbour_power_ratio = f.neighbour_power_ratio,
    neighbour_energy_kwh = f.neighbour_energy_kwh,
    neighbour_expected_kwh = f.neighbour_expected_kwh,
    neighbour_wind_ratio = f.neighbour_wind_ratio,
    neighbour_wind_run_km = f.neighbour_wind_run_km,
    neighbour_expected_run_km = f.neighbour_expected_run_km
FROM compared AS f
WHERE h.turbine = f.turbine AND h.{period} = f.{period} AND h.status = 'ok';
