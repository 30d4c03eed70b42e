-- What the other analyses read of the sensor checks.

-- name: repairs
SELECT time, signal, value
FROM repairs
WHERE turbine_id = $turbine_id AND time >= $start AND time < $end;

-- name: wrong_clock
SELECT start_time, end_time, size
FROM sensor_spells
WHERE turbine = $turbine AND signal = 'time' AND certain;
