SELECT
    sites.*,
    (SELECT count(*) FROM turbines) AS turbines,
    (SELECT sum(energy_kwh) / 1000 FROM availability) AS energy_mwh,
    (SELECT sum(lost_kwh) / 1000 FROM availability) AS lost_mwh,
    (SELECT count(*) FROM health_index) AS turbine_months,
    (SELECT count(energy_ratio) FROM health_index) AS indexed
FROM sites;
