SELECT start_time, end_time, code, message, category, stops
FROM events
WHERE turbine_id IN ($turbine_id, 0) AND start_time < $end AND end_time > $start
ORDER BY start_time, code, end_time, turbine_id;
