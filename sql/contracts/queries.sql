-- What the contracts analysis reads.

-- name: pieces
SELECT p.start_time, p.end_time, stop_id, category, source, lost_kwh
FROM (FROM stop_pieces WHERE turbine = $turbine AND end_time > $start) AS p
JOIN (FROM stop_months WHERE turbine = $turbine) USING (month, number)
JOIN (FROM stop_ids WHERE turbine = $turbine) USING (month, number)
ORDER BY p.start_time;

-- name: days
SELECT start_time, energy_kwh FROM turbine_days WHERE turbine = $turbine ORDER BY start_time;
